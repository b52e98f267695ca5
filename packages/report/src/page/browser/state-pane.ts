import type { Change, ProcessEnd, TraceStep } from "@allways/kernel";
import type { ProcessState, RunState } from "../../story/states.ts";
import { endText } from "../../story/steps.ts";
import { clip } from "../../story/words.ts";
import { html, pane, reveal, tinted } from "./dom.ts";
import type { Timeline } from "./timeline.ts";

const LONGEST_VALUE = 2000;
const LONGEST_OLD_VALUE = 200;

function variable(change: Change, isChanged: boolean): HTMLElement {
  const { name, before, after = "" } = change;
  const old = isChanged && before !== undefined ? html("del", "", clip(before, LONGEST_OLD_VALUE)) : undefined;
  const value = html("span", "value", old, html(isChanged ? "ins" : "span", "", clip(after, LONGEST_VALUE)));
  return html("div", isChanged ? "variable changed" : "variable", html("span", "name", name), value);
}

function waiting(end: ProcessEnd, { run }: Timeline): HTMLElement[] {
  return [endText(end, run.kind === "deadlock"), ...(end.details ?? [])].map((text) =>
    html("p", `wait ${end.waiting === "idle" ? "idle" : end.state}`, text),
  );
}

function standing({ status, at }: ProcessState): string {
  if (status !== "live") return status;
  return at === undefined ? "" : `line ${at.line}`;
}

/** Each process's variables after the current step, with that step's changes marked. */
export class StatePane {
  private readonly body = html("div", "body");
  readonly element: HTMLElement;

  constructor(title: string) {
    this.element = pane("state", html("h2", "", title), this.body);
  }

  /** `end` is empty before the last step. */
  show(timeline: Timeline, step: TraceStep | undefined, state: RunState, end: readonly ProcessEnd[]): void {
    const changes = new Set(step?.changes);
    const { scrollTop } = this.body;
    this.body.replaceChildren();
    let moved: HTMLElement | undefined;
    for (const [process, own] of state.processes) {
      const waits = end.filter((ending) => ending.process === process && ending.waitsFor !== undefined);
      const card = html(
        "div",
        `process ${own.status}`,
        html("h3", "", html("span", "who", process), html("span", "faint", standing(own))),
        timeline.run.starving?.includes(process) ? html("p", "wait blocked", "starves in the loop") : undefined,
        ...waits.flatMap((wait) => waiting(wait, timeline)),
        ...[...own.variables.values()].map((change) => variable(change, changes.has(change))),
      );
      this.body.append(tinted(card, timeline.lanes.indexOf(process)));
      if (process === step?.process) moved = card;
    }
    for (const strand of end.filter(({ process, waitsFor }) => waitsFor && !state.processes.has(process))) {
      const card = html(
        "div",
        "process",
        html("h3", "", html("span", "who", strand.process)),
        ...waiting(strand, timeline),
      );
      this.body.append(tinted(card, timeline.lanes.indexOf(strand.process)));
    }
    moved?.classList.add("moved");
    this.body.scrollTop = scrollTop;
    const changed = moved?.querySelector<HTMLElement>(".changed") ?? this.body.querySelector<HTMLElement>(".changed");
    for (const wanted of [moved, changed]) if (wanted) reveal(this.body, wanted, 4);
  }
}
