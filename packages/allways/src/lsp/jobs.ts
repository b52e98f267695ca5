// The language server's work. It runs in processes of its own, so that no program can block or end the server.
import { readdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Progress } from "@allways/engine";
import { counted, failureMessage, plain, type TestResult } from "@allways/report";
import { check } from "../api.ts";
import { type DeclaredCheck, declaredChecks } from "../declared/checks.ts";
import { runCheck, searchFor } from "../declared/run.ts";
import { extensionOf, languageOf } from "../languages.ts";
import type { Settings } from "../options/types.ts";
import { readSource, setUnsavedTexts, sourceExists } from "../program/sources.ts";
import { errorMark, violationMarks, warningMark } from "./marks.ts";
import type { Analysis, FromJobProcess, Job, Mark, Outcome, ToJobProcess } from "./protocol.ts";

/** These load a program and its properties, and search next to nothing. */
const LOAD_ONLY: Settings = { maxDepth: 0, maxSeconds: 1, workers: 1, por: false, symmetry: false };
const MEMBER_EXTENSIONS = [".sml", ".sig", ".fun"];
const PROJECT_EXTENSIONS = [".cm", ".mlb"];

/** A file of Standard ML seldom loads without its project, which is looked for in its folder and the one above. */
function projectOf(file: string): string | undefined {
  if (!MEMBER_EXTENSIONS.includes(extensionOf(file))) return undefined;
  for (const folder of [dirname(file), dirname(dirname(file))]) {
    try {
      const projects = readdirSync(folder).filter((name) => PROJECT_EXTENSIONS.includes(extensionOf(name)));
      const listsFile = (path: string): boolean =>
        readSource(path)
          .text.split(/[\s/"]/)
          .includes(basename(file));
      const project = projects.map((name) => join(folder, name)).find(listsFile);
      if (project) return project;
    } catch {
      // A folder or a project that can't be read is no help.
    }
  }
  return undefined;
}

/** A program that declares no check has the one that `allways check FILE` makes. */
function defaultCheck(file: string): DeclaredCheck {
  return {
    name: "check",
    span: { file, line: 1, column: 1 },
    command: "check",
    files: [projectOf(file) ?? file],
    settings: {},
    expectation: { verdict: "verified" },
    expected: "verified",
  };
}

function checksIn(file: string): { checks: DeclaredCheck[]; areDeclared: boolean } {
  const checks = declaredChecks(readSource(file));
  if (checks.length > 0 || !languageOf(file)) return { checks, areDeclared: true };
  return { checks: [defaultCheck(file)], areDeclared: false };
}

async function loadMarks(declared: DeclaredCheck, isDeclared: boolean): Promise<Mark[]> {
  const directive = { file: declared.span.file, line: declared.span.line };
  try {
    const { command, files, settings } = declared;
    const { seed, runs, deepen, ...rest } = settings;
    const options = { ...rest, ...LOAD_ONLY };
    const { warnings } = await (command === "refines" ? searchFor(declared, options) : check(files, options));
    // Those with no place are about the search.
    return warnings.filter(({ line }) => line !== undefined).map((warning) => warningMark(warning, directive));
  } catch (error) {
    const mark = errorMark(error, directive);
    // What is wrong with a file as a whole, such as having no main, is no fault in a module.
    const isAboutWhole = mark.code === "invalid" && mark.line === 1 && (mark.column ?? 1) === 1;
    return [isAboutWhole && !isDeclared ? { ...mark, severity: "information" } : mark];
  }
}

/** A fault in another file is also told where this one leads to it. */
function seenFrom(file: string, line: number, mark: Mark): Mark[] {
  if (mark.file === file) return [mark];
  if (mark.severity !== "error") return [];
  const message = `${plain(basename(mark.file))}:${mark.line}: ${mark.message}`;
  return [{ file, line, severity: "error", code: mark.code, message, related: [mark] }];
}

async function analyse(file: string): Promise<Analysis> {
  const marks: Mark[] = [];
  let found = { checks: languageOf(file) ? [defaultCheck(file)] : [], areDeclared: false };
  try {
    found = checksIn(file);
  } catch (error) {
    marks.push(errorMark(error, { file, line: 1 }));
  }
  const checks = marks.length > 0 ? [] : found.checks.map(({ name, span }) => ({ name, line: span.line }));
  // The checks beside a program say how to load it, as with an --entry.
  const beside = !found.areDeclared && sourceExists(`${file}.checks`) ? besideOf(file) : [];
  for (const declared of beside.length > 0 ? beside : found.checks) {
    const own = await loadMarks(declared, found.areDeclared);
    const line = beside.length > 0 ? 1 : declared.span.line;
    marks.push(...own.flatMap((mark) => seenFrom(file, line, mark)));
    // A fault in the program itself would only be found again.
    if (own.some((mark) => mark.severity === "error" && mark.code === "syntax" && mark.column !== undefined)) break;
  }
  return { marks, checks };
}

function besideOf(file: string): DeclaredCheck[] {
  try {
    return declaredChecks(readSource(`${file}.checks`));
  } catch {
    return [];
  }
}

function summaryOf(result: TestResult): string {
  if (result.report === undefined) return "could not run";
  const { verdict, violation, states } = result.report.result;
  const expectation = result.passed ? (verdict === "verified" ? "" : " as expected") : `, expected ${result.expected}`;
  return `${verdict}${violation ? ` ${violation.kind}` : ""}${expectation} (${counted(states, "state")})`;
}

async function run(file: string, name: string, settings: Settings): Promise<Outcome> {
  const declared = checksIn(file).checks.find((candidate) => candidate.name === name);
  if (declared === undefined) throw new Error(`no check is named '${name}'`);
  const result = await runCheck(declared, settings);
  const { passed, report } = result;
  const { violation, warnings = [], verdict, assumptions } = report?.result ?? {};
  const directive = { file, line: declared.span.line };
  const summary = plain(summaryOf(result));
  const message = plain(`${name}: ${passed ? summary : failureMessage(result)}`);
  const hasRun = report && violation && violation.kind !== "sometimes";
  const { tracePage } = await import("@allways/report/formats");
  const lines = verdict === "verified" ? report?.coverage.filter(({ kind }) => kind === "line") : undefined;
  return {
    passed,
    summary,
    marks: [
      { ...directive, severity: passed ? "information" : "error", message },
      ...(hasRun
        ? (report.result.violations ?? [violation]).flatMap((each) => violationMarks(each, name, passed, directive))
        : []),
      ...warnings.map((warning) => warningMark(warning, directive)),
    ],
    lines: lines?.map(({ at, reached }) => ({ file: resolve(at.file), line: at.line, reached })) ?? [],
    files: [file, ...declared.files, ...(report?.sources ?? []).map((source) => resolve(source.file))],
    page: hasRun ? tracePage(violation, report.sources, assumptions) : undefined,
  };
}

async function answer({ file, documents, check: name }: Job, settings: Settings): Promise<Analysis | Outcome> {
  setUnsavedTexts(documents);
  if (name === undefined) return analyse(file);
  return run(file, name, settings).catch((error) => {
    const marks = [errorMark(error, { file, line: 1 })];
    return { passed: false, summary: "could not run", marks, lines: [], files: [file] };
  });
}

/** Does the jobs that the parent process sends, one at a time. */
export function serveJobs(): void {
  const stop = new AbortController();
  const tell = (message: FromJobProcess): unknown => process.connected && process.send?.(message);
  const onProgress = (progress: Progress): unknown => tell({ progress });
  process.on("disconnect", () => process.exit());
  process.on("message", async (message: ToJobProcess) => {
    if ("stop" in message) stop.abort();
    else tell({ answer: await answer(message.job, { signal: stop.signal, onProgress }) });
  });
}
