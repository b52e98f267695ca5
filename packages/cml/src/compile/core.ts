import type { Value } from "@allways/kernel";
import type { Span } from "@allways/syntax";
import { Native } from "../machine/native.ts";
import type { Tracking } from "../machine/samples.ts";
import type { Constructor } from "../machine/values.ts";

// The core language: what is left when modules, scopes, fixity and derived forms have been resolved.

export class Variable {
  /** The keys under which a run publishes each of its values for good. */
  readonly watchedAs = new Set<string>();
  /** Set if properties read it in each thread that has it in scope. */
  tracking?: Tracking;
  /** Set on a parameter that has the name of a ref which properties read: the refusal if it holds another ref. */
  clash?: string;
  /** A rule binds it, and no `val`. */
  isParameter = false;
  /** It is bound straight to a call that makes a ref or an array. */
  isNewRef = false;

  constructor(
    /** Empty for one that the compiler made up. */
    readonly name: string,
    readonly owner: Lambda,
  ) {}
}

/**
 * A function of one argument. A function that is bound by name is no variable: each mention of it builds its closure
 * anew. So closures hold plain variables, never a tree of the other functions that they call.
 */
export class Lambda {
  body!: Term;
  readonly parameter = new Variable("", this);
  /** The variables of outer functions that it needs: at first just those that its own body uses. */
  readonly captures = new Set<Variable>();
  /** The functions that its body mentions. */
  readonly mentions = new Set<Lambda>();
  /** The function in whose text it stands. The top level and a property have none. */
  parent?: Lambda;
  isAnonymous = false;
  /** What a thread that runs it is called. */
  label: string;
  /** The names by which a place means "inside a call of this". */
  placeNames: readonly string[] = [];

  constructor(
    label: string,
    readonly at: Span,
  ) {
    this.label = label;
  }
}

/** A place where the program binds a name, for properties to find it. */
export interface Definition {
  readonly at: Span;
  readonly owner: Lambda;
  /** The structures around it, each with its dot. */
  readonly path: string;
  /** A name that is bound to a constant has a value and no variable. */
  readonly variable?: Variable;
  readonly value?: Value;
}

export type Match =
  | { readonly kind: "any" }
  | { readonly kind: "bind"; readonly variable: Variable; readonly inner: Match }
  /** A constructor without an argument. */
  | { readonly kind: "same"; readonly value: Value }
  | { readonly kind: "equal"; readonly term: Term }
  | { readonly kind: "tuple"; readonly items: readonly Match[] }
  /** Each item binds all of `variables`. */
  | { readonly kind: "or"; readonly items: readonly Match[]; readonly variables: readonly Variable[] }
  | { readonly kind: "record"; readonly fields: readonly (readonly [label: string, inner: Match])[] }
  | { readonly kind: "data"; readonly tag: Constructor; readonly inner: Match }
  | { readonly kind: "cons"; readonly head: Match; readonly tail: Match }
  /** `inner` matches the content of the ref, or the list of the vector's elements. */
  | { readonly kind: "ref" | "vector"; readonly inner: Match };

export const ANY: Match = { kind: "any" };

export interface Arm {
  /** One for each subject. */
  readonly matches: readonly Match[];
  readonly body: Term;
  readonly at: Span;
}

export interface Statement {
  readonly match: Match;
  readonly term: Term;
}

export type Term = { readonly at: Span } & (
  | { readonly kind: "constant"; readonly value: Value }
  | { readonly kind: "variable"; readonly variable: Variable }
  | { readonly kind: "function"; readonly lambda: Lambda }
  | { readonly kind: "apply"; readonly callee: Term; readonly argument: Term }
  | { readonly kind: "tuple" | "list"; readonly items: readonly Term[] }
  /** In the order of evaluation. */
  | { readonly kind: "record"; readonly fields: readonly (readonly [label: string, term: Term])[] }
  /** `isWritten` tells an `if` of the source from a derived one. */
  | { readonly kind: "if"; readonly test: Term; readonly yes: Term; readonly no: Term; readonly isWritten: boolean }
  | { readonly kind: "case"; readonly subjects: readonly Term[]; readonly arms: readonly Arm[] }
  | { readonly kind: "handle"; readonly body: Term; readonly arms: readonly Arm[] }
  | { readonly kind: "raise"; readonly exception: Term }
  | { readonly kind: "block"; readonly statements: readonly Statement[]; readonly result: Term }
);

export function constant(value: Value, at: Span): Term {
  return { kind: "constant", value, at };
}

export function apply(callee: Term, argument: Term, at: Span = callee.at): Term {
  return { kind: "apply", callee, argument, at };
}

/** The name of the native that a term calls, if it is such a call. */
export function nativeApplied(term: Term): string | undefined {
  const callee = term.kind === "apply" ? term.callee : undefined;
  return callee?.kind === "constant" && callee.value instanceof Native ? callee.value.name : undefined;
}

export function makesRef(term: Term): boolean {
  return ["ref", "Array.array", "Array.fromList"].includes(nativeApplied(term) ?? "");
}

export function bind(variable: Variable): Match {
  return { kind: "bind", variable, inner: ANY };
}

export function useVariable(variable: Variable, user: Lambda, at: Span): Term {
  if (variable.owner !== user) user.captures.add(variable);
  return { kind: "variable", variable, at };
}

export function useLambda(lambda: Lambda, user: Lambda, at: Span): Term {
  user.mentions.add(lambda);
  return { kind: "function", lambda, at };
}

/** Gives each function the captures of those that it mentions, too. */
export function completeCaptures(lambdas: readonly Lambda[]): void {
  const users = new Map(lambdas.map((lambda) => [lambda, [] as Lambda[]]));
  for (const lambda of lambdas) for (const mentioned of lambda.mentions) users.get(mentioned)?.push(lambda);
  const work = lambdas.flatMap((lambda) => [...lambda.captures].map((variable) => ({ lambda, variable })));
  for (const { lambda, variable } of work) {
    for (const user of users.get(lambda) ?? []) {
      if (variable.owner === user || user.captures.has(variable)) continue;
      user.captures.add(variable);
      work.push({ lambda: user, variable });
    }
  }
}

/** `start`, and all the functions that can be reached from it by mention. */
export function reachableFrom(start: Lambda): Set<Lambda> {
  const reached = new Set([start]);
  for (const lambda of reached) for (const mentioned of lambda.mentions) reached.add(mentioned);
  return reached;
}

/** The structures and named functions around a function's body, such as `Bank.account.loop`. Empty at the top level. */
export function pathOf(lambda: Lambda | undefined): string {
  if (lambda === undefined) return "";
  const outer = pathOf(lambda.parent);
  const [name, inStructure] = lambda.placeNames;
  if (name === undefined) return outer;
  return outer ? `${outer}.${name}` : inStructure;
}

export function variablesOf(match: Match): readonly Variable[] {
  switch (match.kind) {
    case "bind":
      return [match.variable, ...variablesOf(match.inner)];
    case "or":
      return match.variables;
    case "tuple":
      return match.items.flatMap(variablesOf);
    case "record":
      return match.fields.flatMap(([, inner]) => variablesOf(inner));
    case "cons":
      return [match.head, match.tail].flatMap(variablesOf);
    default:
      return "inner" in match ? variablesOf(match.inner) : [];
  }
}

/** The statement of a record's field that only gives a name to what it makes, as `{count = ref 0}` does. */
export function fieldBinding(term: Term): Statement | undefined {
  if (term.kind !== "block" || term.statements.length !== 1 || term.result.kind !== "variable") return undefined;
  const [statement] = term.statements;
  return statement.match.kind === "bind" && statement.match.variable === term.result.variable ? statement : undefined;
}
