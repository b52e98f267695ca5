import type { Gap, Reduction, Summary } from "@allways/engine";
import type { Warning } from "@allways/kernel";
import { counted, duration, figure, groupBy, listed, pack, placeText } from "../story/words.ts";
import { type Layout, wrap } from "./layout.ts";

const LABEL_WIDTH = 12;
const MANY_STATES = 100_000;
const REDUCTION_NAMES: Readonly<Record<Reduction["name"], string>> = {
  por: "partial order",
  symmetry: "symmetry",
  forget: "forgetting",
  workers: "workers",
};

function facts(layout: Layout, label: string, entries: readonly string[]): string[] {
  return layout.labelled(`  ${label}`.padEnd(LABEL_WIDTH), pack(entries, layout.width - LABEL_WIDTH - 1));
}

function searched({ states, transitions, depth, seconds }: Summary): string {
  const size = `${counted(states, "state")}, ${counted(transitions, "transition")}`;
  return `${size}, depth ${figure(depth)}, in ${duration(seconds)}`;
}

function missChanceText(chance: number): string {
  if (chance >= 0.001) return `chance of a missed state ${(chance * 100).toPrecision(2)}% (--store exact has none)`;
  return `chance of a missed state under 1e${Math.floor(Math.log10(chance)) + 1}`;
}

/** Partial order and symmetry always do the same, so their names say enough. */
function usedText({ name, detail }: Reduction): string {
  return name === "por" || name === "symmetry" ? REDUCTION_NAMES[name] : `${REDUCTION_NAMES[name]} (${detail})`;
}

/** Whether a reader would wonder why it did not run. `--json` gives every reason. */
function isMissed({ name, ran }: Reduction, { states }: Summary): boolean {
  return !ran && name !== "forget" && (name !== "workers" || states >= MANY_STATES);
}

/** What was checked, under which model, and how. */
export function searchFacts(summary: Summary, properties: readonly string[], layout: Layout): string[] {
  const used = summary.reductions.filter(({ ran }) => ran).map(usedText);
  const missed = summary.reductions.filter((reduction) => isMissed(reduction, summary));
  const unused = [...groupBy(missed, ({ detail }) => detail)].map(
    ([why, group]) => `${listed(group.map(({ name }) => REDUCTION_NAMES[name]))} (${why})`,
  );
  const chance = summary.missChance ? [missChanceText(summary.missChance)] : [];
  return [
    ...facts(layout, "checked", properties),
    ...facts(layout, "assumed", summary.assumptions),
    ...facts(layout, "searched", [searched(summary), ...chance]),
    ...facts(layout, "used", used),
    ...facts(layout, "not used", unused),
  ];
}

/** The options are on one line, to be pasted. */
export function coveredLines(covered: string | undefined, layout: Layout): string[] {
  return covered === undefined
    ? []
    : [`${layout.paint("  covered".padEnd(LABEL_WIDTH), "good")} ${layout.paint(covered)}`];
}

function gapText(gap: Gap): string {
  return gap.file === undefined ? gap.message : `${placeText(gap)}: ${gap.message}`;
}

/** The verdict's line for a search that left runs out, and why it did. */
export function incompleteLines(lead: string, summary: Summary, layout: Layout): string[] {
  return [`${layout.paint("incomplete:", "alert")} ${layout.paint(lead, "strong")}`, ...gapLines(summary, layout)];
}

/** Each reason why runs were left out, and what kept growing. */
export function gapLines({ gaps, growth, breadth }: Summary, layout: Layout): string[] {
  const entry = (label: string, text: string, hint: string | undefined): string[] => [
    ...layout.labelled(`  ${label}`.padEnd(LABEL_WIDTH), [text], "alert"),
    ...layout.labelled(`${" ".repeat(LABEL_WIDTH)} hint:`, hint === undefined ? [] : [hint], "strong"),
  ];
  return [
    ...gaps.flatMap((gap) => entry("because", gapText(gap), gap.hint)),
    ...growth.flatMap(({ what, hint }) => entry("growing", what, hint)),
    ...(breadth ? entry("wide", breadthText(breadth), breadthHint(breadth)) : []),
  ];
}

function breadthText({ parts, frontier }: NonNullable<Summary["breadth"]>): string {
  const counts = parts.map(({ what, values }) => `${what} (${values.toLocaleString("en")})`);
  return [
    "nothing was seen to rise without end",
    ...(counts.length > 0 ? [`the most distinct values are in ${counts.join(", ")}`] : []),
    ...(frontier ? [`the frontier is ${frontier === "growing" ? "still widening" : "shrinking"}`] : []),
  ].join("; ");
}

function breadthHint({ frontier }: NonNullable<Summary["breadth"]>): string {
  return frontier === "shrinking" ? "a higher limit may let it finish" : "check a smaller instance";
}

export function warningLines(warnings: readonly Warning[], layout: Layout): string[] {
  return warnings.flatMap((warning) => {
    const place = warning.file === undefined ? "" : `${placeText(warning)}: `;
    const lines = wrap(`${place}warning: ${warning.message}`, layout.width);
    return [
      ...lines.join("\n").replace("warning:", layout.paint("warning:", "alert")).split("\n"),
      ...layout.labelled("  hint:", warning.hint === undefined ? [] : [warning.hint], "strong"),
    ];
  });
}
