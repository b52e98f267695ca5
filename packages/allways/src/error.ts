import { PropertyError } from "@allways/engine";
import type { Source } from "@allways/kernel";
import { type Diagnostic, type DiagnosticCode, DiagnosticError } from "@allways/syntax";

/** Input that can't be read or is not supported: what the command line reports with exit code 2. */
export class AllwaysError extends Error {
  override readonly name = "AllwaysError";
  readonly code: DiagnosticCode;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** What the reader can do next. */
  readonly hint?: string;
  /** @internal */
  readonly diagnostic!: Diagnostic;

  /** @internal */
  constructor(diagnostic: Diagnostic) {
    const { code, message, span, hint } = diagnostic;
    super(span ? `${span.file}:${span.line}:${span.column}: ${message}` : message);
    this.code = code;
    this.file = span?.file;
    this.line = span?.line;
    this.column = span?.column;
    this.hint = hint;
    // Not enumerable, or a test runner would print the whole source with the error.
    Object.defineProperty(this, "diagnostic", { value: diagnostic });
  }
}

/** The fault in the user's input that `error` stands for, if it stands for one. */
export function diagnosticOf(error: unknown, sources: readonly Source[] = []): Diagnostic | undefined {
  if (error instanceof AllwaysError) return error.diagnostic;
  if (error instanceof DiagnosticError) {
    const { diagnostic } = error;
    return { ...diagnostic, source: diagnostic.source ?? sources.find(({ file }) => file === diagnostic.span?.file) };
  }
  if (error instanceof PropertyError) {
    const { message, option: file, text, column, cause } = error;
    if (cause !== undefined) {
      const inner = diagnosticOf(cause, sources);
      if (inner?.span?.file !== file || inner.span.line > 1 || text.includes("\n")) return inner;
      return { ...inner, span: { ...inner.span, column: column + inner.span.column - 1 }, source: { file, text } };
    }
    return { code: "property", message, span: { file, line: 1, column }, source: { file, text } };
  }
  if (error instanceof RangeError && error.message.includes("call stack")) {
    const hint = "split up its longest expression or its most deeply nested value";
    return { code: "limit", message: `${sources[0]?.file ?? "the input"} nests too deeply to check`, hint };
  }
  return undefined;
}

export interface ErrorFields extends Pick<AllwaysError, "message" | "file" | "line" | "column" | "hint"> {
  readonly code: DiagnosticCode | "internal";
}

/** Any error as `--json` gives it. */
export function errorFields(error: unknown): ErrorFields {
  const diagnostic = diagnosticOf(error);
  if (!diagnostic) {
    const message = `internal error: ${error instanceof Error ? error.message : error}`;
    return { message, code: "internal", hint: "this is a bug in allways; ALLWAYS_DEBUG=1 shows where" };
  }
  const { code, message, span, hint } = diagnostic;
  return { message, file: span?.file, line: span?.line, column: span?.column, code, hint };
}
