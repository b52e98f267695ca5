import type { PointList } from "@allways/kernel";
import { didYouMean, nearestLine, type OptionText, parseQualifiedPlace, quote, refusePlace } from "@allways/syntax";
import { type Lambda, pathOf } from "../compile/core.ts";
import type { Unit } from "../compile/unit.ts";
import type { Code } from "../machine/code.ts";
import type { Loops } from "../machine/loops.ts";
import type { Line, Place } from "../machine/places.ts";

export interface PlaceContext {
  readonly unit: Unit;
  readonly codes: ReadonlyMap<Lambda, Code>;
  readonly loops: Loops;
  readonly points: PointList;
  /** In the order given. */
  readonly files: readonly string[];
}

/** The functions of this name. Their frames stay on the stack through a tail call, unless it can lead back to them. */
export function functionsCalled(name: string, written: OptionText, { codes, loops, points }: PlaceContext): Set<Code> {
  const all = [...codes].filter(([, code]) => !code.isLibrary);
  const named = all.filter(
    ([lambda]) =>
      lambda.placeNames.includes(name) || (lambda.placeNames.length > 0 && `.${pathOf(lambda)}`.endsWith(`.${name}`)),
  );
  if (named.length === 0) {
    const known = all.flatMap(([lambda]) => lambda.placeNames);
    refusePlace(written, `there is no function called ${quote(name)}`, didYouMean(name, known));
  }
  for (const [lambda, code] of named) {
    code.loopsThrough = loops.leadingTo(code).add(code);
    points.warnIfUnreached(lambda.at, `no run calls ${quote(name)}`);
  }
  return new Set(named.map(([, code]) => code));
}

/** A line is one of the last file, unless the place starts with `FILE:`. */
export function resolvePlace(written: OptionText, context: PlaceContext): Place {
  const { files, points } = context;
  const { file = files[files.length - 1], place } = parseQualifiedPlace(written, files);
  const lineOf = (end: { readonly line: number } | { readonly name: string }): Line => {
    if ("name" in end) refusePlace(written, "ML has no labels, so a range runs from one line number to another");
    const lines = points.lines(file);
    if (!lines.has(end.line)) {
      refusePlace(written, `no expression starts on line ${end.line} of ${file}`, nearestLine(end.line, lines));
    }
    points.warnIfUnreached({ file, line: end.line }, `no run reaches line ${end.line}`);
    return { file, line: end.line };
  };
  if (place.kind === "range") return { kind: "range", from: lineOf(place.from), to: lineOf(place.to) };
  if (place.kind === "line") return { kind: "line", line: lineOf(place) };
  return { kind: "function", codes: functionsCalled(place.name, written, context) };
}
