import type { Source } from "@allways/kernel";
import { didYouMean, quote, refuse, type Span } from "@allways/syntax";
import { BUILT_IN_CONSTRUCTORS } from "../machine/constructors.ts";
import { Native, type Primitive } from "../machine/native.ts";
import { Constructor } from "../machine/values.ts";
import type { Identifier } from "../syntax/ast.ts";
import { LIBRARY_FILE } from "../syntax/parser.ts";
import { type Definition, Lambda, type Statement, Variable } from "./core.ts";
import type { Entry, Namespace, Scope } from "./scope.ts";

export { LIBRARY_FILE };

/** What the compiler needs of the library. */
export interface Builtins {
  /** A native by its full name, whatever the program has bound that name to. */
  native(name: string): Native;
  /** The refusal of a name that the library could be expected to have, if this is one. */
  explainMissing(space: Namespace, name: string): { readonly message: string; readonly hint?: string } | undefined;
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

/** Finds a name, which may be dotted. */
export function find<N extends Namespace>(space: N, text: string, scope: Scope): Entry<N> | undefined {
  if (!text.includes(".")) return scope.find(space, text);
  const dot = text.lastIndexOf(".");
  return find("structure", text.slice(0, dot), scope)?.find(space, text.slice(dot + 1));
}

export function lookUp<N extends Namespace>(space: N, name: Identifier, site: Site): Entry<N> {
  return find(space, name.text, site.scope) ?? refuseUnknown(space, name, site);
}

function refuseUnknown(space: Namespace, name: Identifier, site: Site): never {
  const { text, at } = name;
  const dot = text.lastIndexOf(".");
  const home = dot < 0 ? site.scope : lookUp("structure", { ...name, text: text.slice(0, dot) }, site);
  const spelling = didYouMean(text.slice(dot + 1), home.visible(space));
  const missing = site.unit.builtins.explainMissing(space, text);
  if (missing) refuse("unsupported", missing.message, at, missing.hint ?? spelling);
  if (space !== "value") {
    const hint = spelling ?? "if it is the program's own, name its file before this one";
    refuse("unknown-name", `the ${space} ${quote(text)} is not defined`, at, hint);
  }
  const [ownHome] = [...site.scope.own("structure")].find(([, inner]) => inner.find("value", text)) ?? [];
  const structure = dot < 0 ? (ownHome ?? site.unit.builtins.homeOf(text)) : undefined;
  const hint = structure ? `write ${structure}.${text}, or 'open ${structure}' first` : spelling;
  return refuse("unknown-name", `${quote(text)} is not defined`, at, hint);
}
