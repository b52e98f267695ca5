import type { Source } from "@allways/kernel";
import { didYouMean, quote, refuse, type Span } from "@allways/syntax";
import { BUILT_IN_CONSTRUCTORS } from "../machine/constructors.ts";
import { Native, type Primitive } from "../machine/native.ts";
import { Constructor } from "../machine/values.ts";
import type { Identifier } from "../syntax/ast.ts";
import { LIBRARY_FILE } from "../syntax/parser.ts";
import { Typing } from "../types/typing.ts";
import { type Definition, Lambda, type Statement, Variable } from "./core.ts";
import type { Entry, Meaning, Namespace, Scope } from "./scope.ts";
import { refuseUnsupported, UnsupportedStructure } from "./unsupported.ts";

export { LIBRARY_FILE };

/** What the compiler needs of the library. */
export interface Builtins {
  /** A native by its full name, whatever the program has bound that name to. */
  native(name: string): Native;
  meaning(name: string): Meaning;
  /** Whether the library could be expected to have this name. */
  mayLack(space: Namespace, name: string): boolean;
  /** A structure of the library that has this value, such as `CML` for `spawn`. */
  homeOf(value: string): string | undefined;
}

/** All that is made while one program is compiled. Everything is numbered in the order made. */
export class Unit {
  readonly lambdas: Lambda[] = [];
  readonly natives: Native[] = [];
  readonly constructors: Constructor[] = [...BUILT_IN_CONSTRUCTORS];
  /** Where the program binds each name. A constant has no variable. */
  readonly values = new Map<string, Definition[]>();
  /** The functions that mention each native. */
  readonly users = new Map<string, Set<Lambda>>();
  /** The program's top level. */
  readonly root: Lambda;
  /** What a run starts with: it makes the status cell, and calls the root. */
  readonly launcher: Lambda;
  /** The cell through which `RunCML.shutdown` gives `RunCML.doit` its result. Only code that may shut down holds it. */
  readonly statusCell: Variable;
  /** What the library's structures do when they are made. It runs before the program. */
  readonly librarySetup: Statement[] = [];
  readonly builtins: Builtins;
  readonly typing: Typing;
  /** Whether the top level applies a function and drops the result. */
  hasCommand = false;
  /** Whether the whole program has been read, so that what is compiled now is a property. */
  isComplete = false;
  /** How many times a functor has been applied. */
  applications = 0;

  constructor(
    start: Span,
    makeBuiltins: (unit: Unit) => Builtins,
    /** Reads the file of a `use`, unless it has been read already. */
    readonly readUsed: (path: string, at: Span) => Source | undefined,
    /** The width of `int` and `word`. */
    readonly intBits: number = 63,
  ) {
    this.root = this.newLambda("main", start);
    this.launcher = this.newLambda("main", { ...start, file: LIBRARY_FILE });
    this.statusCell = new Variable("", this.launcher);
    this.typing = new Typing(intBits);
    this.builtins = makeBuiltins(this);
  }

  noteValue(name: string, at: Span, { lambda, path }: Site, bound: Pick<Definition, "variable" | "value">): void {
    if (at.file === LIBRARY_FILE || this.isComplete) return;
    if (!this.values.has(name)) this.values.set(name, []);
    this.values.get(name)?.push({ at, owner: lambda, path, variable: bound.variable, value: bound.value });
  }

  newLambda(label: string, at: Span): Lambda {
    this.lambdas.push(new Lambda(label, at));
    return this.lambdas[this.lambdas.length - 1];
  }

  newNative(name: string, run: Primitive, arity = 1): Native {
    this.natives.push(new Native(this.natives.length, name, run, arity));
    return this.natives[this.natives.length - 1];
  }

  newConstructor(name: string, takesArgument: boolean, isLocal = false): Constructor {
    this.constructors.push(new Constructor(this.constructors.length, name, takesArgument, isLocal));
    return this.constructors[this.constructors.length - 1];
  }
}

/** Where in the program something is being compiled. */
export interface Site {
  readonly unit: Unit;
  readonly scope: Scope;
  readonly lambda: Lambda;
  /** The structures around it, each with its dot. */
  readonly path: string;
}

/** A site among declarations, with the statements that they have come to so far. */
export interface BlockSite extends Site {
  readonly statements: Statement[];
}

/** What it takes to look a name up, for its meaning or for its type. */
type Surroundings = Pick<Site, "unit" | "scope">;

const SPACE_WORDS: Partial<Record<Namespace, string>> = {
  valueType: "value",
  structureType: "structure",
  functorType: "functor",
};

function structureSpaceFor(space: Namespace): "structure" | "structureType" {
  return space === "type" || space === "signature" || space in SPACE_WORDS ? "structureType" : "structure";
}

/** Finds a name, which may be dotted. */
export function find<N extends Namespace>(space: N, text: string, scope: Scope): Entry<N> | undefined {
  if (!text.includes(".")) return scope.find(space, text);
  const dot = text.lastIndexOf(".");
  return find(structureSpaceFor(space), text.slice(0, dot), scope)?.find(space, text.slice(dot + 1));
}

export function lookUp<N extends Namespace>(space: N, name: Identifier, site: Surroundings): Entry<N> {
  return find(space, name.text, site.scope) ?? refuseUnknown(space, name, site);
}

/** To open a structure that we know nothing of could hide any name. */
export function openable(space: "structure" | "structureType", name: Identifier, site: Surroundings): Scope {
  const structure = lookUp(space, name, site);
  const isEmpty = structure.own(space).size + structure.own("value").size + structure.own("valueType").size === 0;
  return structure instanceof UnsupportedStructure && isEmpty ? refuseUnsupported(name.text, name.at) : structure;
}

function refuseUnknown(space: Namespace, name: Identifier, site: Surroundings): never {
  const { text, at } = name;
  const { builtins } = site.unit;
  const [structures, word] = [structureSpaceFor(space), SPACE_WORDS[space] ?? space];
  const dot = text.lastIndexOf(".");
  const home = dot < 0 ? site.scope : lookUp(structures, { ...name, text: text.slice(0, dot) }, site);
  const spelling = didYouMean(text.slice(dot + 1), home.visible(space));
  if (builtins.mayLack(space, text)) refuse("unsupported", `${quote(text)} is not supported`, at, spelling);
  if (word !== "value") {
    const hint = spelling ?? (dot < 0 ? "if it is the program's own, name its file before this one" : undefined);
    refuse("unknown-name", `the ${word} ${quote(text)} is not defined`, at, hint);
  }
  const has = (home: string): boolean => site.scope.find(structures, home)?.own(space).has(text) ?? false;
  const ownHome = site.scope.declared(structures).find(has);
  const structure = dot < 0 ? (ownHome ?? builtins.homeOf(text)) : undefined;
  const hint = structure ? `write ${structure}.${text}, or 'open ${structure}' first` : spelling;
  return refuse("unknown-name", `${quote(text)} is not defined`, at, hint);
}
