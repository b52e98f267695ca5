import { html, svg } from "./dom.ts";

/** For each class of thing in the diagram, its meaning. */
const ENTRIES: readonly (readonly [string, string])[] = [
  ["message received", "message"],
  ["message rendezvous", "rendezvous"],
  ["message overtakes", "overtakes"],
  ["message overtaken", "overtaken"],
  ["message duplicate", "duplicate"],
  ["message lost", "lost"],
  ["message undelivered", "on its way"],
  ["message discarded", "never read"],
];

const KEYS = "← → step · click a lane or an arrow to follow it · ? keys";

/** Explains the kinds of line that `diagram` holds. */
export function legend(diagram: Element): HTMLElement {
  const entries = ENTRIES.filter(
    ([classes]) => diagram.querySelector(`.${classes.replace(" ", ".")}:not(.control)`) !== null,
  ).map(([classes, meaning]) => {
    const sample = svg("svg", classes, { width: 26, height: 10 });
    sample.append(svg("path", "line", { d: classes.endsWith("rendezvous") ? "M0 3H26M0 7H26" : "M0 5H26" }));
    return html("span", "", sample, meaning);
  });
  return html("footer", "legend", ...entries, html("span", "keys", KEYS));
}
