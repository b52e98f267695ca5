import type { Machine, Namer, Position } from "./machine.ts";
import type { Name } from "./name.ts";
import type { LoadRequest } from "./request.ts";
import type { Value } from "./value.ts";

export interface Source {
  readonly file: string;
  readonly text: string;
}

/** A Boolean expression of the program's own language. */
export interface Expression {
  /** The option that it came from, such as `--invariant`. Diagnostics use it as the file name. */
  readonly option: string;
  /** What the search does with its value. An `atom` is a part of a temporal formula. */
  readonly role: "invariant" | "atEnd" | "sometimes" | "bound" | "atom";
  /** For an atom: its formula is harder to meet where it is true, as on the left of `~>`. */
  readonly isNegated?: boolean;
  readonly text: string;
  /** Free variables that stand for processes of these kinds. An unknown kind is an error. */
  readonly variables: readonly { readonly name: string; readonly kind: string }[];
}

/** What a search will look at. A front end must end a step wherever any of it could change. */
export interface Demand {
  readonly expressions: readonly Expression[];
  /** The arguments of `--mutex`. */
  readonly places: readonly string[];
  /** The events whose order is observed: prints, passing these labels, sending messages with these tags. */
  readonly visible: {
    readonly prints: boolean;
    readonly labels: readonly string[];
    readonly tags: readonly string[];
  };
  /** Whether to leave out of states what no query or property can read. Off under `--literal`. */
  readonly forget: boolean;
  /** Whether the front end may leave out orders of steps that lead to the same states. Off under `--no-por`. */
  readonly partialOrder: boolean;
  /** What `Program.invalidated` gave in earlier attempts. The front end must do without these assumptions. */
  readonly invalidated: readonly string[];
}

/** A state as properties see it. Evaluation must not change what it is given. */
export interface World {
  /** Those that have a view, ordered by name. */
  readonly processes: readonly { readonly name: Name; readonly view: Value }[];
  /** The `watched` cells. */
  readonly cells: readonly { readonly name: Name; readonly value: Value }[];
  breaksSymmetry(reason: string): void;
  /** Present only while a counterexample is told. */
  readonly namer?: Namer;
}

/** Something in the source that a run may reach. One with `unreached` gives that warning if no run does. */
export interface Point {
  readonly kind: "line" | "branch" | "handler" | "method" | "label";
  readonly at: Position;
  /** A handler's pattern, a label's name, or a branch's side, such as "true". */
  readonly name?: string;
  readonly unreached?: string;
  /** A search that never gets here has checked nothing, so `unreached` makes its verdict `incomplete`. */
  readonly isEssential?: boolean;
}

export interface Warning {
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  readonly hint?: string;
}

/** Joins the texts of expressions, each of them in brackets. */
export interface Connectives {
  not(operand: string): string;
  and(left: string, right: string): string;
  or(left: string, right: string): string;
  iff(left: string, right: string): string;
}

export interface Program {
  readonly machine: Machine;
  /** The user's files, imported ones included. */
  readonly sources: readonly Source[];
  readonly points: readonly Point[];
  readonly warnings: readonly Warning[];
  /** The language's settings in force, for the verdict to state, such as "channels: fifo". */
  readonly assumptions: readonly string[];
  /** What `Demand.forget` left out of states, such as "the order of Node.received". */
  readonly forgotten: readonly string[];
  /**
   * The front end's assumptions that a step or a property has proved false since loading, under names that mean the
   * same in every load. Once there is one, the machine may answer or throw anything: the driver discards the attempt,
   * and loads the program again with these names in `Demand.invalidated`. It is called often, so keep it cheap.
   */
  invalidated?(): readonly string[];
  readonly defaultFairness: "weak" | "strong";
  /**
   * Evaluates `Demand.expressions[index]`, with one process for each of its variables. It is `undefined` where the
   * expression has no meaning yet, as before a variable is bound: that breaks no invariant and meets no goal.
   */
  holds(index: number, world: World, bindings: readonly Name[]): boolean | undefined;
  /**
   * For a language in which a name can stand for several values. Each condition of a temporal formula then reaches it
   * as one expression, however it was spelled, so that the name has one value throughout.
   */
  readonly connectives?: Connectives;
  /** Whether a variable of kind `wanted` ranges over processes of this `Status.kind`. By default they are equal. */
  isKind?(kind: string, wanted: string): boolean;
  /** For a process that holds many objects: stand-ins for those of a kind, to bind in its place. They never vanish. */
  readonly members?: { of(kind: string, world: World): readonly Name[]; word(name: Name): string };
  /** Why that expression is false in a counterexample's last state: its witnesses and the values that it read. */
  explain?(index: number, world: World, bindings: readonly Name[]): readonly string[];
}

/** A front end. It refuses bad input by throwing a diagnostic, and keeps no state between loads. */
export type LoadProgram = (request: LoadRequest) => Program;
