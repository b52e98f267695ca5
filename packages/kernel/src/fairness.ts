import type { LinkKind } from "./machine.ts";
import type { Name } from "./name.ts";
import type { StepKind } from "./trace.ts";

export type Fairness = "none" | "weak" | "strong";

interface Route {
  readonly from: Name;
  readonly to: Name;
  readonly kind: LinkKind;
}

/** All that fairness knows of a transition. */
export interface Action {
  readonly kind: StepKind;
  /** The processes that take a step: two in a rendezvous, and none when only the network moves. */
  readonly movers: readonly Name[];
  readonly strands?: readonly string[];
  /** The channel of a rendezvous, or the cell or process that was waited for. */
  readonly object?: Name;
  /** The link that a message is taken from, lost from or brought forward on. */
  readonly route?: Route;
  /** Equal for equal messages. */
  readonly message?: number;
  readonly frees?: readonly Name[];
  /** The processes whose timers it starts afresh or abandons. */
  readonly resets?: readonly Name[];
  /** See `interruptions`. */
  readonly interrupts?: readonly Name[];
}

/** Something that a fair run does not put off for ever. */
export type Duty =
  | { readonly kind: "process"; readonly name: Name; readonly strand?: string }
  /** A channel or a flag is used. */
  | { readonly kind: "object"; readonly name: Name }
  /** A timer that is not reset fires. */
  | { readonly kind: "timer"; readonly name: Name }
  /** A link delivers something. */
  | { readonly kind: "link"; readonly route: Route }
  /** A message leaves an unordered link, or a lossy link delivers a copy of it. */
  | { readonly kind: "message"; readonly route: Route; readonly message: number }
  /** A process takes a message that has arrived. */
  | { readonly kind: "mailbox"; readonly name: Name }
  /** Something happens besides reordering, which only `--literal` counts as a step. */
  | { readonly kind: "progress" };

/** What one kind of transition means to fairness, as indexes of duties. */
interface Bearing {
  /** The duties that are enabled wherever this transition is. */
  readonly enables: readonly number[];
  readonly serves: readonly number[];
  /** The strong duties that a loop owes once it takes this transition. */
  readonly incurs: readonly number[];
}

/** A loop is fair if it serves each weak duty that all its states enable, and each strong one that any does. */
export interface Duties {
  readonly strong: readonly boolean[];
  readonly labels: readonly Bearing[];
}

export function isFault(kind: StepKind): boolean {
  return kind === "loss" || kind === "duplicate" || kind === "crash";
}

/** The duties of a set of transitions. `undefined` stands for one that means nothing to fairness. */
export class FairnessTable implements Duties {
  readonly duties: Duty[] = [];
  readonly strong: boolean[] = [];
  readonly labels: readonly Bearing[];
  private readonly indexes = new Map<string, number>();
  private readonly byName = new Map<Name, number[]>();

  constructor(
    private readonly fairness: Fairness,
    moves: readonly (Action | undefined)[],
  ) {
    const bearings = moves.map((move) => (move ? this.bearingOf(move) : { enables: [], serves: [], incurs: [] }));
    // What dies is owed nothing, though its name comes back; what is disabled for a moment is owed nothing weak.
    const about = (name: Name): number[] => this.byName.get(name) ?? [];
    this.labels = bearings.map((bearing, label) => {
      const freed = moves[label]?.frees?.flatMap(about) ?? [];
      const interrupted = moves[label]?.interrupts?.flatMap(about).filter((duty) => !this.strong[duty]) ?? [];
      const reset = moves[label]?.resets?.flatMap(about).filter((duty) => this.duties[duty].kind === "timer") ?? [];
      return { ...bearing, serves: [...bearing.serves, ...freed, ...interrupted, ...reset] };
    });
  }

  private bearingOf(move: Action): Bearing {
    const { kind, route } = move;
    const progress = this.index({ kind: "progress" }, false);
    if (kind === "reorder") {
      const enables = this.fairness === "none" || !route ? [] : this.messageDuties(route, move);
      return { enables: [progress, ...enables], serves: [], incurs: [] };
    }
    if (isFault(kind)) {
      if (kind !== "loss" || this.fairness === "none" || !route) return { enables: [], serves: [progress], incurs: [] };
      // A fault is never forced, so it enables nothing. But to lose for ever and never deliver is unfair.
      const link = this.index({ kind: "link", route }, true);
      const message = this.messageDuties(route, move);
      return this.fairness === "strong"
        ? { enables: [], serves: [progress], incurs: [link, ...message] }
        : { enables: [], serves: [progress, ...message], incurs: [link] };
    }
    const duties = this.fairness === "none" ? [progress] : [progress, ...this.dutiesOf(move)];
    return { enables: duties, serves: duties, incurs: [] };
  }

  private dutiesOf(move: Action): number[] {
    const { movers, strands, object, route } = move;
    const strong = this.fairness === "strong";
    const duties = strands?.length
      ? strands.map((strand) => this.index({ kind: "process", name: movers[0], strand }, strong))
      : movers.map((name) => this.index({ kind: "process", name }, strong));
    if (object) duties.push(this.index({ kind: "object", name: object }, strong));
    // A timeout is not on offer while its process handles a message, so it is a strong duty under either fairness.
    if (move.kind === "timeout") duties.push(this.index({ kind: "timer", name: movers[0] }, true));
    // A process may look for messages only now and then, so delivery is a strong duty under either fairness.
    if (route) duties.push(this.index({ kind: "link", route }, true), ...this.messageDuties(route, move));
    else if (move.kind === "receive") duties.push(this.index({ kind: "mailbox", name: movers[0] }, true));
    return duties;
  }

  /** A link that is in order and keeps delivering passes no message over, unless it loses each copy. */
  private messageDuties(route: Route, { message }: Action): number[] {
    const unordered = route.kind === "reorder" || route.kind === "lossy";
    const counts = unordered || (route.kind === "lossy-fifo" && this.fairness === "strong");
    return counts && message !== undefined ? [this.index({ kind: "message", route, message }, true)] : [];
  }

  private index(duty: Duty, strong: boolean): number {
    const names = "name" in duty ? [duty.name] : "route" in duty ? [duty.route.from, duty.route.to] : [];
    const detail =
      "route" in duty ? `${duty.route.kind} ${"message" in duty && duty.message}` : "strand" in duty && duty.strand;
    const key = `${duty.kind} ${names.map((name) => name.id)} ${detail}`;
    let index = this.indexes.get(key);
    if (index === undefined) {
      index = this.duties.push(duty) - 1;
      this.strong.push(strong);
      this.indexes.set(key, index);
      for (const name of names) {
        if (!this.byName.has(name)) this.byName.set(name, []);
        this.byName.get(name)?.push(index);
      }
    }
    return index;
  }
}

/**
 * The processes and channels that a move disables for a moment, given all the moves of its state. One step can take
 * a thread from one `sync` to the next, but in between it is no partner, and weak fairness must see that.
 */
export function interruptions(move: Action, moves: readonly Action[]): Name[] {
  const interrupted = new Set<Name>();
  const spared = new Set<Name>();
  for (const other of moves) {
    if (isFault(other.kind)) continue;
    const losesPartner = other.kind === "rendezvous" && other.movers.some((name) => move.movers.includes(name));
    for (const name of other.object ? [...other.movers, other.object] : other.movers) {
      (losesPartner ? interrupted : spared).add(name);
    }
  }
  return [...interrupted].filter((name) => !spared.has(name) && !move.movers.includes(name) && name !== move.object);
}
