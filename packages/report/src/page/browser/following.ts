// Following one message or one process through a run.
import type { Flight } from "../../story/flights.ts";
import { messageText } from "../../story/steps.ts";
import { clip, figure } from "../../story/words.ts";
import { button, type Child, html, tinted } from "./dom.ts";
import type { Timeline } from "./timeline.ts";

export type Followed = { readonly lane: string } | { readonly flight: Flight };

/** What the parts of the page ask of the whole. Steps count from 1, and 0 is the start. */
export interface Navigator {
  goTo(step: number): void;
  follow(followed: Followed | undefined): void;
}

const LONGEST_MESSAGE = 200;
const FATES = { received: "taken", lost: "lost", undelivered: "still on its way", discarded: "never read" };

export function concerns(timeline: Timeline, followed: Followed, row: number): boolean {
  if ("lane" in followed) return timeline.takesPart(followed.lane, row);
  return row === followed.flight.start || timeline.flightAt(row) === followed.flight;
}

/** The nearest step before or after `step` that concerns what is followed, or `step` if there is none. */
export function nextConcerning(timeline: Timeline, followed: Followed, step: number, direction: 1 | -1): number {
  for (let next = step + direction; next >= 1 && next <= timeline.run.trace.length; next += direction) {
    if (concerns(timeline, followed, next - 1)) return next;
  }
  return step;
}

/** A link, or plain text where there is no navigator. */
function inStep(verb: string, row: number, navigator?: Navigator): Child {
  const text = `${verb} in step ${figure(row + 1)}`;
  return navigator === undefined ? text : button("link", text, () => navigator.goTo(row + 1));
}

export function origin({ start, original }: Flight, navigator?: Navigator): Child {
  return inStep(original === undefined ? "sent" : "copied", start, navigator);
}

export function fate({ end, fate }: Flight, navigator?: Navigator): Child {
  return end === undefined ? FATES[fate] : inStep(FATES[fate], end, navigator);
}

export function flightSummary(flight: Flight, navigator?: Navigator): Child[] {
  const text = messageText({ ...flight.message, text: clip(flight.message.text, LONGEST_MESSAGE) });
  return [html("b", "", text), html("span", "", origin(flight, navigator), ", ", fate(flight, navigator))];
}

/** The bar that says what is followed. */
export function followBar(timeline: Timeline, followed: Followed, step: number, navigator: Navigator): HTMLElement {
  const bar = (...parts: Child[]): HTMLElement => html("div", "following", "Following", ...parts, stop);
  const stop = button("close", "×", () => navigator.follow(undefined), "Stop following (Esc)");
  if ("flight" in followed) return bar(...flightSummary(followed.flight, navigator));
  const jump = (direction: 1 | -1, text: string): HTMLElement => {
    const next = nextConcerning(timeline, followed, step, direction);
    return Object.assign(
      button("link", text, () => navigator.goTo(next)),
      { disabled: next === step },
    );
  };
  const name = tinted(html("span", "who", followed.lane), timeline.laneIndex(followed.lane));
  return bar(name, jump(-1, "its previous step (p)"), jump(1, "its next step (n)"));
}
