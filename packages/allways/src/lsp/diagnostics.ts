import { pathToFileURL } from "node:url";
import { type Diagnostic, DiagnosticSeverity, DiagnosticTag, Range } from "vscode-languageserver/node";
import type { Mark, Outcome } from "./protocol.ts";

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  information: DiagnosticSeverity.Information,
  unreached: DiagnosticSeverity.Hint,
};
/** An editor cuts a range off at the end of its line. */
const END_OF_LINE = 10_000;

/** `text` is the line's, if it is known. A mark with no column covers the line but for its indentation. */
export function rangeOf({ line, column, length = 1 }: Pick<Mark, "line" | "column" | "length">, text?: string): Range {
  const start = column === undefined ? Math.max(0, text?.search(/\S/) ?? 0) : column - 1;
  const end = column === undefined ? (text?.trimEnd().length ?? END_OF_LINE) : start + length;
  return Range.create(line - 1, start, line - 1, end);
}

/** The lines that every complete search has left unreached. */
export function unreachedMarks(outcomes: readonly Outcome[], file: string): Mark[] {
  const lines = outcomes.flatMap((outcome) => outcome.lines).filter((line) => line.file === file);
  const reached = new Set(lines.filter(({ reached }) => reached).map(({ line }) => line));
  return lines
    .filter(({ line }) => !reached.has(line))
    .map(({ line }) => ({ file, line, severity: "unreached", message: "no run reaches this line" }));
}

/** Several checks of one file often find the same thing, which is then said once. */
export function diagnosticsOf(marks: readonly Mark[], lineText: (line: number) => string | undefined): Diagnostic[] {
  const distinct = new Map(marks.map((mark) => [`${mark.line} ${mark.message}`, mark]));
  return [...distinct.values()].map((mark) => ({
    range: rangeOf(mark, lineText(mark.line)),
    severity: SEVERITIES[mark.severity],
    source: "allways",
    code: mark.code,
    message: mark.message,
    tags: mark.severity === "unreached" ? [DiagnosticTag.Unnecessary] : undefined,
    relatedInformation: mark.related?.map(({ file, line, message }) => ({
      location: { uri: pathToFileURL(file).href, range: rangeOf({ line }) },
      message,
    })),
  }));
}
