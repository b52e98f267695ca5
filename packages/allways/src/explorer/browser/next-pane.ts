import type { Position, Transition } from "@allways/engine/stepper";
import { button, clip, figure, finding, html, stepRows, tinted } from "@allways/report/browser";

const MOST_ROWS = 6;
const LONGEST_ROW = 160;
/** The first transitions can be taken by their digits. */
export const DIGITS = [..."123456789"];

function propertyLine({ text, role, holds }: Position["properties"][number]): HTMLElement {
  // A goal, or a part of a temporal formula, may well be false.
  const style =
    holds === undefined ? "faint" : holds ? "good" : role === "invariant" || role === "atEnd" ? "bad" : "faint";
  const value = holds === undefined ? (role === "atEnd" ? "not yet" : "no value") : String(holds);
  const line = html("div", "property", html("span", style, value), html("code", "", text));
  line.title = text;
  return line;
}

/** A transition in the words that the run will have, with what it would do. */
function transitionButton(
  { steps }: Transition,
  position: number,
  laneIndex: (lane: string) => number,
  take: () => void,
): HTMLElement {
  const all = stepRows(steps);
  const rows = all.length > MOST_ROWS ? [...all.slice(0, MOST_ROWS - 2), { text: "…" }, ...all.slice(-1)] : all;
  const lines = rows.map(({ who, text, style = "plain" }: (typeof all)[number], index) => {
    const isNew = who !== undefined && who !== rows.slice(0, index).findLast((row) => row.who)?.who;
    const name = isNew ? tinted(html("span", "who", `${who} `), laneIndex(who)) : undefined;
    return html("span", "", name, html("span", String(style), clip(text, LONGEST_ROW)));
  });
  const element = button("transition", "", take);
  element.append(html("kbd", "", DIGITS[position] ?? ""), html("span", "lines", ...lines));
  return element;
}

/** Why a state has no way on. */
function ending({ transitions, isDone, violation, cuts }: Position): HTMLElement[] {
  const cutOff = cuts.map((cut) => finding("cut off", cut));
  if (violation) return [html("p", "broken", html("span", "verdict", "violated"), violation.message)];
  if (transitions.length > 0 || cuts.length > 0) return cutOff;
  return [html("p", "ended", isDone ? "The program has ended." : "Nothing can move.")];
}

/** What holds in the current state, and all that can happen next. */
export function positionParts(
  position: Position,
  laneIndex: (lane: string) => number,
  take: (position: number) => void,
): HTMLElement[] {
  const { transitions, unlisted, properties } = position;
  const heading = (text: string, count: number): HTMLElement[] => (count > 0 ? [html("h2", "", text)] : []);
  return [
    ...heading("In this state", properties.length),
    ...properties.map(propertyLine),
    ...ending(position),
    ...heading(`What happens next? (${figure(transitions.length + unlisted)})`, transitions.length),
    ...transitions.map((transition, index) => transitionButton(transition, index, laneIndex, () => take(index))),
    ...(unlisted > 0 ? [finding(`${figure(unlisted)} more`, "--max-draws N or --set-order sorted makes fewer")] : []),
  ];
}
