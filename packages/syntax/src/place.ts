import { quote } from "./failure.ts";
import { refusePlace } from "./option-text.ts";

/** A bare name means the label if there is one, and else the function. `name()` is always the function. */
export type PlacePoint =
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "function"; readonly name: string }
  | { readonly kind: "line"; readonly line: number };

/** An end of a range. A name there is a label. */
export type RangeEnd = Exclude<PlacePoint, { kind: "function" }>;

export type Place = PlacePoint | { readonly kind: "range"; readonly from: RangeEnd; readonly to: RangeEnd };

const NAME = /^([^\s\d().][^\s().]*(?:\.[^\s().]+)*)\s*(\(\s*\))?$/;

/** Reads a PLACE. `option` is where it was given, such as `--mutex`: a diagnostic has it for a file name. */
export function parsePlace(text: string, option: string): Place {
  function fail(message: string): never {
    const hint = "a place is a label, a function's name, name(), a line number, or FROM..TO of labels or lines";
    refusePlace({ option, text }, message, hint);
  }

  function point(part: string): PlacePoint {
    if (/^\d+$/.test(part)) return Number(part) > 0 ? { kind: "line", line: Number(part) } : fail("lines count from 1");
    const [, name, call] = NAME.exec(part) ?? fail(`${quote(text)} is not a place`);
    return { kind: call ? "function" : "name", name };
  }

  function rangeEnd(part: string): RangeEnd {
    const end = point(part);
    return end.kind === "function" ? fail(`a range runs between labels or lines, and ${quote(part)} is neither`) : end;
  }

  const parts = text.split("..").map((part) => part.trim());
  if (parts.length > 2) fail(`${quote(text)} has more than two ends`);
  if (parts.length === 1) return point(parts[0]);
  const [from, to] = parts.map(rangeEnd);
  if (parts[0] === parts[1]) fail(`the range ${quote(text)} ends where it starts, so no process is ever in it`);
  return { kind: "range", from, to };
}

/** The hint for a line that is no place, given those that are. */
export function nearestLine(line: number, lines: Iterable<number>): string | undefined {
  const [nearest] = [...lines].sort((a, b) => Math.abs(a - line) - Math.abs(b - line) || b - a);
  return nearest === undefined ? undefined : `the nearest one is on line ${nearest}`;
}
