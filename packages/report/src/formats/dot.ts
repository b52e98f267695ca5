import type { Outcome, StateGraph } from "@allways/engine";
import { clip, plain } from "../story/words.ts";

const LONGEST_LINE = 100;
const MOST_LINES = 40;

const END_STYLES: Readonly<Record<Outcome["end"], string>> = {
  done: 'peripheries=2, fillcolor="#dcf5e3"',
  deadlock: 'color="#c62828", fillcolor="#fde3e1"',
  error: 'color="#c62828", fillcolor="#fde3e1"',
};

/** Graphviz reads backslash escapes, and HTML entities too, in a quoted label. */
function escaped(text: string): string {
  return clip(plain(text), LONGEST_LINE).replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;");
}

function stateLabel({ lines, end }: StateGraph["states"][number]): string {
  const shown = lines.length > MOST_LINES ? [...lines.slice(0, MOST_LINES), "…"] : lines;
  return [...(end === undefined ? [] : [`(${end})`]), ...shown].map((line) => `${escaped(line)}\\l`).join("");
}

export function dotGraph({ states, edges, complete }: StateGraph): string {
  const statements = [
    'node [shape=box, style="rounded,filled", fillcolor="#f6f8fa", fontname="monospace", fontsize=10]',
    'edge [fontname="sans-serif", fontsize=10]',
    ...(complete ? [] : [`label="Only the first ${states.length} states are shown"`, "labelloc=t"]),
    ...(states.length > 0 ? ["start [shape=point, fillcolor=black]", "start -> s0"] : []),
    ...states.map(
      (state, index) => `s${index} [label="${stateLabel(state)}"${state.end ? `, ${END_STYLES[state.end]}` : ""}]`,
    ),
    ...edges.map(({ from, to, label }) => `s${from} -> s${to} [label=" ${escaped(label)} "]`),
  ];
  return `digraph states {\n${statements.map((statement) => `  ${statement};\n`).join("")}}\n`;
}
