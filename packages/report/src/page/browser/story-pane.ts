import type { Located } from "@allways/kernel";
import type { Row } from "../../story/rows.ts";
import type { Run } from "../../story/run.ts";
import { clip, figure } from "../../story/words.ts";
import { button, html, pane, tinted } from "./dom.ts";
import { fate, type Navigator, origin } from "./following.ts";
import type { Timeline } from "./timeline.ts";

const MOST_LINKS = 8;
const LONGEST_MESSAGE = 60;

/** Options are set as code, which keeps each on one line. */
export function finding(label: string, text: string): HTMLElement {
  const parts = text.split(/(--[a-z][a-z-]*)/).map((part, index) => (index % 2 === 1 ? html("code", "", part) : part));
  return html("p", "finding", html("b", "", `${label}: `), ...parts);
}

export function findings({ notes = [], hints = [] }: Run): HTMLElement[] {
  return [...notes.map((note) => finding("note", note)), ...hints.map((hint) => finding("hint", hint))];
}

/** The current step in full, in the words that the terminal uses; after the last one, the findings. */
export class StoryPane {
  private readonly title = html("h2", "");
  private readonly body = html("div", "body");
  readonly element = pane("story", this.title, this.body);

  constructor(
    private readonly navigator: Navigator,
    private readonly showLine: (place: Located) => void,
  ) {
    this.body.ariaLive = "polite";
  }

  show(timeline: Timeline, step: number): void {
    const { run, story } = timeline;
    this.title.textContent = step === 0 ? "Start" : `Step ${figure(step)}`;
    const rows = step === 0 ? [{ text: "No step has been taken.", style: "faint" } as const] : story.ofStep(step - 1);
    this.body.replaceChildren(
      html("div", "told", ...rows.flatMap((row) => this.cells(timeline, row))),
      ...(step === 0 ? [] : this.messageLinks(timeline, step - 1)),
      ...(step === run.trace.length ? findings(run) : []),
    );
  }

  /** Where the step's message came from, and what becomes of those that it sends. */
  private messageLinks(timeline: Timeline, row: number): HTMLElement[] {
    const taken = timeline.flightAt(row);
    const flights = [...(taken ? [taken] : []), ...timeline.sentIn(row)].filter(({ message }) => !message.control);
    return flights.slice(0, MOST_LINKS).map((flight) => {
      const { text, from, to } = flight.message;
      const subject = `${clip(text, LONGEST_MESSAGE)} ${flight === taken ? `from ${from}` : `to ${to}`}: `;
      return html("p", "journey", subject, (flight === taken ? origin : fate)(flight, this.navigator));
    });
  }

  private cells({ lanes }: Timeline, { who, text, style = "plain", at }: Row): HTMLElement[] {
    const name = html("span", "who", who);
    return [
      who !== undefined && lanes.includes(who) ? tinted(name, lanes.indexOf(who)) : name,
      html("span", String(style), text),
      at?.line === undefined ? html("span", "") : button("link faint", `line ${at.line}`, () => this.showLine(at)),
    ];
  }
}
