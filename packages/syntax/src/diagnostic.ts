import type { SourceText, Span } from "./source.ts";

/** Stable across releases; tests and docs refer to them. */
export type DiagnosticCode =
  "syntax" | "encoding" | "unknown-name" | "unsupported" | "invalid" | "limit" | "file" | "usage" | "property";

export interface Diagnostic {
  readonly code: DiagnosticCode;
  readonly message: string;
  /** The narrowest piece of source that is at fault. */
  readonly span?: Span;
  /** What the reader can do next. */
  readonly hint?: string;
  /** The text that `span` points into, when that is not a file: a property, for example. */
  readonly source?: SourceText;
}

/** Input that can't be read or is not supported. It ends a command with exit code 2, also during a search. */
export class DiagnosticError extends Error {
  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.message);
  }
}

export function refuse(code: DiagnosticCode, message: string, span?: Span, hint?: string): never {
  throw new DiagnosticError({ code, message, span, hint });
}
