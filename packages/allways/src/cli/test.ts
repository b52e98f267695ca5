import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { coverageText, plain, type TestResult, testLine, testSummary } from "@allways/report";
import type { DeclaredCheck } from "../declared/checks.ts";
import { findChecks } from "../declared/find.ts";
import { mergedCoverage, runCheck } from "../declared/run.ts";
import { Watch } from "../declared/watch.ts";
import { ensureWritable, onDisk, writeWhole } from "../files/disk.ts";
import { checkOutputs, writeLcov } from "../files/outputs.ts";
import type { Settings } from "../options/types.ts";
import { usageError } from "../options/validate.ts";
import type { Invocation } from "../options/words.ts";
import { EXIT_CODES, jsonText, reportFailure } from "./failure.ts";
import type { Terminal } from "./terminal.ts";

type Reporter = NonNullable<Settings["reporter"]>;

function reporterOf({ json, reporter }: Settings): Reporter {
  if (json && reporter !== undefined && reporter !== "json") usageError(`--json conflicts with --reporter ${reporter}`);
  return json ? "json" : (reporter ?? "text");
}

function jsonReport(results: readonly TestResult[], { coverage }: Settings): string {
  const checks = results.map(({ report, ...rest }) => ({ ...rest, result: report?.result }));
  const failed = results.filter(({ passed }) => !passed).length;
  const reached = coverage ? mergedCoverage(results).coverage : undefined;
  const ok = results.length > 0 && failed === 0;
  return jsonText({ ok, passed: results.length - failed, failed, checks, coverage: reached });
}

async function fileReport(results: readonly TestResult[], settings: Settings): Promise<string> {
  const reporter = reporterOf(settings);
  if (reporter === "json") return jsonReport(results, settings);
  if (reporter === "text") return results.map((result) => testLine(result)).join("") + testSummary(results);
  const { junitXml, githubAnnotations } = await import("@allways/report/formats");
  return reporter === "junit" ? junitXml(results) : githubAnnotations(results);
}

function exitCode(results: readonly TestResult[]): number {
  if (results.some(({ error }) => error)) return EXIT_CODES.error;
  return results.length > 0 && results.every(({ passed }) => passed) ? EXIT_CODES.verified : EXIT_CODES.violated;
}

async function runAll(found: readonly DeclaredCheck[], settings: Settings, terminal: Terminal): Promise<number> {
  const { out, err, signal, onProgress } = terminal;
  const { filter = "", output, lcov, coverage } = settings;
  const reporter = reporterOf(settings);
  const printsText = output !== undefined || reporter === "text" || reporter === "github";
  const checks = found.filter(({ name }) => name.includes(filter));
  if (found.length > 0 && checks.length === 0) {
    err.write(`no checks found: none has '${plain(filter)}' in its name\n`);
  }

  const results: TestResult[] = [];
  for (const check of checks) {
    // An interrupted run still reports every check, so that a part is never taken for the whole.
    const result = await runCheck(check, { ...settings, signal, onProgress });
    if (signal.aborted && settings.watch) return EXIT_CODES.incomplete;
    results.push(result);
    if (printsText) out.write(testLine(result, out.style));
  }

  if (printsText && (checks.length > 0 || found.length === 0)) out.write(testSummary(results, out.style));
  if (printsText && coverage) out.write(`\n${coverageText(mergedCoverage(results), out.style)}`);
  if (lcov !== undefined) await writeLcov(lcov, mergedCoverage(results));
  if (output !== undefined) writeWhole(output, await fileReport(results, settings));
  else if (reporter !== "text") out.write(await fileReport(results, settings));
  return signal.aborted ? EXIT_CODES.incomplete : exitCode(results);
}

/** Runs the checks after each change until Ctrl-C, and gives the exit code of the last run. */
async function watchAll(paths: readonly string[], settings: Settings, terminal: Terminal): Promise<number> {
  let code: number = EXIT_CODES.incomplete;
  for (let isFirst = true; !terminal.signal.aborted; isFirst = false) {
    const watch = new Watch(terminal.signal);
    const folders = new Set<string>();
    try {
      const checks = await findChecks(paths, folders).finally(() => {
        for (const folder of folders) watch.add(folder);
      });
      code = await runAll(checks, settings, { ...terminal, signal: watch.signal });
    } catch (error) {
      const missing = paths.filter((path) => !existsSync(path));
      if (folders.size === 0 && (isFirst || missing.length === 0)) throw error;
      for (const path of missing) watch.awaitReturn(path);
      code = await reportFailure(error, reporterOf(settings) === "json", terminal);
    }
    if (!watch.signal.aborted) terminal.err.write("\nWatching for changes. Ctrl-C ends.\n\n");
    await watch.changed();
  }
  return code;
}

export async function runTests({ operands, settings }: Invocation, terminal: Terminal): Promise<number> {
  const paths = operands.length > 0 ? operands : ["."];
  const { traces } = settings;
  reporterOf(settings);
  checkOutputs(settings);
  if (traces !== undefined) {
    onDisk("write", traces, () => mkdirSync(traces, { recursive: true }));
    ensureWritable(join(traces, "trace.html"));
  }
  if (settings.watch) return watchAll(paths, settings, terminal);
  return runAll(await findChecks(paths, new Set()), settings, terminal);
}
