import { lookalikeHint, quote } from "./failure.ts";
import { type OptionText, refusePlace } from "./option-text.ts";
import { didYouMean } from "./spelling.ts";

/** A bare name means the label if there is one, and else the function. `name()` is always the function. */
export type PlacePoint =
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "function"; readonly name: string }
  | { readonly kind: "line"; readonly line: number };

/** An end of a range. A name there is a label. */
export type RangeEnd = Exclude<PlacePoint, { kind: "function" }>;

export type Place = PlacePoint | { readonly kind: "range"; readonly from: RangeEnd; readonly to: RangeEnd };

const NAME = /^(?!.*[\u2018-\u201f])([^\s\d().][^\s().]*(?:\.[^\s().]+)*)\s*(\(\s*\))?$/;

/** Reads a PLACE. `option` is where it was given, such as `--mutex`: a diagnostic has it for a file name. */
export function parsePlace(text: string, option: string): Place {
  function fail(message: string): never {
    const hint = "a place is a label, a function's name, name(), a line number, or FROM..TO of labels or lines";
    refusePlace({ option, text }, message, lookalikeHint(text) ?? hint);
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

/** Reads a PLACE whose lines may be qualified by a file, as in `node.da:27` or `lib/node.da:3..9`. */
export function splitQualifiedPlace({ text, option }: OptionText): { qualifier?: string; place: Place } {
  const [, qualifier, rest = text] = /^(.+\.\w+):(\d.*)$/.exec(text) ?? [];
  return { qualifier, place: parsePlace(rest, option) };
}

/** A qualifier is a whole path, or the last parts of one. */
export function namesFile(qualifier: string, file: string): boolean {
  return `/${file.replaceAll("\\", "/")}`.endsWith(`/${qualifier.replaceAll("\\", "/")}`) || file === qualifier;
}

/** The one of `files` that a qualifier names. */
export function fileNamed(written: OptionText, qualifier: string, files: readonly string[]): string {
  const candidates = files.filter((file) => namesFile(qualifier, file));
  if (candidates.length === 0) refusePlace(written, `${quote(qualifier)} is not a file of the program`);
  if (candidates.length > 1) refuseAmbiguousPlace(written, qualifier, candidates);
  return candidates[0];
}

/** For when the program's files are known. `file` is absent if the place names none. */
export function parseQualifiedPlace(written: OptionText, files: readonly string[]): { file?: string; place: Place } {
  const { qualifier, place } = splitQualifiedPlace(written);
  const isWhole = qualifier === undefined || files.includes(qualifier);
  return { file: isWhole ? qualifier : fileNamed(written, qualifier, files), place };
}

export function refuseAmbiguousPlace(written: OptionText, name: string, candidates: readonly string[]): never {
  refusePlace(written, `${quote(name)} could mean ${candidates.join(" or ")}`, "write one of those");
}

const MOST_NAMES_LISTED = 12;

/** Refuses a name that is not among `known`. `what` is such as "label or function". */
export function requirePlaceName(written: OptionText, name: string, what: string, known: ReadonlySet<string>): void {
  if (known.has(name)) return;
  const listed = [...known].filter((each) => !each.includes(".")).slice(0, MOST_NAMES_LISTED);
  const hint = didYouMean(name, known) ?? (listed.length > 0 ? `the program has ${listed.join(", ")}` : undefined);
  refusePlace(written, `there is no ${what} named ${quote(name)}`, hint);
}

/** The hint for a line that is no place, given those that are. */
export function nearestLine(line: number, lines: Iterable<number>): string | undefined {
  const [nearest] = [...lines].sort((a, b) => Math.abs(a - line) - Math.abs(b - line) || b - a);
  return nearest === undefined ? undefined : `the nearest one is on line ${nearest}`;
}
