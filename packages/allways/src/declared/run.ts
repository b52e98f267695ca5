import { join } from "node:path";
import type { Report } from "@allways/engine";
import type { TestResult } from "@allways/report";
import { check, hunt, refines, simulate } from "../api.ts";
import { errorFields } from "../error.ts";
import { hasTrace, writeTraces } from "../files/outputs.ts";
import { settingsFor, settingsIn } from "../options/table.ts";
import type { Settings } from "../options/types.ts";
import { wordsFor } from "../options/words.ts";
import { asReport } from "../report.ts";
import type { DeclaredCheck } from "./checks.ts";
import { meets } from "./expectation.ts";
import { joinWords } from "./shell-words.ts";

function traceFiles({ span, name }: DeclaredCheck, folder: string): string[] {
  const stem = `${span.file}-${span.line}-${name}`.replace(/[^\p{L}\p{N}_]+/gu, "-").replace(/^-/, "");
  return [".html", ".json"].map((ending) => join(folder, stem.slice(-80) + ending));
}

export function searchFor({ command, files }: DeclaredCheck, options: Settings): ReturnType<typeof check> {
  return command === "refines"
    ? refines(files[0], files[1], options)
    : { check, hunt, simulate }[command](files, options);
}

/** The search options of `allways test` override a check's own. */
export async function runCheck(declared: DeclaredCheck, testSettings: Settings): Promise<TestResult> {
  const { name, span, command, files, expectation, expected } = declared;
  const { signal, onProgress, traces } = testSettings;
  const settings = { ...declared.settings, ...settingsFor(command, settingsIn(testSettings, "The search")) };
  const line = joinWords(["allways", command, ...files, ...wordsFor(settings)]);
  const identity = { name, file: span.file, line: span.line, command: line, expected };
  const start = Date.now();
  const seconds = (): number => (Date.now() - start) / 1000;
  try {
    const options = { ...settings, signal, onProgress };
    const answer = await searchFor(declared, options);
    const { violation, sources, gaps, assumptions } = answer;
    const passed = meets(answer, expectation) && !gaps.some(({ kind }) => kind === "interrupt");
    if (!passed && traces !== undefined && hasTrace(violation)) {
      const programs = command === "refines" ? { files: [files[0]], spec: [files[1]] } : { files };
      await writeTraces(traceFiles(declared, traces), {
        found: { ...programs, settings, violation },
        sources,
        assumptions,
      });
    }
    return { ...identity, passed, seconds: seconds(), report: asReport(answer) };
  } catch (error) {
    return { ...identity, passed: false, seconds: seconds(), error: errorFields(error) };
  }
}

/** A point is reached if any check reached it. */
export function mergedCoverage(results: readonly TestResult[]): Omit<Report<unknown>, "result"> {
  const reports = results.flatMap(({ report }) => report ?? []);
  const sources = new Map(reports.flatMap((report) => report.sources).map((source) => [source.file, source]));
  const points = new Map<string, Report<unknown>["coverage"][number]>();
  for (const point of reports.flatMap(({ coverage }) => coverage)) {
    const key = JSON.stringify([point.at.file, point.at.line, point.at.column, point.kind, point.name]);
    if (!points.get(key)?.reached) points.set(key, point);
  }
  return { sources: [...sources.values()], coverage: [...points.values()] };
}
