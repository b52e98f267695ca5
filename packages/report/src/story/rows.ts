// What a counterexample says, row by row. The terminal and the page each lay the rows out.
import type { Located, ProcessEnd, TraceMessage, TraceStep } from "@allways/kernel";
import { changeText } from "./changes.ts";
import { lanesOf, movers } from "./lanes.ts";
import type { Run } from "./run.ts";
import type { StartUp } from "./start-up.ts";
import {
  endText,
  handlerOf,
  isFault,
  isNetworkStep,
  isStartUp,
  isStuck,
  mergeEvents,
  messageText,
  opensPlainly,
  ownEvents,
  samePlace,
  sendingSteps,
  startUpText,
} from "./steps.ts";
import { clip, groupBy, listed, pack } from "./words.ts";

/** A number is the colour of the process with that index. */
export type Style = "plain" | "strong" | "faint" | "bad" | "good" | "alert" | "change" | number;

/** One thing that happened, or that is so at the end. */
export interface Row {
  /** The step's number, or a range of them. */
  readonly step?: string;
  readonly who?: string;
  readonly whoStyle?: Style;
  readonly text: string;
  readonly style?: Style;
  readonly at?: Located;
  /** It only says where the process stops. */
  readonly isStop?: boolean;
}

const LONGEST_TEXT = 600;
const MOST_EVENTS = 30;
/** More finished processes than this share a row. */
const MOST_NAMED = 4;

export class Rows {
  private readonly sentIn: ReadonlyMap<number, number>;
  private readonly colors: ReadonlyMap<string, number>;

  /** `room` is how much text fits on a row. */
  constructor(
    private readonly run: Run,
    private readonly room: number,
  ) {
    this.sentIn = sendingSteps(run.trace);
    this.colors = new Map(lanesOf(run).map((lane, index) => [lane, index]));
  }

  ofStep(index: number): Row[] {
    const step = this.run.trace[index];
    const [who, ...others] = movers(step);
    const [first, ...rest] = this.story(step, index);
    const companions = others.filter((strand) => !first.text.split(/[ ,]+/).includes(strand));
    const text = companions.length > 0 ? `${first.text} (with ${listed(companions)})` : first.text;
    return [{ ...first, text, step: String(index + 1), ...this.named(who) }, ...rest];
  }

  ofStartUp({ first, last, step }: StartUp): Row[] {
    const [opening, ...rest] = this.startUpStory(step);
    return [{ ...opening, step: `${first + 1}-${last + 1}`, ...this.named(step.process) }, ...rest];
  }

  private startUpStory(step: TraceStep): Row[] {
    const opening: Row = { text: clip(startUpText(step), this.room), style: "faint" };
    return [opening, ...this.changes(step, step.process), ...this.othersChanges(step)];
  }

  private story(step: TraceStep, index: number): Row[] {
    if (isStartUp(step) && index < this.run.trace.length - 1) return this.startUpStory(step);
    // The mark makes a fault stand out where there is no colour.
    const text = `${isFault(step) ? "! " : ""}${clip(step.text, LONGEST_TEXT)}`;
    const style = isFault(step) || step.kind === "timeout" ? "alert" : "plain";
    if (isNetworkStep(step)) return [{ style, text: text + this.origin(step.overtaken?.[0] ?? step.message) }];
    const { partner } = step;
    const at = handlerOf(step) ?? step;
    const rows = this.consequences(index, step.process, at);
    if (!opensPlainly(step) || rows.length === 0) rows.unshift({ text, style, at });
    else rows[0] = { ...rows[0], at: rows[0].at ?? at };
    if (partner !== undefined) {
      const text = `receives ${clip(step.message?.text ?? "it", LONGEST_TEXT)} on ${partner.channel}`;
      rows.push({ ...this.named(partner.process), text, at: partner });
      rows.push(...this.consequences(index, partner.process, partner));
    }
    return [...rows, ...this.othersChanges(step)];
  }

  /** What a step does to processes that don't move in it: those that it makes start with these values. */
  private othersChanges(step: TraceStep): Row[] {
    const others = new Set(step.changes.map(({ process }) => process));
    const rows = [...others]
      .filter((other) => other !== step.process && other !== step.partner?.process)
      .flatMap((other) =>
        this.changes(step, other).map((row, index) => (index === 0 ? { ...row, ...this.named(other) } : row)),
      );
    return abridged(rows);
  }

  /** Where everyone stands in the last state, and what is still on its way. */
  ofEnd(): Row[] {
    const { end, undelivered, kind } = this.run;
    const isGone = ({ state }: ProcessEnd): boolean => state === "finished" || state === "crashed";
    const rows = end
      .filter((process) => !isGone(process))
      .flatMap((process): Row[] => {
        const style = isStuck(process, kind) ? "strong" : "plain";
        const details = (process.details ?? []).map((detail) => ({ text: `  ${clip(detail, LONGEST_TEXT)}` }));
        return [
          { ...this.named(process.process), text: endText(process, kind === "deadlock"), style, at: process },
          ...details,
        ];
      });
    for (const [state, group] of groupBy(end.filter(isGone), ({ state }) => state)) {
      const style = state === "crashed" ? "alert" : "faint";
      if (group.length > MOST_NAMED) {
        const text = clip(`have ${state}: ${listed(group.map(({ process }) => process))}`, this.room);
        rows.push({ who: `${group.length} others`, text, style });
      } else rows.push(...group.map((gone): Row => ({ ...this.named(gone.process), text: endText(gone), style })));
    }
    const waiting = undelivered.filter(({ control }) => control !== true);
    return [
      ...rows,
      ...abridged(waiting.map((message) => ({ text: this.undeliveredText(message) }))).map((row, index) =>
        index === 0 ? { ...row, who: "network" } : row,
      ),
    ];
  }

  private undeliveredText(message: TraceMessage): string {
    return `has yet to deliver ${clip(messageText(message), LONGEST_TEXT)}${this.origin(message)}`;
  }

  private origin(message: TraceMessage | undefined): string {
    const sent = message === undefined ? undefined : this.sentIn.get(message.id);
    return sent === undefined ? "" : ` (sent in step ${sent + 1})`;
  }

  /** What one process did in the step, what that changed, and where it then stood. */
  private consequences(index: number, process: string, start: Located): Row[] {
    const step = this.run.trace[index];
    const events = this.events(step, process, start);
    const last = events.findLast(({ at }) => at !== undefined)?.at ?? start;
    const stop = step.stops.find((stop) => stop.process === process);
    const rows = [...events, ...this.changes(step, process)];
    if (stop === undefined || step.kind === "crash" || events.some(({ style }) => style === "bad")) return rows;
    if (stop.finished === true) return [...rows, { text: "finishes", style: "faint" }];
    if (stop.line === undefined || samePlace(stop, start === step.partner ? start : step) || samePlace(stop, last))
      return rows;
    const isImplied = rows.length > 0 && this.runsOn(process === step.process ? movers(step)[0] : process, index);
    return isImplied ? rows : [...rows, { text: `reaches line ${stop.line}`, at: stop, isStop: true }];
  }

  /** Whether the next step in this lane just runs on, and so shows the line itself. */
  private runsOn(lane: string, index: number): boolean {
    const { trace } = this.run;
    for (let next = index + 1; next < trace.length; next++) {
      const step = trace[next];
      if (isNetworkStep(step) || (!movers(step).includes(lane) && step.partner?.process !== lane)) continue;
      return step.kind === "step" || step.kind === "choice" || step.kind === "rendezvous";
    }
    return false;
  }

  private events(step: TraceStep, process: string, start: Located): Row[] {
    const told = ownEvents(step).filter((event) => event.process === process);
    let shown = start;
    return abridged(
      mergeEvents(told).map((event): Row => {
        const isNewLine = event.line !== undefined && !samePlace(event, shown);
        if (isNewLine) shown = event;
        const style = event.kind === "error" ? "bad" : "plain";
        return { text: clip(event.text, LONGEST_TEXT), style, at: isNewLine ? event : undefined };
      }),
    );
  }

  private changes(step: TraceStep, process: string): Row[] {
    const texts = step.changes.flatMap((change) => (change.process === process ? (changeText(change) ?? []) : []));
    return pack(texts, this.room).map((text) => ({ text, style: "change" }));
  }

  private named(process: string): Pick<Row, "who" | "whoStyle"> {
    return { who: process, whoStyle: this.colors.get(process) ?? "strong" };
  }
}

function abridged(rows: readonly Row[]): Row[] {
  if (rows.length <= MOST_EVENTS) return [...rows];
  const kept = MOST_EVENTS / 3;
  return [...rows.slice(0, kept), { text: `… ${rows.length - 2 * kept} more …`, style: "faint" }, ...rows.slice(-kept)];
}
