import type { Report } from "@allways/engine";
import { groupBy } from "./words.ts";

export type Coverage = Report<unknown>["coverage"];

export interface FileCoverage {
  readonly file: string;
  /** In order. A line is reached if any statement on it is. */
  readonly lines: readonly { readonly line: number; readonly reached: boolean }[];
  readonly branches: Coverage;
  readonly handlers: Coverage;
  readonly methods: Coverage;
  readonly labels: Coverage;
}

export function coverageByFile(coverage: Coverage): FileCoverage[] {
  return [...groupBy(coverage, ({ at }) => at.file)].map(([file, unsorted]) => {
    const points = unsorted.toSorted((one, other) => one.at.line - other.at.line);
    const ofKind = (kind: Coverage[number]["kind"]): Coverage => points.filter((point) => point.kind === kind);
    const lines = [...groupBy(ofKind("line"), ({ at }) => at.line)].map(([line, statements]) => ({
      line,
      reached: statements.some(({ reached }) => reached),
    }));
    const [branches, handlers, methods, labels] = (["branch", "handler", "method", "label"] as const).map(ofKind);
    return { file, lines, branches, handlers, methods, labels };
  });
}

export function reachedCount(points: readonly { readonly reached: boolean }[]): number {
  return points.filter(({ reached }) => reached).length;
}
