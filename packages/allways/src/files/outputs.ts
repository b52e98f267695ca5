import type { Report, StateGraph, Violation } from "@allways/engine";
import type { Source } from "@allways/kernel";
import { listed } from "@allways/report";
import type { Settings } from "../options/types.ts";
import { usageError } from "../options/validate.ts";
import { ensureWritable, writeWhole } from "./disk.ts";
import type { Counterexample } from "./saved-trace.ts";

type TraceFormat = (found: Counterexample, sources: readonly Source[], file: string) => Promise<string>;

const formats = (): Promise<typeof import("@allways/report/formats")> => import("@allways/report/formats");

/** The first ending that fits picks the format. */
const TRACE_FORMATS: readonly (readonly [ending: string, format: TraceFormat])[] = [
  [".html", async ({ violation }, sources) => (await formats()).tracePage(violation, sources)],
  [".itf.json", async ({ violation }) => (await formats()).itfTrace(violation)],
  [".json", async (found, _, file) => (await import("./saved-trace.ts")).savedTraceText(found, file)],
  [".mmd", async ({ violation }) => (await formats()).mermaidDiagram(violation)],
];

function traceFormat(file: string): TraceFormat {
  const format = TRACE_FORMATS.find(([ending]) => file.toLowerCase().endsWith(ending));
  if (format) return format[1];
  const endings = TRACE_FORMATS.map(([ending]) => ending);
  const hint = file.endsWith(".dot") ? "--graph FILE writes DOT" : `end its name in ${listed(endings, "or")}`;
  usageError(`can't tell the format of the trace file ${file}`, hint);
}

/** A `--sometimes` that never holds is a violation without a run to show. */
export function hasTrace(violation: Violation | undefined): violation is Violation {
  return violation !== undefined && violation.kind !== "sometimes";
}

/** Refuses, before a long search, a file that could not be written after it. */
export function checkOutputs({ trace = [], graph, lcov, output }: Settings): void {
  for (const file of trace) traceFormat(file);
  const files = [...trace, graph, lcov, output].filter((file) => file !== undefined);
  for (const [index, file] of files.entries()) {
    if (files.indexOf(file) < index) usageError(`two options both write ${file}`);
    ensureWritable(file);
  }
}

export async function writeTraces(
  files: readonly string[],
  found: Counterexample,
  sources: readonly Source[],
): Promise<void> {
  for (const file of files) writeWhole(file, await traceFormat(file)(found, sources, file));
}

export async function writeLcov(file: string, report: Pick<Report<unknown>, "coverage">): Promise<void> {
  writeWhole(file, (await formats()).lcov(report));
}

export async function writeGraph(file: string, graph: StateGraph): Promise<void> {
  writeWhole(file, (await formats()).dotGraph(graph));
}
