import { button, finding, html, placeText } from "@allways/report/browser";
import { type Diagnostic, DiagnosticError, type Span } from "@allways/syntax";
import type { Problem } from "./editor.ts";

/** Says why the program or the options can't be used. */
export class ProblemBox {
  readonly element = Object.assign(html("div", "problem"), { role: "alert" });

  constructor(private readonly goTo: (span: Span) => void) {}

  clear(): void {
    this.element.replaceChildren();
  }

  /** Returns the problem as the editor marks it. */
  show(error: unknown): Problem {
    const { message, hint, span }: Omit<Diagnostic, "code"> =
      error instanceof DiagnosticError ? error.diagnostic : { message: String(error) };
    this.element.replaceChildren(
      html("p", "", html("span", "verdict", "error"), span && this.placeOf(span), " ", message),
      ...(hint ? [finding("hint", hint)] : []),
    );
    return { ...span, severity: "error", message: hint ? `${message}\nhint: ${hint}` : message };
  }

  private placeOf(span: Span): HTMLElement {
    const isInOption = span.file.startsWith("--");
    return isInOption ? html("code", "", span.file) : button("link", placeText(span), () => this.goTo(span));
  }
}
