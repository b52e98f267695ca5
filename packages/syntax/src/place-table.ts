import { quote } from "./failure.ts";
import { type OptionText, refusePlace } from "./option-text.ts";
import {
  fileNamed,
  namesFile,
  nearestLine,
  type Place,
  type RangeEnd,
  refuseAmbiguousPlace,
  requirePlaceName,
  splitQualifiedPlace,
} from "./place.ts";
import { didYouMean } from "./spelling.ts";

/** A place that a property names. */
export interface WatchedPlace extends OptionText {
  readonly place: Place;
  /** The file that its lines are in, as written. Without one, it is the main file. */
  readonly qualifier?: string;
  /** An expression reads it. Otherwise only `--mutex` counts who is there. */
  isRead: boolean;
}

/** A statement as a place sees it. */
export interface Spot {
  readonly label?: string;
  /** The lines that mean this statement: its own, and its label's. */
  readonly lines: readonly number[];
  /** Absent for the main file. */
  readonly file?: string;
}

function entryFor(written: OptionText, isRead: boolean): WatchedPlace {
  return { ...written, ...splitQualifiedPlace(written), isRead };
}

/**
 * The places that properties name, by index. A compiler tells it of each statement and function, and learns which
 * places those are. Once all is compiled, it refuses a place that the program lacks or has in two modules.
 */
export class PlaceTable {
  readonly all: WatchedPlace[];
  readonly labels = new Set<string>();
  /** For each way to write a function's name, its fullest name in each module that has one. */
  private readonly functions = new Map<string, Map<string, string>>();
  /** By file, those on which a statement starts. */
  private readonly lines = new Map<string, Set<number>>();

  /** The arguments of `--mutex` keep their positions. */
  constructor(
    private readonly mainFile: string,
    mutexes: readonly string[] = [],
  ) {
    this.all = mutexes.map((text) => entryFor({ option: "--mutex", text }, false));
  }

  /** Returns the index of a place, which may be in quotes. */
  add(written: string, option: string, isRead: boolean = true): number {
    const text = written.replace(/^(['"])(.*)\1$/, "$2");
    let index = this.all.findIndex((known) => known.text === text);
    if (index < 0) index = this.all.push(entryFor({ option, text }, isRead)) - 1;
    this.all[index].isRead ||= isRead;
    return index;
  }

  /** Notes a statement, and gives the places that are just before it and the ranges that start and end there. */
  at({ label, lines, file = this.mainFile }: Spot): { points: number[]; starts: number[]; ends: number[] } {
    if (label !== undefined) this.labels.add(label);
    const known = this.lines.get(file) ?? new Set();
    this.lines.set(file, known);
    for (const line of lines) known.add(line);
    const isHere = (end: Place, qualifier: string | undefined): boolean => {
      if (end.kind !== "line") return end.kind === "name" && end.name === label;
      return (
        lines.includes(end.line) && (qualifier === undefined ? file === this.mainFile : namesFile(qualifier, file))
      );
    };
    return {
      points: this.where(({ place, qualifier }) => isHere(place, qualifier)),
      starts: this.where(({ place, qualifier }) => place.kind === "range" && isHere(place.from, qualifier)),
      ends: this.where(({ place, qualifier }) => place.kind === "range" && isHere(place.to, qualifier)),
    };
  }

  /** Notes a function, such as `["Node", "enter"]`, and gives the places that may mean it. */
  inside(path: readonly string[], module: string = ""): number[] {
    const parts = [...module.split(".").filter(Boolean), ...path];
    const names = parts.map((_, first) => parts.slice(first).join("."));
    for (const name of names) this.functions.set(name, (this.functions.get(name) ?? new Map()).set(module, names[0]));
    return this.where(({ place }) => "name" in place && names.includes(place.name));
  }

  /** The ranges between two lines that pass this test. */
  ranges(test: (from: number, to: number) => boolean): number[] {
    return this.where(({ place }) => {
      if (place.kind !== "range" || place.from.kind !== "line" || place.to.kind !== "line") return false;
      return test(place.from.line, place.to.line);
    });
  }

  /** Whether that place is one statement. A name that is both a label and a function means the label. */
  isPoint(index: number): boolean {
    const { place } = this.all[index];
    return place.kind === "line" || (place.kind === "name" && this.labels.has(place.name));
  }

  /** For a language with labels and functions. */
  check(): void {
    for (const [index, watched] of this.all.entries()) {
      const { place } = watched;
      const checkEnd = (end: RangeEnd): void => {
        if (end.kind === "name") requirePlaceName(watched, end.name, "label", this.labels);
        else this.checkLine(watched, end.line, "statement of a function or handler");
      };
      if (place.kind === "range") [place.from, place.to].forEach(checkEnd);
      else if (place.kind === "line") checkEnd(place);
      else if (!this.isPoint(index)) {
        const labels = place.kind === "name" ? this.labels : [];
        const what = place.kind === "name" ? "label or function" : "function";
        requirePlaceName(watched, place.name, what, new Set([...labels, ...this.functions.keys()]));
        const candidates = [...(this.functions.get(place.name)?.values() ?? [])];
        if (candidates.length > 1) refuseAmbiguousPlace(watched, place.name, candidates);
      }
    }
  }

  /** For a language with methods and no labels, where a range may end on any line. */
  checkUnlabelled(): void {
    for (const watched of this.all) {
      const { place } = watched;
      if ("name" in place) {
        if (this.functions.has(place.name)) continue;
        refusePlace(watched, `there is no method ${quote(place.name)}`, didYouMean(place.name, this.functions.keys()));
      }
      const start = place.kind === "range" ? place.from : place;
      if (start.kind !== "line" || (place.kind === "range" && place.to.kind !== "line")) {
        refusePlace(watched, "this language has no labels, so a range runs between line numbers");
      }
      this.checkLine(watched, start.line, "statement");
    }
  }

  refuse(index: number, message: string, hint?: string): never {
    refusePlace(this.all[index], message, hint);
  }

  private checkLine(watched: WatchedPlace, line: number, what: string): void {
    const { qualifier } = watched;
    const files = [...new Set([this.mainFile, ...this.lines.keys()])];
    const lines = this.lines.get(qualifier === undefined ? this.mainFile : fileNamed(watched, qualifier, files));
    if (!lines?.has(line)) refusePlace(watched, `no ${what} starts on line ${line}`, nearestLine(line, lines ?? []));
  }

  private where(test: (watched: WatchedPlace) => boolean): number[] {
    return this.all.flatMap((watched, index) => (test(watched) ? [index] : []));
  }
}
