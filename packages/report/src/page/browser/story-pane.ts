import type { Violation } from "@allways/engine";
import { type Row, Rows } from "../../story/rows.ts";
import { html, tinted } from "./dom.ts";

/** Characters of changes to a row. */
const ROOM = 60;

/** Options are set as code, which keeps each on one line. */
function finding(label: string, text: string): HTMLElement {
  const parts = text.split(/(--[a-z][a-z-]*)/).map((part, index) => (index % 2 === 1 ? html("code", "", part) : part));
  return html("p", "finding", html("b", "", `${label}: `), ...parts);
}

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
    const findings = [...notes.map((note) => finding("note", note)), ...hints.map((hint) => finding("hint", hint))];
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
