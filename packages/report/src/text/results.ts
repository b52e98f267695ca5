import type { CheckResult, Outcome, OutcomesResult, ReplayResult, Report, Summary } from "@allways/engine";
import { counted } from "../story/words.ts";
import { counterexample, violationHeadline } from "./counterexample.ts";
import { Layout, paragraphs, type TextOptions } from "./layout.ts";
import { coveredLines, gapLines, incompleteLines, searchFacts, warningLines } from "./summary.ts";

/** The result of `check`, `hunt`, `simulate` or `refines`. */
export function checkText({ result, sources }: Report<CheckResult>, options: TextOptions = {}): string {
  const layout = new Layout(options);
  const { violation } = result;
  // That a property checks less than it seems to is moot once it has failed.
  const isMoot = (message: string): boolean => message.startsWith(`${violation?.property} checks only`);
  const warnings = warningLines(
    result.warnings.filter(({ message }) => !isMoot(message)),
    layout,
  );
  if (violation !== undefined) {
    // A run that fails is a proof, however the search that found it went.
    const reductions = result.reductions.filter(({ ran }) => ran);
    const summary = violation.kind === "sometimes" ? result : { ...result, missChance: 0, reductions };
    const { violations = [violation] } = result;
    const heading = (index: number): string[] =>
      violations.length > 1 ? [layout.paint(`── failure ${index + 1} of ${violations.length} ──`, "bad")] : [];
    // A search that was to find every failure must say if it could not.
    const isCutShort = result.violations !== undefined && result.gaps.length > 0;
    return paragraphs(
      ...violations.flatMap((each, index) => [
        [...heading(index), ...violationHeadline(each, sources, layout)],
        ...counterexample(each, sources, layout),
      ]),
      isCutShort ? [layout.paint("There may be more failures:", "strong"), ...gapLines(result, layout)] : [],
      warnings,
      searchFacts(summary, [], layout),
    );
  }
  const verdict =
    result.verdict === "verified"
      ? [`${layout.paint("verified:", "good")} ${layout.paint("all properties hold, in every run", "strong")}`]
      : incompleteLines("nothing failed, but not every run was covered", result, layout);
  return paragraphs(
    [...verdict, ...coveredLines(result.covered, layout), ...searchFacts(result, result.properties, layout)],
    warnings,
  );
}

function outcomeLines({ end, output, message }: Outcome, index: number, layout: Layout): string[] {
  const reason = message === undefined ? "" : `: ${message}`;
  const silence = output.length === 0 ? layout.paint(" (prints nothing)", "faint") : "";
  return [
    `${index + 1}. ${layout.paint(end, end === "done" ? "good" : "bad")}${layout.paint(reason)}${silence}`,
    ...output.map(
      (line) =>
        `   ${layout.paint("|", "faint")} ${line
          .split("\t")
          .map((part) => layout.paint(part))
          .join("\t")}`,
    ),
  ];
}

export function outcomesText({ result }: Report<OutcomesResult>, options: TextOptions = {}): string {
  const layout = new Layout(options);
  const { outcomes, complete } = result;
  const count = counted(outcomes.length, "outcome");
  const lead = outcomes.length === 0 ? "no outcomes, as no run ends" : count;
  return paragraphs(
    complete
      ? [`${layout.paint("complete:", "good")} ${layout.paint(lead, "strong")}`]
      : incompleteLines(`${count} so far, and there may be more`, result, layout),
    outcomes.flatMap((outcome, index) => outcomeLines(outcome, index, layout)),
    warningLines(result.warnings, layout),
    searchFacts(result, [], layout),
  );
}

/** Its warnings are those of writing the trace. */
export function replayText(
  { result, sources }: Report<ReplayResult & Partial<Pick<Summary, "warnings">>>,
  options: TextOptions = {},
): string {
  const layout = new Layout(options);
  const { violation, mismatch } = result;
  const followed = counted(result.followed, "step");
  if (violation !== undefined) {
    return paragraphs(
      [...violationHeadline(violation, sources, layout), `  ${layout.paint("the saved run still fails", "faint")}`],
      ...counterexample(violation, sources, layout),
      warningLines(result.warnings ?? [], layout),
    );
  }
  if (result.verdict === "verified") {
    return paragraphs([
      `${layout.paint("verified:", "good")} ${layout.paint(`the saved run (${followed}) no longer fails`, "strong")}`,
      ...layout.labelled("hint:", ["that is one run only: use `allways check` to search them all"], "strong"),
    ]);
  }
  const lead = `the saved run no longer fits the program${mismatch === undefined ? "" : `, at step ${mismatch.step}`}`;
  return paragraphs([
    `${layout.paint("incomplete:", "alert")} ${layout.paint(lead, "strong")}`,
    ...layout.labelled("  because ", mismatch === undefined ? [] : [mismatch.message]),
    ...layout.labelled("  followed", [followed]),
    ...layout.labelled("hint:", ["use `allways check` to search today's program"], "strong"),
  ]);
}
