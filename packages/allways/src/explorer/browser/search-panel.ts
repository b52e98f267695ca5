import type { CheckResult, Violation } from "@allways/engine";
import { counted, progressLine } from "@allways/report";
import { button, type Child, duration, finding, html, placeText } from "@allways/report/browser";
import type { Methods } from "../data.ts";
import { Checker } from "./checker.ts";

/** A search that has not heeded Stop after this long is ended. */
const GRACE_MILLISECONDS = 8000;

function resultParts(result: CheckResult, isFromStart: boolean, show: (violation: Violation) => void): Child[] {
  const { verdict, violation, violations = violation ? [violation] : [], gaps, growth, warnings } = result;
  const badge = (): HTMLElement => html("span", `verdict ${verdict}`, verdict);
  const runs = isFromStart ? "every run" : "every run from that state";
  const lead =
    verdict === "verified" ? `All properties hold, in ${runs}.` : `Nothing failed, but not ${runs} was covered.`;
  const failures = violations.flatMap((each) => [
    html("p", "", badge(), each.message),
    each.kind === "sometimes"
      ? undefined
      : button("primary", `Step into it (${counted(each.trace.length, "step")})`, () => show(each)),
  ]);
  const withHint = (text: string, hint?: string): string => (hint === undefined ? text : `${text} (hint: ${hint})`);
  const placed = (remark: { message: string; file?: string }): string =>
    [placeText(remark), remark.message].filter(Boolean).join(": ");
  const facts = [
    ...(violation ? [] : gaps).map((gap) => finding("because", withHint(placed(gap), gap.hint))),
    ...(result.covered === undefined ? [] : [finding("covered", result.covered)]),
    ...growth.map(({ what, hint }) => finding("growing", withHint(what, hint))),
  ];
  const doubts = warnings.map((warning) => finding("warning", withHint(placed(warning), warning.hint)));
  const size = `${counted(result.states, "state")}, ${counted(result.transitions, "transition")}, in ${duration(result.seconds)}`;
  const details = [
    finding("checked", result.properties.join("; ")),
    finding("assumed", result.assumptions.join("; ") || "nothing"),
  ];
  return [
    ...(violation ? failures : [html("p", "", badge(), lead)]),
    ...facts,
    ...(violation ? [] : doubts),
    html("details", "faint", html("summary", "searched", size), ...details, ...(violation ? doubts : [])),
  ];
}

/** A search in a worker of its own: its progress, and then its result. */
export class SearchPanel {
  readonly element = html("div", "result");
  private checker?: Checker;

  constructor(
    private readonly scriptUrl: string,
    private readonly show: (violation: Violation) => void,
  ) {
    this.element.role = "status";
  }

  async run(request: Parameters<Methods["search"]>[0]): Promise<void> {
    this.clear();
    const progress = html("p", "faint progress", "searching…");
    const checker = new Checker(this.scriptUrl, (now) => progress.replaceChildren(progressLine(now)));
    const stop = button("", "Stop", () => {
      stop.disabled = true;
      checker.interrupt();
      setTimeout(() => checker.close(), GRACE_MILLISECONDS);
    });
    this.checker = checker;
    this.element.append(progress, stop);
    try {
      const result = await checker.call("search", request);
      const close = button("close", "×", () => this.clear(), "Close the result");
      this.element.replaceChildren(
        html("div", "", close, ...resultParts(result, request.from === undefined, this.show)),
      );
    } catch (error) {
      if (this.checker === checker) this.clear();
      throw error;
    } finally {
      checker.close();
    }
  }

  /** A result is about one text, so it goes when that changes. */
  clear(): void {
    this.checker?.close();
    this.element.replaceChildren();
  }
}
