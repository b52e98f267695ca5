import type { GrantedFolder } from "@allways/kernel";
import { compileDeclarations } from "../compile/declarations.ts";
import { restrict } from "../compile/restrict.ts";
import { type Binding, type Entry, type Meaning, type Namespace, type Outer, Scope } from "../compile/scope.ts";
import { type Builtins, LIBRARY_FILE, type Unit } from "../compile/unit.ts";
import type { Native } from "../machine/native.ts";
import type { Fixity } from "../syntax/ast.ts";
import { parseDeclarations } from "../syntax/parser.ts";
import type { Dialect } from "../syntax/scanner.ts";
import basis from "./basis.sml?raw";
import { NATIVE_STRUCTURES, SYNONYMS } from "./catalogue.ts";
import concurrent from "./concurrent.sml?raw";
import containers from "./containers.sml?raw";
import io from "./io.sml?raw";
import { LibraryTypes } from "./library-types.ts";
import type { Member } from "./members.ts";
import { piecesOf } from "./pieces.ts";
import platform from "./platform.sml?raw";
import scanning from "./scanning.sml?raw";
import sequences from "./sequences.sml?raw";

const FIXITIES: Record<Dialect, readonly string[]> = {
  sml: ["before", "", "", ":= o", "= <> < <= > >=", ":: @", "+ - ^", "* / div mod"],
  mini: ["", "", "", "", "= <> < <= > >=", "", "+ - ^", "* div mod"],
};
const RIGHT_LEVEL = 5;
const SOURCES = [basis, scanning, io, sequences, concurrent, containers, platform];
const HOMES = ["CML", "RunCML", "SyncVar", "Mailbox", "List"];

function fixityOf(name: string, dialect: Dialect): Fixity | undefined {
  const level = FIXITIES[dialect].findIndex((names) => names.split(" ").includes(name));
  return level < 0 ? undefined : { level, right: level === RIGHT_LEVEL };
}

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

/**
 * The Basis and CML libraries of one program. A structure is put together when it is first named, and a function that
 * is written in SML is parsed when it is first used. A program sees a structure through its signature, and the
 * library itself sees all of it.
 */
export class Library implements Builtins {
  private readonly structures = new Map<string, Scope>();
  private readonly shown = new Map<string, Scope>();
  private readonly types: LibraryTypes;
  private readonly modules = piecesOf(SOURCES.join("\n"), /^(?:structure|functor) ([\w.]+)/gm);
  private readonly substructures = [...NATIVE_STRUCTURES.keys(), ...SYNONYMS.keys(), ...this.modules.keys()].filter(
    (name) => name.includes("."),
  );
  private readonly internals = this.scopeFor("sml", true);
  /** The outermost scope of the user's program. */
  readonly outermost: Outer;

  constructor(
    private readonly unit: Unit,
    private readonly dialect: Dialect,
    /** What `--files` lets the program read. */
    private readonly folder?: GrantedFolder,
  ) {
    this.types = new LibraryTypes(unit);
    this.outermost = this.scopeFor(dialect, false);
  }

  meaning(name: string): Meaning {
    const dot = name.lastIndexOf(".");
    return forced(this.structure(name.slice(0, Math.max(0, dot)))?.find("value", name.slice(dot + 1)) as Binding);
  }

  native(name: string): Native {
    return (this.meaning(name) as { readonly value: Native }).value;
  }

  mayLack(space: Namespace, name: string): boolean {
    const [head, member] = name.split(".");
    return this.dialect === "sml" && (member ? this.types.isInUse(head) : this.types.isUnsupported(space, head));
  }

  homeOf(value: string): string | undefined {
    if (this.dialect === "mini") return undefined;
    return HOMES.find((home) => this.types.structure(home)?.own("valueType").has(value));
  }

  /** What programs of one dialect see, or what the library's own SML does. */
  scopeFor(dialect: Dialect, isInternal: boolean): Outer {
    const structure = (name: string): Scope | undefined =>
      isInternal ? this.structure(name) : this.shownStructure(name);
    const top = (): Scope => (dialect === "mini" ? this.structure("Mini") : structure("")) as Scope;
    const find = (space: Namespace, name: string): unknown => {
      if (space === "value" || space === "datatype") return top().find(space, name);
      if (space === "fixity") return fixityOf(name, dialect);
      if (dialect === "mini") return undefined;
      if (space === "structure") return structure(name);
      return space === "functor" ? this.compiled(space, SYNONYMS.get(name) ?? name) : this.types.find(space, name);
    };
    return {
      find: find as Outer["find"],
      visible: (space) => (space === "value" || dialect === "mini" ? top().visible(space) : this.types.visible(space)),
    };
  }

  private shownStructure(given: string): Scope | undefined {
    const name = this.types.originalOf(given);
    const type = this.shown.has(name) ? undefined : this.types.structure(name);
    if (type) this.shown.set(name, restrict(this.structure(name) ?? new Scope(), type, `${name}.`, this.unit));
    return this.shown.get(name);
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
    const family = /^(Int|Word)(?=(\d*|Inf)$)/.exec(name)?.[0];
    const functions = this.functionsOf(name) + (family ? this.functionsOf(`Any${family}`) : "");
    const scope = natives || functions ? new Scope() : this.compiled("structure", name);
    if (!scope) return undefined;
    this.structures.set(name, scope);
    for (const [key, member] of Object.entries(natives?.(this.unit.intBits, this.folder) ?? {})) {
      scope.define("value", key, this.binding(name ? `${name}.${key}` : key, member));
    }
    if (functions) this.addFunctions(scope, functions);
    for (const inner of this.substructures.filter((key) => key.startsWith(`${name}.`))) {
      scope.define("structure", inner.slice(name.length + 1), this.structure(inner) as Scope);
    }
    return scope;
  }

  /** The text of a structure that is compiled piece by piece. */
  private functionsOf(structure: string): string {
    return /^structure \S+ = struct\n([\s\S]*?)^end$/m.exec(this.modules.get(structure) ?? "")?.[1] ?? "";
  }

  /** Each function sees all the others of its structure, so they are compiled in any order. */
  private addFunctions(structure: Scope, text: string): void {
    const inside = new Scope(this.internals);
    for (const [name, source] of piecesOf(text, /^ {2}(?:fun|val|exception|datatype) (?:op )?(\S+)/gm)) {
      const compile = (): Scope => this.compile(source, inside);
      // A pattern must know a constructor when it sees one, so those can't wait.
      if (/^ {2}(exception|datatype)/.test(source)) structure.include(compile());
      else
        structure.define(
          "value",
          name,
          lazy(() => forced(compile().own("value").get(name) as Binding)),
        );
    }
    inside.include(structure);
  }

  private binding(name: string, member: Member): Binding {
    if (typeof member === "string") return lazy(() => this.meaning(member));
    if ("sameAs" in member) return this.meaning(member.sameAs);
    if ("tag" in member) return { kind: "constructor", value: member.tag };
    if ("constant" in member) return { kind: "constant", value: member.constant };
    const make = (): Native =>
      "run" in member
        ? this.unit.newNative(member.called ?? name, member.run, member.curried)
        : this.unit.newNative(name, member);
    if (name === "::" || name === "ref") return { kind: "constructor", value: make() };
    return lazy(() => ({ kind: "constant", value: make() }));
  }
}
