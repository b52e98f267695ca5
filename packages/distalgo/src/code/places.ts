import { didYouMean, nearestLine, type Place, parsePlace, type RangeEnd, refusePlace } from "@allways/syntax";

/** A place that the search looks at. Its position in the table is its position in `Process.marks`. */
export interface WatchedPlace {
  readonly text: string;
  readonly option: string;
  readonly place: Place;
  /** An expression reads it. Otherwise only `--mutex` counts who is there. */
  isRead: boolean;
}

/** A statement as a place sees it. */
export interface Spot {
  readonly label?: string;
  /** The lines of the main file that mean this statement: its own, and its label's. */
  readonly lines: readonly number[];
}

export class PlaceTable {
  readonly all: WatchedPlace[] = [];
  /** What the program has, so that a place that it lacks can be refused. */
  readonly labels = new Set<string>();
  readonly functions = new Set<string>();
  readonly lines = new Set<number>();
  private readonly successors = new Map<string, string>();
  private lastLabel: string | undefined;

  add(text: string, option: string, isRead: boolean): number {
    let index = this.all.findIndex((known) => known.text === text);
    if (index < 0) index = this.all.push({ text, option, place: parsePlace(text, option), isRead }) - 1;
    this.all[index].isRead ||= isRead;
    return index;
  }

  private where(test: (place: Place) => boolean): number[] {
    return this.all.flatMap(({ place }, index) => (test(place) ? [index] : []));
  }

  /** Notes a statement, and gives the places that are just before it and the ranges that start and end there. */
  at(spot: Spot): { points: number[]; starts: number[]; ends: number[] } {
    if (spot.label !== undefined) {
      if (this.lastLabel !== undefined && this.lastLabel !== spot.label)
        this.successors.set(this.lastLabel, spot.label);
      this.labels.add(spot.label);
      this.lastLabel = spot.label;
    }
    for (const line of spot.lines) this.lines.add(line);
    const isHere = (end: Place): boolean =>
      end.kind === "line" ? spot.lines.includes(end.line) : end.kind === "name" && end.name === spot.label;
    return {
      points: this.where(isHere),
      starts: this.where((place) => place.kind === "range" && isHere(place.from)),
      ends: this.where((place) => place.kind === "range" && isHere(place.to)),
    };
  }

  /** Notes a function under its names, and gives the places that may mean it. */
  inside(names: readonly string[]): number[] {
    this.lastLabel = undefined;
    for (const name of names) this.functions.add(name);
    return this.where((place) => (place.kind === "name" || place.kind === "function") && names.includes(place.name));
  }

  /** Whether that place is one statement. A name that is both a label and a function means the label. */
  isPoint(index: number): boolean {
    const { place } = this.all[index];
    return place.kind === "line" || (place.kind === "name" && this.labels.has(place.name));
  }

  /** The next label in the same function, if `name` is a label. */
  labelAfter(name: string): string | undefined {
    return this.successors.get(name);
  }

  /** Refuses a place that the program does not have. */
  check(): void {
    for (const watched of this.all) {
      const { place } = watched;
      if (place.kind === "range") for (const end of [place.from, place.to]) this.checkEnd(watched, end);
      else if (place.kind === "line") this.checkEnd(watched, place);
      else if (place.kind === "function") checkName(watched, place.name, "function", this.functions);
      else checkName(watched, place.name, "label or function", new Set([...this.labels, ...this.functions]));
    }
  }

  /** Refuses a label whose passing is to be an event, if the program does not have it. */
  checkVisible(label: string): void {
    checkName({ option: "--visible-label", text: label }, label, "label", this.labels);
  }

  private checkEnd(watched: WatchedPlace, end: RangeEnd): void {
    if (end.kind === "name") checkName(watched, end.name, "label", this.labels);
    else if (!this.lines.has(end.line)) {
      const hint = nearestLine(end.line, this.lines);
      refusePlace(watched, `no statement of a function or handler starts on line ${end.line}`, hint);
    }
  }
}

const MOST_NAMES_LISTED = 12;

function checkName(
  watched: Pick<WatchedPlace, "option" | "text">,
  name: string,
  what: string,
  known: ReadonlySet<string>,
): void {
  if (known.has(name)) return;
  const listed = [...known].filter((each) => !each.includes(".")).slice(0, MOST_NAMES_LISTED);
  const hint = didYouMean(name, known) ?? (listed.length > 0 ? `the program has ${listed.join(", ")}` : undefined);
  refusePlace(watched, `there is no ${what} named '${name}'`, hint);
}
