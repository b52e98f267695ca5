import type { LinkKind } from "../machine.ts";
import type { Name } from "../name.ts";
import type { StepKind } from "../trace/format.ts";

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
export type Constraint =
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

/** What one kind of transition means to fairness, as indexes of constraints. */
interface ActionEffect {
  /** The constraints that are enabled wherever this transition is. */
  readonly enables: readonly number[];
  readonly serves: readonly number[];
  /** The strong constraints that a loop owes once it takes this transition. */
  readonly incurs: readonly number[];
}

/** A loop is fair if it serves each weak constraint that all its states enable, and each strong one that any does. */
export interface Constraints {
  readonly strong: readonly boolean[];
  readonly labels: readonly ActionEffect[];
}

export function isFault(kind: StepKind): boolean {
  return kind === "loss" || kind === "duplicate" || kind === "crash" || kind === "restart" || kind === "fault";
}

/** The constraints of a set of transitions. `undefined` stands for one that means nothing to fairness. */
export class FairnessTable implements Constraints {
  readonly constraints: Constraint[] = [];
  readonly strong: boolean[] = [];
  readonly labels: readonly ActionEffect[];
  private readonly indexes = new Map<string, number>();
  private readonly byName = new Map<Name, number[]>();

  constructor(
    private readonly fairness: Fairness,
    moves: readonly (Action | undefined)[],
  ) {
    const effects = moves.map((move) => (move ? this.effectOf(move) : { enables: [], serves: [], incurs: [] }));
    // What dies is owed nothing, though its name comes back; what is disabled for a moment is owed nothing weak.
    const about = (name: Name): number[] => this.byName.get(name) ?? [];
    this.labels = effects.map((effect, label) => {
      const freed = moves[label]?.frees?.flatMap(about) ?? [];
      const interrupted =
        moves[label]?.interrupts?.flatMap(about).filter((constraint) => !this.strong[constraint]) ?? [];
      const reset =
        moves[label]?.resets?.flatMap(about).filter((constraint) => this.constraints[constraint].kind === "timer") ??
        [];
      return { ...effect, serves: [...effect.serves, ...freed, ...interrupted, ...reset] };
    });
  }

  private effectOf(move: Action): ActionEffect {
    const { kind, route } = move;
    const progress = this.index({ kind: "progress" }, false);
    if (kind === "reorder") {
      const enables = this.fairness === "none" || !route ? [] : this.messageConstraints(route, move);
      return { enables: [progress, ...enables], serves: [], incurs: [] };
    }
    if (isFault(kind)) {
      if (kind !== "loss" || this.fairness === "none" || !route) return { enables: [], serves: [progress], incurs: [] };
      // A fault is never forced, so it enables nothing. But to lose for ever and never deliver is unfair.
      const link = this.index({ kind: "link", route }, true);
      const message = this.messageConstraints(route, move);
      return this.fairness === "strong"
        ? { enables: [], serves: [progress], incurs: [link, ...message] }
        : { enables: [], serves: [progress, ...message], incurs: [link] };
    }
    const constraints = this.fairness === "none" ? [progress] : [progress, ...this.constraintsOf(move)];
    return { enables: constraints, serves: constraints, incurs: [] };
  }

  private constraintsOf(move: Action): number[] {
    const { movers, strands, object, route } = move;
    const strong = this.fairness === "strong";
    const constraints = strands?.length
      ? strands.map((strand) => this.index({ kind: "process", name: movers[0], strand }, strong))
      : movers.map((name) => this.index({ kind: "process", name }, strong));
    if (object) constraints.push(this.index({ kind: "object", name: object }, strong));
    // A timeout is not on offer while its process handles a message, so it is a strong constraint under either fairness.
    if (move.kind === "timeout") constraints.push(this.index({ kind: "timer", name: movers[0] }, true));
    // A process may look for messages only now and then, so delivery is a strong constraint under either fairness.
    if (route) constraints.push(this.index({ kind: "link", route }, true), ...this.messageConstraints(route, move));
    else if (move.kind === "receive") constraints.push(this.index({ kind: "mailbox", name: movers[0] }, true));
    return constraints;
  }

  /** A link that is in order and keeps delivering passes no message over, unless it loses each copy. */
  private messageConstraints(route: Route, { message }: Action): number[] {
    const unordered = route.kind === "reorder" || route.kind === "lossy";
    const counts = unordered || (route.kind === "lossy-fifo" && this.fairness === "strong");
    return counts && message !== undefined ? [this.index({ kind: "message", route, message }, true)] : [];
  }

  private index(constraint: Constraint, strong: boolean): number {
    const names =
      "name" in constraint
        ? [constraint.name]
        : "route" in constraint
          ? [constraint.route.from, constraint.route.to]
          : [];
    const detail =
      "route" in constraint
        ? `${constraint.route.kind} ${"message" in constraint && constraint.message}`
        : "strand" in constraint && constraint.strand;
    const key = `${constraint.kind} ${names.map((name) => name.id)} ${detail}`;
    let index = this.indexes.get(key);
    if (index === undefined) {
      index = this.constraints.push(constraint) - 1;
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
