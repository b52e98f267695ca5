import { DiagnosticError } from "./diagnostic.ts";
import type { SourceText } from "./source.ts";

/** A property or a place as the user wrote it. A diagnostic has its option, such as `--mutex`, for a file name. */
export interface OptionText {
  readonly option: string;
  readonly text: string;
}

/** Runs work on the text of a property, so that a diagnostic can show that text. */
export function readingProperty<T>({ option, text }: OptionText, work: (source: SourceText) => T): T {
  const source = { file: option, text };
  try {
    return work(source);
  } catch (error) {
    if (!(error instanceof DiagnosticError) || error.diagnostic.source) throw error;
    throw new DiagnosticError({ ...error.diagnostic, source });
  }
}

export function refusePlace({ option, text }: OptionText, message: string, hint?: string): never {
  const span = { file: option, line: 1, column: 1, length: Math.max(1, text.length) };
  throw new DiagnosticError({ code: "property", message, span, hint, source: { file: option, text } });
}
