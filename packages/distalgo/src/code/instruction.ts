import type { Host, PyValue } from "@allways/python";
import type { Span } from "@allways/syntax";
import type { Pattern } from "./pattern.ts";
import type { ProcessClass } from "./process-class.ts";
import type { GlobalSlot } from "./unit.ts";

/** A register if it is not negative, and else the complement of an index in `Code.constants`. */
export type Operand = number;
/** The constant `None`, and also the `dst` or `target` of an instruction that has none. */
export const NONE = -1;

/** Each comment names the class of `data` first, if the instruction has any. */
export enum Op {
  Move,
  Unbind,
  LoadSelf,
  /** GlobalSlot. */
  LoadGlobal,
  StoreGlobal,
  /** Member. */
  LoadField,
  StoreField,
  NewCell,
  /** The variable's name. `a` is the cell. */
  LoadCell,
  StoreCell,
  Tuple,
  /** The operator. */
  Binary,
  InPlace,
  Compare,
  GetItem,
  /** The attribute's name. */
  GetAttribute,
  /** Operation. */
  Apply,
  /** Adds `b` to the list or set `a`, which only this frame can see. */
  Collect,
  /** The position of the starred target, if any. It fills `defines`. */
  Unpack,
  /** Code. `args` are its defaults and then its cells. */
  MakeFunction,
  /** CallSite. `a` is the function. */
  Call,
  /** CallSite. `a` is the object. */
  CallMethod,
  /** CallSite. It calls a method or field of the process, or else one of DistAlgo's primitives. */
  CallMember,
  Return,
  /** A generator hands out `a`. */
  Produce,
  Raise,
  Jump,
  JumpIf,
  JumpUnless,
  /** Loop, unless it is a `while`. It jumps back. */
  Repeat,
  /** Loop. */
  Iterate,
  /** Jumps when the iterator `a` has no more. */
  Next,
  /** HistorySite. Advances the cursor `a` to the next entry that matches, or jumps. */
  NextEntry,
  /** Pattern. Jumps unless `a` matches. */
  Match,
  /** Quantifier. It adds a witness to those in `a`. */
  Found,
  /** Quantifier. It takes one of the witnesses in `a`, or jumps if there is none. */
  Pick,
  /** The index of a point. A statement starts here. */
  Statement,
  /** The index of a point. */
  Reach,
  /** Mark. */
  Mark,
  /** YieldPoint. The process may take messages here. */
  Yield,
  /** YieldPoint. Runs the queued handlers. */
  Handle,
  /** YieldPoint. No condition held. It jumps on a timeout, which `a` must allow. */
  Block,
  /** The condition's text. The await is over. */
  Pass,
  /** Whether the part of an await's condition that ends here held. Only reports stop here. */
  PartEnd,
}

export class Instruction {
  dst = NONE;
  a: Operand = NONE;
  b: Operand = NONE;
  args: readonly Operand[] = [];
  /** Registers besides `dst` that it sets when it does not jump. */
  defines: readonly number[] = [];
  target = NONE;
  /** Where an exception goes, and the register that receives it. */
  catcher = NONE;
  caught = NONE;
  /** Its result goes nowhere but into an output: as part of a `text`, or as a whole `argument`. */
  feeds: "text" | "argument" | undefined = undefined;
  data: unknown = undefined;
  /** In an earlier attempt it made a visible change without asking whether the step must end first. */
  asksFirst = false;

  constructor(
    readonly op: Op,
    readonly at: Span,
  ) {}
}

/** What running some code may do, besides giving a value or raising. They combine as bits. */
export enum Effect {
  None = 0,
  /** It changes a field, a variable outside its frame, or an object. */
  Changes = 1,
  Sends = 2,
  /** It creates, sets up, starts or ends processes. */
  Commands = 4,
  /** It does something whose order the search observes. */
  Shows = 8,
  Yields = 16,
  Exits = 32,
  Any = 63,
}

/** A step that is too rare to deserve an `Op`. */
export interface Operation {
  run(host: Host, ...args: PyValue[]): PyValue;
  /** It changes its first argument. */
  readonly mutates?: boolean;
  /** Its arguments may be unbound variables. */
  readonly takesUnbound?: boolean;
}

/** A name that processes use for a field or a method. */
export interface Member {
  readonly index: number;
  readonly name: string;
}

export class CallSite {
  /** The names of the last arguments. */
  keywords: readonly string[] = [];
  /** The arguments come as one list and one dict. */
  isSpread = false;
  member: Member | undefined = undefined;
  /** For `super().name(…)` in a process: the class after which the search starts. */
  after: ProcessClass | undefined = undefined;
  /** Written without `self.`, a primitive's name never means a field, and `setup` and `start` never a method. */
  isBare = false;
  /** The module variable that holds the function or object, if one does. */
  slot: GlobalSlot | undefined = undefined;
  /** Its `key` is a function that is not written out in the call. */
  takesFunction = false;
  /** For `object.name(…)`: the object may be the process itself, which decorators get hold of. */
  mayBeOwn = false;
  /** It is `print`, `output` or the like. */
  prints = false;
  /** It prints, and nothing but a trace looks at the text. */
  isSilent = false;
  /** Nothing that anyone could observe follows in this function. */
  isLast = false;

  constructor(readonly name: string) {}
}

/** How a loop takes the elements of a set. */
export enum Order {
  /** In an order that is chosen now and kept in the set. */
  Kept,
  /** In every order, since others can see the states between turns. All end alike, so the set keeps none. */
  Any,
  /** In one order, since all agree. */
  Blind,
  /** In every order. The set keeps none, and the search restarts if it is asked for its order again. */
  Forgotten,
  /** Each turn sets up its member. That is blind if it can be done within this step. */
  Setups,
  /** Only the run can tell whether the turns commute. */
  Unconfirmed,
}

export interface Loop {
  /** The same in every load. */
  readonly id: string;
  /** What can be seen of the elements: all, how often each comes, which ones come, or the first that will do. */
  readonly shows: "statements" | "sequence" | "bag" | "set" | "witness";
  /** The instructions from the one that takes an element up to, but without, `end`. */
  head: number;
  end: number;
  order: Order;
  /** A query is never interrupted. */
  readonly isQuery: boolean;
  /** It walks a copy, so its body may change the collection. */
  readonly isSnapshot?: boolean;
  /** Its `order` rests on each turn's sending to its own member alone. */
  addressesMembers?: boolean;
  /** It changes nothing, and all its ways out but the last give the same, as a quantifier's do. */
  isSearch?: boolean;
  readonly quantifier?: Quantifier;
  history?: HistorySite;
}

export interface Quantifier {
  /** The registers of the iterators of its clauses. */
  readonly iterators: number[];
  /** The registers that make up a witness, or `undefined` for all. */
  witness: readonly number[] | undefined;
  /** Whether its variables outlive it, as those of `some` and `each` do. */
  bindsOutside?: boolean;
  /** Whether a later element could raise, so that it counts even after a witness is found. */
  mayRaise: boolean;
  pick: number;
}

export type HistoryName = "received" | "sent";

/** One place that reads a history. Its pattern is for `(message, peer, clock)`. */
export interface HistorySite {
  readonly history: HistoryName;
  pattern: Pattern;
  needsOrder: boolean;
  needsRepeats: boolean;
  /** It is in an await whose condition stays true as the history grows. */
  isMonotone: boolean;
  /** Sites with the same key share their copies of messages. Those of properties, and of the paper's notation, have none. */
  readonly copyKey?: string;
  /** In a property: the classes of the processes whose history it reads, if the text shows them. */
  readonly ownerClasses?: readonly ProcessClass[];
}

/** The process comes to some places and leaves others. */
export interface Mark {
  enters: readonly number[];
  leaves: readonly number[];
  /** Why: it has come to a statement, it goes on with one, or a call starts or ends. */
  readonly cause: "arrival" | "departure" | "call";
  /** A label whose passing is an event. */
  readonly announces?: string;
}

export interface YieldPoint {
  readonly label: string | undefined;
  /** Where the yield starts over, and where the handlers run after it. */
  readonly start: number;
  handle: number;
  await?: Await;
}

export interface Await {
  readonly text: string;
  readonly block: number;
  /** Where each conjunct of the conditions starts. */
  readonly parts: readonly { readonly start: number; readonly text: string }[];
  /** It waits on the literal `False`. */
  readonly isForever: boolean;
  /** Testing its conditions changes nothing. */
  isPure: boolean;
}
