import type { Source } from "@allways/kernel";
import type { Diagnostic, Span } from "@allways/syntax";
import { codeFrameColumns } from "@babel/code-frame";
import { SourceLines } from "../story/sources.ts";
import { clip, placeText, plain } from "../story/words.ts";
import { Layout, paragraphs, type TextOptions } from "./layout.ts";

const GUTTER_ROOM = 10;
const LONGEST_MESSAGE = 1000;

function displayed(text: string): string {
  return plain(text.replaceAll("\t", "    "));
}

/** The line with carets under the span. Of a line too long for the terminal, the part around the span. */
function codeFrame(text: string, { line, column, length = 1 }: Span, layout: Layout): string[] {
  const room = layout.width - GUTTER_ROOM;
  let before = displayed(text.slice(0, column - 1));
  const marked = clip(displayed(text.slice(column - 1, column - 1 + length)), room);
  const after = displayed(text.slice(column - 1 + length));
  if (before.length + marked.length >= room && before.length > room / 2) before = `…${before.slice(-room / 2)}`;
  const start = { line, column: before.length + 1 };
  const end = { line, column: start.column + Math.max(1, Math.min(marked.length, room - before.length)) };
  const options = { linesAbove: 0, linesBelow: 0, startLine: line };
  const frame = codeFrameColumns(clip(before + marked + after, room), { start, end }, options);
  // The first two columns only point at the line, and there is just one.
  const [code, carets] = frame.split("\n").map((row) => row.slice(2));
  return [code, carets.replace(/\^+/, (marks) => layout.paint(marks, "bad"))];
}

export function diagnosticText(diagnostic: Diagnostic, sources: readonly Source[], options: TextOptions = {}): string {
  const layout = new Layout(options);
  const { code, message, span, hint, source } = diagnostic;
  const place = span === undefined ? "" : `${layout.paint(`${placeText(span)}:`, "strong")} `;
  const lines = [`${place}${layout.paint(`error[${code}]:`, "bad")} ${layout.paint(clip(message, LONGEST_MESSAGE))}`];
  if (span !== undefined) {
    const text = new SourceLines(source === undefined ? sources : [source, ...sources]).of(span.file)[span.line - 1];
    if (text !== undefined) lines.push(...codeFrame(text, span, layout));
  }
  if (hint !== undefined) lines.push(`${layout.paint("hint:", "strong")} ${layout.paint(clip(hint, LONGEST_MESSAGE))}`);
  return paragraphs(lines);
}
