import { quote } from "@allways/syntax";
import { compileDeclarations } from "../compile/declarations.ts";
import { emptySignature } from "../compile/modules.ts";
import { type Binding, type Entry, type Meaning, type Namespace, type Outer, Scope } from "../compile/scope.ts";
import { type Builtins, LIBRARY_FILE, type Unit } from "../compile/unit.ts";
import type { Native } from "../machine/native.ts";
import type { Fixity } from "../syntax/ast.ts";
import { parseDeclarations } from "../syntax/parser.ts";
import type { Dialect } from "../syntax/scanner.ts";
import basis from "./basis.sml?raw";
import { NATIVE_STRUCTURES, SIGNATURES, SYNONYMS, UNSUPPORTED } from "./catalogue.ts";
import concurrent from "./concurrent.sml?raw";
import containers from "./containers.sml?raw";
import type { Member } from "./members.ts";
import platform from "./platform.sml?raw";
import sequences from "./sequences.sml?raw";

const FIXITIES: Record<Dialect, readonly string[]> = {
  sml: ["before", "", "", ":= o", "= <> < <= > >=", ":: @", "+ - ^", "* / div mod"],
  mini: ["", "", "", "", "= <> < <= > >=", "", "+ - ^", "* div mod"],
};
const RIGHT_LEVEL = 5;
const DATATYPES: ReadonlyMap<string, string> = new Map(
  Object.entries({ bool: "true false", list: "nil ::", option: "NONE SOME", order: "LESS EQUAL GREATER" }),
);
const SOURCES = [basis, sequences, concurrent, containers, platform];
const INTERNAL = ["", "Mini", "Machine", "Hashing", "SliceFn"];
const HOMES = ["CML", "RunCML", "SyncVar", "Mailbox", "List"];

function lazy(make: () => Meaning): Binding {
  let meaning: Meaning | undefined;
  return {
    kind: "lazy",
    force(): Meaning {
      meaning ??= make();
      return meaning;
    },
  };
}

function forced(binding: Binding): Meaning {
  return binding.kind === "lazy" ? binding.force() : binding;
}

/** Cuts SML text where `start` matches, and files each piece under the name that it captures. */
function piecesOf(text: string, start: RegExp): Map<string, string> {
  const starts = [...text.matchAll(start)];
  return new Map(starts.map((match, index) => [match[1], text.slice(match.index, starts[index + 1]?.index)]));
}

/**
 * The Basis and CML libraries of one program. A structure is put together when it is first named, and a function that
 * is written in SML is parsed when it is first used.
 */
export class Library implements Builtins {
  private readonly structures = new Map<string, Scope>();
  private readonly modules = piecesOf(SOURCES.join("\n"), /^(?:structure|functor) (\w+)/gm);
  private readonly internals = this.scopeFor("sml", true);
  /** The outermost scope of the user's program. */
  readonly outermost: Outer;

  constructor(
    private readonly unit: Unit,
    private readonly dialect: Dialect,
  ) {
    this.outermost = this.scopeFor(dialect, false);
  }

  /** Whether the program has named this structure. */
  has(structure: string): boolean {
    return this.structures.has(structure);
  }

  meaning(name: string): Meaning {
    const dot = name.lastIndexOf(".");
    return forced(this.structure(name.slice(0, Math.max(0, dot)))?.find("value", name.slice(dot + 1)) as Binding);
  }

  native(name: string): Native {
    return (this.meaning(name) as { readonly value: Native }).value;
  }

  explainMissing(space: Namespace, name: string): { message: string; hint?: string } | undefined {
    const [head, ...rest] = name.split(".");
    if (this.dialect === "mini" || (space === "value" && rest.length === 0)) return undefined;
    const isKnown = rest.length > 0 && this.structures.has(SYNONYMS.get(head) ?? head);
    if (!isKnown && !UNSUPPORTED.test(head)) return undefined;
    const isFile = /^(TextIO\.open|BinIO|OS\.(FileSys|IO)|Posix|Unix|Socket|\w+Sock)/.test(name);
    return {
      message: `${quote(name)} is not supported`,
      hint: isFile ? "a checked program can reach no file or socket" : undefined,
    };
  }

  homeOf(value: string): string | undefined {
    return this.dialect === "sml" ? HOMES.find((home) => this.structure(home)?.find("value", value)) : undefined;
  }

  /** What programs of one dialect see, or what the library's own SML does. */
  scopeFor(dialect: Dialect, isInternal: boolean): Outer {
    const values = (): Scope => this.structure(dialect === "mini" ? "Mini" : "") as Scope;
    const isShown = (name: string): boolean => dialect === "sml" && (isInternal || !INTERNAL.includes(name));
    const finders: { [N in Namespace]: (name: string) => Entry<N> | undefined } = {
      value: (name) => values().find("value", name),
      structure: (name) => (isShown(name) ? this.structure(name) : undefined),
      datatype: (name) => values().find("datatype", name),
      signature: (name) => (SIGNATURES.includes(name) ? emptySignature(true) : undefined),
      functor: (name) => (isShown(name) ? this.compiled("functor", SYNONYMS.get(name) ?? name) : undefined),
      fixity: (name): Fixity | undefined => {
        const level = FIXITIES[dialect].findIndex((names) => names.split(" ").includes(name));
        return level < 0 ? undefined : { level, right: level === RIGHT_LEVEL };
      },
    };
    return {
      find: (space, name) => finders[space](name),
      visible: (space) => {
        if (space === "structure") return [...NATIVE_STRUCTURES.keys(), ...this.modules.keys()].filter(isShown);
        return values().visible(space);
      },
    };
  }

  private compile(text: string, outer: Outer): Scope {
    const { unit } = this;
    const scope = new Scope(outer);
    const site = { unit, scope, lambda: unit.root, path: "", statements: unit.librarySetup };
    compileDeclarations(parseDeclarations({ file: LIBRARY_FILE, text }), site);
    return scope;
  }

  /** A module that is compiled whole. */
  private compiled<N extends "structure" | "functor">(space: N, name: string): Entry<N> | undefined {
    const text = this.modules.get(name);
    return text?.startsWith(space) ? this.compile(text, this.internals).own(space).get(name) : undefined;
  }

  private structure(given: string): Scope | undefined {
    const name = SYNONYMS.get(given) ?? given;
    if (this.structures.has(name)) return this.structures.get(name);
    const natives = NATIVE_STRUCTURES.get(name);
    const [, functions] = /^structure \w+ = struct\n([\s\S]*?)^end$/m.exec(this.modules.get(name) ?? "") ?? [];
    const scope = natives || functions ? new Scope() : this.compiled("structure", name);
    if (!scope) return undefined;
    this.structures.set(name, scope);
    for (const [key, member] of Object.entries(natives?.() ?? {})) {
      scope.define("value", key, this.binding(name ? `${name}.${key}` : key, member));
    }
    if (functions) this.addFunctions(scope, functions);
    for (const [type, names] of DATATYPES) {
      const constructors = names.split(" ").map((key) => [key, scope.find("value", key)] as const);
      if (constructors.every(([, binding]) => binding))
        scope.define("datatype", type, new Map(constructors as [string, Binding][]));
    }
    for (const inner of [...NATIVE_STRUCTURES.keys(), ...SYNONYMS.keys()]) {
      if (inner.startsWith(`${name}.`))
        scope.define("structure", inner.slice(name.length + 1), this.structure(inner) as Scope);
    }
    return scope;
  }

  /** Each function sees all the others of its structure, so they are compiled in any order. */
  private addFunctions(structure: Scope, text: string): void {
    const inside = new Scope(this.internals);
    for (const [name, source] of piecesOf(text, /^ {2}(?:fun|val) (?:op )?(\S+)/gm)) {
      structure.define(
        "value",
        name,
        lazy(() => forced(this.compile(source, inside).own("value").get(name) as Binding)),
      );
    }
    inside.include(structure);
  }

  private binding(name: string, member: Member): Binding {
    if (typeof member === "string") return lazy(() => this.meaning(member));
    if ("tag" in member) return { kind: "constructor", value: member.tag };
    if ("constant" in member) return { kind: "constant", value: member.constant };
    const make = (): Native =>
      "run" in member ? this.unit.newNative(name, member.run, member.curried) : this.unit.newNative(name, member);
    if (name === "::" || name === "ref") return { kind: "constructor", value: make() };
    return lazy(() => ({ kind: "constant", value: make() }));
  }
}
