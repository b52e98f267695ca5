import type { Report } from "@allways/engine";
import { coverageByFile, type FileCoverage, reachedCount } from "../story/coverage.ts";
import { SourceLines } from "../story/sources.ts";
import { clip, groupBy, plain } from "../story/words.ts";
import { Layout, paragraphs, type TextOptions } from "./layout.ts";

const WIDEST_REASON = 32;

function totals({ lines, branches, handlers, methods, labels }: FileCoverage): string {
  return Object.entries({ lines, branches, handlers, methods, labels })
    .filter(([, points]) => points.length > 0)
    .map(([noun, points]) => `${reachedCount(points)} of ${points.length} ${noun}`)
    .join(", ");
}

/** For each line with something unreached, what that is. */
function unreached({ lines, branches, handlers, methods, labels }: FileCoverage): { line: number; reason: string }[] {
  const deadLines = new Set(lines.filter(({ reached }) => !reached).map(({ line }) => line));
  const missed = [...handlers, ...methods, ...labels, ...branches.filter(({ at }) => !deadLines.has(at.line))]
    .filter(({ reached }) => !reached)
    .map(({ kind, name, at }) => ({
      line: at.line,
      reason: kind === "branch" && name !== undefined ? `branch ${name}` : kind,
    }));
  const reasons = groupBy(missed, ({ line }) => line);
  return [...new Set([...deadLines, ...reasons.keys()])]
    .sort((one, other) => one - other)
    .map((line) => ({
      line,
      reason: [...new Set(reasons.get(line)?.map(({ reason }) => reason) ?? ["line"])].join(", "),
    }));
}

/** What the runs reached in each file, and each line, handler and branch that they did not. */
export function coverageText(report: Pick<Report<unknown>, "sources" | "coverage">, options: TextOptions = {}): string {
  const layout = new Layout(options);
  const sources = new SourceLines(report.sources);
  const blocks = coverageByFile(report.coverage).map((coverage) => {
    const { file } = coverage;
    const rows = unreached(coverage).map(({ line, reason }) => ({ line, reason: clip(plain(reason), WIDEST_REASON) }));
    const reasonWidth = rows.reduce((width, { reason }) => Math.max(width, reason.length), 0);
    const numberWidth = String(rows.at(-1)?.line).length;
    return [
      `${layout.paint(`coverage of ${file}:`, "strong")} ${totals(coverage)}`,
      ...rows.map(({ line, reason }) => {
        const label = `  unreached ${reason.padEnd(reasonWidth)}`;
        const code = `${String(line).padStart(numberWidth)} | ${plain(sources.at({ file, line }))}`;
        return `${layout.paint(label, "alert")}  ${clip(code, Math.max(layout.width - label.length - 2, WIDEST_REASON))}`;
      }),
    ];
  });
  return blocks.length > 0 ? paragraphs(...blocks) : "coverage: the program has no lines to reach\n";
}
