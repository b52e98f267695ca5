import type { Violation } from "@allways/engine";
import { type Row, Rows } from "../../story/rows.ts";
import { html, tinted } from "./dom.ts";

/** Characters of changes to a row. */
const ROOM = 60;

/** The current step in full, in the words that the terminal uses; after the last one, the findings. */
export class StoryPane {
  private readonly title = html("h2", "");
  private readonly body = html("div", "body");
  readonly element = html("section", "pane story", this.title, this.body);
  private readonly rows: Rows;

  constructor(
    private readonly violation: Violation,
    private readonly lanes: readonly string[],
  ) {
    this.rows = new Rows(violation, ROOM);
    this.body.ariaLive = "polite";
  }

  show(step: number): void {
    const { trace, notes, hints } = this.violation;
    this.title.textContent = step === 0 ? "Start" : `Step ${step}`;
    const rows =
      step === 0 ? [{ text: "No step has been taken.", style: "faint" } as const] : this.rows.ofStep(step - 1);
    const findings = [
      ...notes.map((note) => html("p", "finding", html("b", "", "note: "), note)),
      ...hints.map((hint) => html("p", "finding", html("b", "", "hint: "), hint)),
    ];
    const told = html("div", "told", ...rows.flatMap((row) => this.cells(row)));
    this.body.replaceChildren(told, ...(step === trace.length ? findings : []));
  }

  private cells({ who, text, style = "plain", at }: Row): HTMLElement[] {
    const name = html("span", "who", who);
    return [
      who !== undefined && this.lanes.includes(who) ? tinted(name, this.lanes.indexOf(who)) : name,
      html("span", String(style), text),
      html("span", "faint", at?.line === undefined ? "" : `line ${at.line}`),
    ];
  }
}
