import type { Report } from "@allways/engine";
import { coverageByFile, type FileCoverage, reachedCount } from "../story/coverage.ts";
import { groupBy, plain } from "../story/words.ts";

function record({ file, lines, branches, handlers, methods }: FileCoverage): string[] {
  // A function's name must be unique in its file, and a comma would end it.
  const functions = [...handlers, ...methods].map(({ kind, name = "", at, reached }) => ({
    name: `${kind}:${at.line} ${plain(name).replaceAll(",", ";")}`.trim(),
    line: at.line,
    reached,
  }));
  const sides = [...groupBy(branches, ({ at }) => at.line)].flatMap(([line, group]) =>
    group.map(({ reached }, index) => `BRDA:${line},0,${index},${Number(reached)}`),
  );
  return [
    "TN:",
    `SF:${plain(file)}`,
    ...functions.map(({ name, line }) => `FN:${line},${name}`),
    ...functions.map(({ name, reached }) => `FNDA:${Number(reached)},${name}`),
    `FNF:${functions.length}`,
    `FNH:${reachedCount(functions)}`,
    ...sides,
    `BRF:${branches.length}`,
    `BRH:${reachedCount(branches)}`,
    ...lines.map(({ line, reached }) => `DA:${line},${Number(reached)}`),
    `LF:${lines.length}`,
    `LH:${reachedCount(lines)}`,
    "end_of_record",
  ];
}

/** A tracefile in which handlers and methods are functions, and each count is 1 if some run gets there. */
export function lcov({ coverage }: Pick<Report<unknown>, "coverage">): string {
  return coverageByFile(coverage)
    .flatMap(record)
    .map((line) => `${line}\n`)
    .join("");
}
