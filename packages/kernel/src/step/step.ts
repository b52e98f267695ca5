import { Halt, type Input, type Position } from "../machine.ts";
import { type ComponentId, Sort } from "../store/components.ts";
import { type Failure, OfferKind } from "../store/locals.ts";
import type { Reachability } from "../store/reachability.ts";
import { MOST_SLOTS, type Slot } from "../store/slots.ts";
import type { Store } from "../store/store.ts";
import type { Value } from "../value.ts";
import { type Findings, remark } from "./findings.ts";
import { EFFECT, Effect, Flag } from "./outcome.ts";
import { answer } from "./state-queries.ts";
import { type Draw, type StepContext, type StepListener, StepPort } from "./step-port.ts";

/** Stands for the index of an offer when the process crashes instead. */
export const CRASH = -1;
/** Likewise when it restarts. */
export const RESTART = -2;
/** Likewise for `Status.fault`. */
export const OWN_FAULT = -3;

/** How many sequences of choices one step may have. */
export const MOST_RUNS = 200_000;

const OFFER_KINDS = Object.keys(OfferKind) as Input["kind"][];

export interface RunResult {
  readonly outcome: readonly number[];
  /** The local state after it, or the one in which it failed. */
  readonly local: Value;
  readonly choices: readonly number[];
  readonly choseAt: Position | undefined;
  /** The choices of the next run to try, if any is left. */
  readonly nextScript: number[] | undefined;
}

/** One process taking one offer in the loaded state, run by the machine itself with no memo. */
export class Step implements StepContext {
  readonly offeredCell: Slot;
  draw: Draw | undefined = undefined;
  tick: () => void = () => {};
  /** Each question that any run has asked, its subject and its answer, in the order first asked. */
  readonly asked: number[] = [];

  private readonly local: ComponentId;
  private readonly kind: Input["kind"];
  private answers: Map<number, number> | undefined;

  constructor(
    readonly store: Store,
    private readonly reach: Reachability,
    readonly findings: Findings,
    readonly process: Slot,
    private readonly offer: number,
    /** The message or passed value that it takes, or 0. */
    private readonly taken: ComponentId,
  ) {
    this.local = store.vector.ids[process];
    const plain = offer < 0 ? undefined : store.locals.profile(this.local).offers[offer];
    this.kind = plain ? OFFER_KINDS[plain.kind] : offer === OWN_FAULT ? "fault" : "crash";
    this.offeredCell = plain?.kind === OfferKind.cell ? plain.on : 0;
  }

  ask(question: number, subject: number): number {
    const key = question * MOST_SLOTS + subject;
    this.answers ??= new Map();
    let known = this.answers.get(key);
    if (known === undefined) {
      known = answer(this.store, this.reach, this.process, question, subject);
      this.answers.set(key, known);
      this.asked.push(question, subject, known);
    }
    return known;
  }

  /** Runs it from `start`, a component that holds the local state, perhaps with more than the search keeps. */
  run(script: readonly number[], start: number = this.local, listener?: StepListener): RunResult {
    const { components, locals, program } = this.store;
    const port = new StepPort(this, this.kind, script, listener);
    let local: Value;
    let outcome: number[];
    if (components.sortOf(this.local) === Sort.tombstone)
      outcome = this.halted([], locals.failureIn(this.local) as Failure);
    else {
      try {
        local = program.machine.step(components.contentOf(start), this.input(), port);
        outcome = this.outcome(locals.of(port.self, local), port.effects, port.hasResetTimer ? Flag.resetsTimer : 0);
      } catch (error) {
        if (!(error instanceof Halt)) throw error;
        outcome = this.halting(port.effects, error);
        local = error.local;
      }
    }
    return {
      outcome,
      local,
      choices: port.choices,
      choseAt: port.choseAt,
      nextScript: nextScript(script, port.counts),
    };
  }

  /** An outcome in which the run ends here and now. */
  halted(effects: number[], failure: Failure & Pick<Halt, "survivor">): number[] {
    const { locals, slots, rules } = this.store;
    const cut = failure.kind === "bound" || failure.kind === "limit";
    if (cut)
      remark(failure.kind === "bound" ? this.findings.bounds : this.findings.limits, failure.message, failure.at);
    if (failure.kind === "bound") this.findings.binding.add("maxQueue");
    if (failure.kind === "limit") this.findings.limitsHit++;
    effects.push(Effect.halt, 0, locals.failure(slots.nameOf(this.process), failure));
    let next = this.local;
    if (rules.keepsGoing && !cut) {
      next =
        failure.survivor === undefined
          ? locals.tombstone(next)
          : locals.of(slots.nameOf(this.process), failure.survivor);
    }
    return this.outcome(next, effects, Flag.global | (cut ? Flag.cut : 0));
  }

  /** Where events are watched, others may have theirs between what this step did and its failure. */
  private halting(effects: number[], halt: Halt): number[] {
    const { prints, labels, tags } = this.store.rules.demand.visible;
    const watched = prints || labels.length + tags.length > 0;
    if (!watched || halt.kind === "limit") return this.halted(effects, halt);
    return this.outcome(this.store.locals.tombstone(this.local, halt), effects, 0);
  }

  private input(): Input {
    const { kind, offer, taken } = this;
    const { components, messages } = this.store;
    if (kind === "crash") return { kind, restarts: offer === RESTART };
    if (kind === "message") return { kind, offer, value: messages.value(taken), from: components.ownerOf(taken) };
    return { kind, offer, value: components.contentOf(taken), from: undefined };
  }

  private outcome(next: number, effects: readonly number[], given: number): number[] {
    const { locals, slots, program } = this.store;
    const before = locals.profile(this.local);
    const after = locals.profile(next);
    let flags = given;
    if (locals.view(next) !== locals.view(this.local)) flags |= Flag.changesView;
    if (before.places.some((count, place) => (after.places[place] ?? 0) < count)) flags |= Flag.leavesPlace;
    if (after.finished) flags |= Flag.finishes;
    for (let at = 0; at < effects.length; at += EFFECT) {
      const kind = effects[at];
      if (kind === Effect.event) flags |= Flag.hasEvent;
      else if (kind === Effect.stopAll) flags |= Flag.global | Flag.stopsAll | Flag.drops;
      else if (kind === Effect.read) flags |= Flag.touchesCell;
      else if (kind === Effect.write) {
        flags |= Flag.touchesCell | Flag.drops;
        if (slots.nameOf(effects[at + 1]).kind === "watched") flags |= Flag.changesView;
      } else if (kind === Effect.spawn) {
        if (locals.view(effects[at + 2]) !== 0) flags |= Flag.changesView;
        if (program.machine.naming === "creation") flags |= Flag.global;
      }
    }
    if (program.machine.naming === "reuse" && (after.finished || this.dropsName(next))) flags |= Flag.drops;
    else if (!after.finished && onlyUsesCells(effects)) flags |= Flag.onlyCells;
    if ((flags & (Flag.finishes | Flag.drops)) !== 0 || !this.onlySends(effects))
      return [flags, next, effects.length / EFFECT, ...effects];
    const arrives = after.places.some((count, place) => (before.places[place] ?? 0) < count);
    const alone = after.offers.every(({ kind }) => kind <= OfferKind.timeout);
    flags |= effects.length === 0 && alone && !arrives ? Flag.plain | Flag.silent : Flag.plain;
    return [flags, next, effects.length / EFFECT, ...byReceiver(effects)];
  }

  private onlySends(effects: readonly number[]): boolean {
    const bounded = this.store.rules.model.maxQueue !== undefined;
    for (let at = 0; at < effects.length; at += EFFECT) {
      if (bounded || effects[at] !== Effect.send || effects[at + 1] === this.process) return false;
    }
    return true;
  }

  private dropsName(next: number): boolean {
    const { components } = this.store;
    const kept = components.mentions(next);
    return components.mentions(this.local).some((number) => number < MOST_SLOTS && !kept.includes(number));
  }
}

function onlyUsesCells(effects: readonly number[]): boolean {
  for (let at = 0; at < effects.length; at += EFFECT) {
    if (effects[at] !== Effect.read && (effects[at] !== Effect.write || at + EFFECT < effects.length)) return false;
  }
  return effects.length > 0;
}

/** A stable sort, which leaves the order on each link as it was. */
function byReceiver(sends: readonly number[]): number[] {
  const sorted = [...sends];
  for (let next = EFFECT; next < sends.length; next += EFFECT) {
    let at = next;
    for (; at > 0 && sorted[at + 1 - EFFECT] > sends[next + 1]; at -= EFFECT) {
      sorted[at + 1] = sorted[at + 1 - EFFECT];
      sorted[at + 2] = sorted[at + 2 - EFFECT];
    }
    sorted[at + 1] = sends[next + 1];
    sorted[at + 2] = sends[next + 2];
  }
  return sorted;
}

/** Counts up in the mixed radix of the choices that were met. */
function nextScript(script: readonly number[], counts: readonly number[]): number[] | undefined {
  for (let last = counts.length - 1; last >= 0; last--) {
    if ((script[last] ?? 0) + 1 < counts[last]) {
      return Array.from({ length: last + 1 }, (_, at) => (script[at] ?? 0) + (at === last ? 1 : 0));
    }
  }
  return undefined;
}
