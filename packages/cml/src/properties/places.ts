import type { PointList } from "@allways/kernel";
import { didYouMean, nearestLine, type OptionText, parsePlace, quote, refusePlace } from "@allways/syntax";
import { type Lambda, reachableFrom } from "../compile/core.ts";
import type { Unit } from "../compile/unit.ts";
import type { Code } from "../machine/code.ts";
import type { Line, Place } from "../machine/places.ts";

export interface PlaceContext {
  readonly unit: Unit;
  readonly codes: ReadonlyMap<Lambda, Code>;
  readonly points: PointList;
  /** In the order given. */
  readonly files: readonly string[];
}

function functionPlace(name: string, written: OptionText, { codes, points }: PlaceContext): Place {
  const all = [...codes].filter(([, code]) => !code.isLibrary);
  const named = all.filter(([lambda]) => lambda.placeNames.includes(name));
  if (named.length === 0) {
    refusePlace(
      written,
      `there is no function called ${quote(name)}`,
      didYouMean(
        name,
        all.flatMap(([lambda]) => lambda.placeNames),
      ),
    );
  }
  for (const [lambda, code] of named) {
    const callers = all.filter(([other]) => reachableFrom(other).has(lambda));
    code.loopsThrough = new Set([code, ...callers.map(([, caller]) => caller)]);
    points.warnIfUnreached(lambda.at, `no run calls ${quote(name)}`);
  }
  return { kind: "function", codes: new Set(named.map(([, code]) => code)) };
}

/** A line is one of the last file, unless the place starts with `FILE:`. */
export function resolvePlace(written: OptionText, context: PlaceContext): Place {
  const { files, points } = context;
  const [, prefix, rest = written.text] = /^(.+\.\w+):(\d.*)$/.exec(written.text) ?? [];
  const file = prefix ? files.find((path) => path === prefix || path.endsWith(`/${prefix}`)) : files[files.length - 1];
  if (file === undefined) refusePlace(written, `${quote(prefix)} is not a file of the program`);
  const place = parsePlace(rest, written.option);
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
  return place.kind === "line" ? { kind: "line", line: lineOf(place) } : functionPlace(place.name, written, context);
}
