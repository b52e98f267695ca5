import type { TraceStep } from "@allways/kernel";
import { Field, Move, type TraceBuilder } from "@allways/kernel/model";
import type { Open, Subject } from "../driver.ts";
import { follow, type Run } from "../explore/paths.ts";
import { gapOf } from "../limits.ts";
import type { ReplayResult, Report, Violation } from "../result.ts";
import { report } from "./summary.ts";

/** How many states may be tried beyond one for each saved step, where several transitions fit the same words. */
const MOST_DETOURS = 20_000;
/** How many steps in a row a loose match may take that the saved trace does not have. */
const MOST_EXTRA = 200;
/** The choices that say in which order a set is walked. Where that can't matter, there may be none. */
const ORDER = /element of the set|query (next|first) comes to/;

/** A saved trace as far as today's program has followed it. */
export class Match {
  constructor(
    readonly builder: TraceBuilder,
    /** How many saved steps lie behind. */
    readonly followed: number,
    private readonly before?: Match,
    private readonly index?: number,
    /** How many steps it has taken since the last that was saved. */
    readonly extra: number = 0,
  ) {}

  get run(): Run {
    const run: number[] = [];
    for (let at: Match | undefined = this; at !== undefined; at = at.before)
      if (at.index !== undefined) run.push(at.index);
    return run.reverse();
  }

  /** How many transitions of `run` come before this saved step. */
  lengthBefore(step: number): number {
    let at: Match = this;
    while (at.followed > step && at.before !== undefined) at = at.before;
    return at.run.length;
  }
}

/** The result when today's program can take only the first `followed` saved steps. */
function mismatchAt(saved: readonly TraceStep[], followed: number): ReplayResult {
  const { process, text } = saved[followed];
  return {
    verdict: "incomplete",
    followed,
    mismatch: { step: followed + 1, message: `today's program has no step in which ${process} ${text}` },
  };
}

/** Lines move when a file is edited, so a step is known by who did what, with which message and which choices. */
function identity({ kind, process, strands, message, partner, events }: TraceStep, isLoose: boolean): string {
  const choices = events.filter((event) => event.kind === "choice" && !ORDER.test(event.text)).map(({ text }) => text);
  const act = kind === "choice" ? "step" : kind;
  const parts = isLoose
    ? [act, message?.text]
    : [act, process, strands, message?.from, message?.text, partner?.process, choices];
  // A label is numbered only if the whole run has several bearers of it.
  return JSON.stringify(parts).replaceAll(/#1(?!\d)/g, "");
}

function effects({ events, changes }: TraceStep): string {
  return JSON.stringify([events.map(({ text }) => text), changes.map(({ name, after }) => [name, after])]);
}

/**
 * Yields each way to follow a prefix of the saved steps, depth first, with its state loaded. Of transitions that
 * fit a step equally, those that also do what it did come first. The model must have explicit loss.
 *
 * Another version may end its steps elsewhere, or name threads otherwise. So a loose match may also leave out a step
 * that a process takes by itself, put such steps in, or take another process for one that no longer has its name.
 */
function* matchSaved(subject: Subject, saved: readonly TraceStep[], isLoose: boolean): Generator<Match> {
  const { model, view, limits } = subject;
  const pending = [new Match(view.startTrace(), 0)];
  const met = new Set<string>();
  for (let left = saved.length + MOST_DETOURS; left > 0 && pending.length > 0; left--) {
    const here = pending.pop() as Match;
    model.load(here.builder.state);
    const key = `${here.followed} ${model.fingerprint.low} ${model.fingerprint.high}`;
    if (met.has(key)) continue;
    met.add(key);
    yield here;
    limits.isLifted = false;
    limits.checkClock();
    if (isLoose || here.followed < saved.length)
      pending.push(...continuations(subject, saved, here, isLoose).reverse());
  }
}

function continuations({ model, view }: Subject, saved: readonly TraceStep[], here: Match, isLoose: boolean): Match[] {
  const { builder, followed } = here;
  const [{ successors }] = follow(model, [], builder.state);
  // The fused kernel shows an overtaking before the receive that it is part of.
  const folded = (step: TraceStep): boolean => step.kind === "reorder" && !view.rules.model.literal;
  const isOwn = ({ kind, process, message }: TraceStep): boolean =>
    kind === "step" || kind === "choice" || (message?.from === process && message.to === process);
  let at = followed;
  while (at + 1 < saved.length && folded(saved[at])) at++;
  const wanted = saved.at(at);
  const [same, alike, renamed, ownExtras, otherExtras]: Match[][] = [[], [], [], [], []];
  for (let index = 0; index < successors.count; index++) {
    if (successors.isCut(index) || successors.get(index, Field.move) === Move.loseAll) continue;
    const isRecovery = successors.get(index, Field.move) === Move.recover;
    model.load(builder.state);
    if (!isLoose && !isRecovery && builder.stateView.wordFor(successors.get(index, Field.process)) !== wanted?.process)
      continue;
    const next = builder.fork();
    next.follow(successors, index);
    const [step, ...drops] = next.steps.filter((taken) => !folded(taken));
    if (isRecovery) return [new Match(next, followed, here, index)];
    if (step === undefined) continue;
    if (isLoose && isOwn(step) && here.extra < MOST_EXTRA) {
      const isInvolved = [wanted ?? saved.at(-1)].some(
        (due) => due?.process === step.process || due?.partner?.process === step.process,
      );
      (isInvolved ? ownExtras : otherExtras).push(new Match(next, followed, here, index, here.extra + 1));
    }
    if (wanted === undefined) continue;
    const isExact = identity(step, false) === identity(wanted, false);
    if (!isExact && !(isLoose && identity(step, true) === identity(wanted, true) && step.line === wanted.line))
      continue;
    const shown = drops.filter(
      (drop, after) =>
        at + 1 + after < saved.length && identity(drop, false) === identity(saved[at + 1 + after], false),
    );
    (!isExact ? renamed : effects(step) === effects(wanted) ? same : alike).push(
      new Match(next, at + 1 + shown.length, here, index),
    );
  }
  if (!isLoose) return same.length > 0 ? same : alike;
  const skipped = wanted !== undefined && isOwn(wanted) ? [new Match(builder, at + 1, here)] : [];
  return [...same, ...alike, ...renamed, ...skipped, ...ownExtras, ...otherExtras];
}

/**
 * Replays with `judge`, which tells what a match amounts to, if anything. An exact match is tried first. A loose one
 * counts only if it fails as the saved run did, and then it is a real run that fails.
 */
export async function replayWith(
  subject: Subject,
  saved: Violation,
  judge: (match: Match) => Promise<ReplayResult | undefined> | ReplayResult | undefined,
): Promise<Report<ReplayResult>> {
  const { trace, kind } = saved;
  let furthest = 0;
  let best: ReplayResult | undefined;
  try {
    for (const match of matchSaved(subject, trace, false)) {
      furthest = Math.max(furthest, match.followed);
      const result = await judge(match);
      if (result?.verdict === "violated") return report(subject, result);
      if (best?.verdict !== "verified") best = result ?? best;
    }
    for (const match of matchSaved(subject, trace, true)) {
      const result = match.followed >= furthest ? await judge(match) : undefined;
      if (result?.violation?.kind === kind) return report(subject, result);
    }
  } catch (error) {
    const mismatch = { step: Math.min(furthest + 1, trace.length), message: gapOf(error).message };
    best = { verdict: "incomplete", followed: furthest, mismatch };
  }
  return report(subject, best ?? mismatchAt(trace, furthest));
}

/** The longest exact match of these steps. */
export function followSaved(subject: Subject, steps: readonly TraceStep[]): Match {
  let best: Match | undefined;
  for (const match of matchSaved(subject, steps, false)) {
    if (match.followed > (best?.followed ?? -1)) best = match;
    if (match.followed === steps.length) break;
  }
  return best as Match;
}

/** Opens models that start where `Task.prefix` ends. */
export function afterPrefix(open: Open): Open {
  return async (task, needs) => {
    if (task.prefix === undefined) return open(task, needs);
    const subject = await open(task, { ...needs, loss: "explicit" });
    const match = followSaved(subject, task.prefix);
    subject.view.startAt(match.run, match.builder.state);
    return subject;
  };
}
