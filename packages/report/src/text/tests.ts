import type { CheckResult, Report } from "@allways/engine";
import { counted, duration, placeText } from "../story/words.ts";
import { Layout, paragraphs, type TextOptions } from "./layout.ts";
import { checkText } from "./results.ts";

/** How one declared check went. */
export interface TestResult {
  readonly name: string;
  /** Where its directive stands. */
  readonly file: string;
  readonly line: number;
  /** The same check as a command line. */
  readonly command: string;
  /** As declared: "verified", "violated invariant". */
  readonly expected: string;
  readonly passed: boolean;
  readonly seconds: number;
  /** Absent if the check could not run, which `error` then explains. */
  readonly report?: Report<CheckResult>;
  readonly error?: {
    readonly message: string;
    readonly file?: string;
    readonly line?: number;
    readonly column?: number;
    readonly hint?: string;
  };
}

function actual({ report }: TestResult): string {
  if (report === undefined) return "an error";
  const { verdict, violation } = report.result;
  return violation === undefined ? verdict : `${verdict} ${violation.kind}`;
}

/** Where to mark a failure: at the line at fault, or at the directive if that line is in an option or unknown. */
export function failurePlace(result: TestResult): { file?: string; line?: number; column?: number } {
  const inFile = [result.error, result.report?.result.violation].find(
    (place) => place?.line !== undefined && !place.file?.startsWith("--"),
  );
  return inFile ?? result;
}

/** Why the check failed, in a line. */
export function failureMessage(result: TestResult): string {
  const { error, report } = result;
  const reason = error?.message ?? report?.result.violation?.message ?? report?.result.gaps[0]?.message;
  return `expected ${result.expected}, got ${actual(result)}${reason === undefined ? "" : `: ${reason}`}`;
}

/** The evidence for a failure, and how to see it again. */
export function failureDetails({ report, error, command }: TestResult, options: TextOptions = {}): string {
  const layout = new Layout(options);
  const again = paragraphs([`${layout.paint("to run it again:", "faint")} ${layout.paint(command)}`]);
  if (error === undefined) return report === undefined ? again : `${checkText(report, options)}\n${again}`;
  const place = error.file === undefined ? "" : `${placeText(error)}: `;
  const lines = [
    `${layout.paint(place)}${layout.paint("error:", "bad")} ${layout.paint(error.message)}`,
    ...layout.labelled("hint:", error.hint === undefined ? [] : [error.hint], "strong"),
  ];
  return `${paragraphs(lines)}\n${again}`;
}

export function testLine(result: TestResult, options: TextOptions = {}): string {
  const layout = new Layout(options);
  const mark = result.passed ? layout.paint("ok  ", "good") : layout.paint("FAIL", "bad");
  const verdict = result.passed ? actual(result) : `expected ${result.expected}, got ${actual(result)}`;
  const size = result.report === undefined ? "" : `${counted(result.report.result.states, "state")}, `;
  const cost = layout.paint(`(${size}${duration(result.seconds)})`, "faint");
  return paragraphs([`${mark} ${layout.paint(`${result.file} › ${result.name}: ${verdict}`)} ${cost}`]);
}

/** Each failure in full, then the totals. */
export function testSummary(results: readonly TestResult[], options: TextOptions = {}): string {
  const layout = new Layout(options);
  if (results.length === 0) {
    return paragraphs([
      layout.paint("no checks found", "bad"),
      ...layout.labelled("hint:", ["declare one in a comment of the spec: `allways check NAME: OPTIONS`"], "strong"),
    ]);
  }
  const failures = results.filter(({ passed }) => !passed);
  const details = failures.map((result) => {
    const heading = `── FAIL ${placeText(result)} › ${result.name}: expected ${result.expected} ──`;
    return `${paragraphs([layout.paint(heading, "bad")])}\n${failureDetails(result, options)}`;
  });
  const checks = counted(results.length, "check");
  const total =
    failures.length === 0
      ? layout.paint(`${checks} passed`, "good")
      : layout.paint(`${failures.length < results.length ? `${failures.length} of ` : ""}${checks} failed`, "bad");
  const seconds = results.reduce((sum, result) => sum + result.seconds, 0);
  return ["", ...details, `${total} in ${duration(seconds)}\n`].join("\n");
}
