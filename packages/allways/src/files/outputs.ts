import type { Report, StateGraph, Violation } from "@allways/engine";
import type { Source, Warning } from "@allways/kernel";
import { listed } from "@allways/report";
import type { Settings } from "../options/types.ts";
import { usageError } from "../options/validate.ts";
import { ensureWritable, writeWhole } from "./disk.ts";
import type { Counterexample } from "./saved-trace.ts";

/** What a trace file is made from. */
interface TraceContent {
  readonly found: Counterexample;
  readonly sources: readonly Source[];
  /** The model in force. */
  readonly assumptions?: readonly string[];
}

type TraceFormat = (content: TraceContent, file: string, warn: (message: string) => void) => Promise<string>;

const formats = (): Promise<typeof import("@allways/report/formats")> => import("@allways/report/formats");

/** The first ending that fits picks the format. */
const TRACE_FORMATS: readonly (readonly [ending: string, format: TraceFormat])[] = [
  [
    ".html",
    async ({ found, sources, assumptions }) => (await formats()).tracePage(found.violation, sources, assumptions),
  ],
  [".itf.json", async ({ found }) => (await formats()).itfTrace(found.violation)],
  [".json", async ({ found }, file) => (await import("./saved-trace.ts")).savedTraceText(found, file)],
  [".mmd", async ({ found }, _, warn) => (await formats()).mermaidDiagram(found.violation, warn)],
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

export async function writeTraces(files: readonly string[], content: TraceContent): Promise<Warning[]> {
  const warnings: Warning[] = [];
  for (const file of files) {
    const warn = (message: string): unknown => warnings.push({ message, file, hint: "--trace FILE.html shows all" });
    writeWhole(file, await traceFormat(file)(content, file, warn));
  }
  return warnings;
}

export async function writeLcov(file: string, report: Pick<Report<unknown>, "coverage">): Promise<void> {
  writeWhole(file, (await formats()).lcov(report));
}

export async function writeGraph(file: string, graph: StateGraph): Promise<void> {
  writeWhole(file, (await formats()).dotGraph(graph));
}
