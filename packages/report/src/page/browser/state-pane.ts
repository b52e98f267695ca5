import type { Change, ProcessEnd, TraceStep } from "@allways/kernel";
import type { ProcessState, RunState } from "../../story/states.ts";
import { endText } from "../../story/steps.ts";
import { clip } from "../../story/words.ts";
import { html, reveal, tinted } from "./dom.ts";

const LONGEST_VALUE = 2000;
const LONGEST_OLD_VALUE = 200;

function variable(change: Change, isChanged: boolean): HTMLElement {
  const { name, before, after = "" } = change;
  const old = isChanged && before !== undefined ? html("del", "", clip(before, LONGEST_OLD_VALUE)) : undefined;
  const value = html("span", "value", old, html(isChanged ? "ins" : "span", "", clip(after, LONGEST_VALUE)));
  return html("div", isChanged ? "variable changed" : "variable", html("span", "name", name), value);
}

function waiting(end: ProcessEnd): HTMLElement[] {
  return [endText(end), ...(end.details ?? [])].map((text) => html("p", `wait ${end.state}`, text));
}

function standing({ status, at }: ProcessState): string {
  if (status !== "live") return status;
  return at === undefined ? "" : `line ${at.line}`;
}

/** Each process's variables after the current step, with that step's changes marked. */
export class StatePane {
  private readonly body = html("div", "body");
  readonly element = html("section", "pane state", html("h2", "", "State"), this.body);

  constructor(private readonly lanes: readonly string[]) {}

  /** `end` is empty before the last step. */
  show(step: TraceStep | undefined, state: RunState, end: readonly ProcessEnd[]): void {
    const changes = new Set(step?.changes);
    this.body.replaceChildren();
    let moved: HTMLElement | undefined;
    for (const [process, own] of state.processes) {
      const waits = end.filter((ending) => ending.process === process && ending.waitsFor !== undefined);
      const card = html(
        "div",
        `process ${own.status}`,
        html("h3", "", html("span", "who", process), html("span", "faint", standing(own))),
        ...waits.flatMap(waiting),
        ...[...own.variables.values()].map((change) => variable(change, changes.has(change))),
      );
      this.body.append(tinted(card, this.lanes.indexOf(process)));
      if (process === step?.process) moved = card;
    }
    for (const strand of end.filter(({ process, waitsFor }) => waitsFor && !state.processes.has(process))) {
      const card = html("div", "process", html("h3", "", html("span", "who", strand.process)), ...waiting(strand));
      this.body.append(tinted(card, this.lanes.indexOf(strand.process)));
    }
    moved?.classList.add("moved");
    if (moved !== undefined) reveal(this.body, moved, 4);
  }
}
