import { quote } from "./failure.ts";
import { refusePlace } from "./option-text.ts";
import { nearestLine, type Place, parsePlace } from "./place.ts";
import { didYouMean } from "./spelling.ts";

/** The places that the properties name, in a language that has methods and lines but no labels. */
export class PlaceTable {
  readonly entries: { readonly place: Place; readonly text: string; readonly option: string }[] = [];

  /** The arguments of `--mutex` keep their positions. */
  constructor(mutexes: readonly string[]) {
    for (const text of mutexes) this.entries.push({ place: parsePlace(text, "--mutex"), text, option: "--mutex" });
  }

  /** Returns the index of a place that a property names, in quotes or not. */
  add(written: string, option: string): number {
    const text = written.replace(/^['"]|['"]$/g, "");
    const known = this.entries.findIndex((entry) => entry.text === text);
    return known >= 0 ? known : this.entries.push({ place: parsePlace(text, option), text, option }) - 1;
  }

  ofMethod(owner: string, method: string): number[] {
    return this.where((place) => "name" in place && (place.name === method || place.name === `${owner}.${method}`));
  }

  onLine(line: number): number[] {
    return this.where((place) => place.kind === "line" && place.line === line);
  }

  ranges(test: (from: number, to: number) => boolean): number[] {
    return this.where((place) => {
      if (place.kind !== "range" || place.from.kind !== "line" || place.to.kind !== "line") return false;
      return test(place.from.line, place.to.line);
    });
  }

  /** Refuses a place that does not exist. `lines` are those on which a statement starts. */
  verify(methods: readonly { readonly owner: string; readonly name: string }[], lines: ReadonlySet<number>): void {
    const names = new Set(methods.flatMap(({ owner, name }) => [name, `${owner}.${name}`]));
    for (const [index, { place }] of this.entries.entries()) {
      if ("name" in place) {
        if (names.has(place.name)) continue;
        this.refuse(index, `there is no method ${quote(place.name)}`, didYouMean(place.name, names));
      }
      const start = place.kind === "range" ? place.from : place;
      if (start.kind !== "line" || (place.kind === "range" && place.to.kind !== "line")) {
        this.refuse(index, "this language has no labels, so a range runs between line numbers");
      }
      if (lines.has(start.line)) continue;
      this.refuse(index, `no statement starts on line ${start.line}`, nearestLine(start.line, lines));
    }
  }

  refuse(index: number, message: string, hint?: string): never {
    refusePlace(this.entries[index], message, hint);
  }

  private where(test: (place: Place) => boolean): number[] {
    return this.entries.flatMap(({ place }, index) => (test(place) ? [index] : []));
  }
}
