import type { Position } from "@allways/kernel";
import type { Code } from "./code.ts";
import type { Thread } from "./thread.ts";

export interface Line {
  readonly file: string;
  readonly line: number;
}

export type Place =
  | { readonly kind: "function"; readonly codes: ReadonlySet<Code> }
  | { readonly kind: "line"; readonly line: Line }
  | { readonly kind: "range"; readonly from: Line; readonly to: Line };

function isOn(position: Position | undefined, { file, line }: Line): boolean {
  return position?.line === line && position.file === file;
}

/** Where a thread is, as it reaches the start of a line or, without `reached`, as it returns from a call. */
export function placesOf(thread: Thread, places: readonly Place[], reached: Position | undefined): number[] {
  return places.map((place, index) => {
    const was = thread.places[index] === 1;
    switch (place.kind) {
      case "function":
        return Number(thread.frames.some(({ code }) => place.codes.has(code)));
      case "line":
        return Number(reached ? isOn(reached, place.line) : was && isOn(thread.at, place.line));
      default:
        return Number(isOn(reached, place.from) || (was && !isOn(reached, place.to)));
    }
  });
}

/** A thread is at a line only until something on that line takes effect. Returns whether it was at one. */
export function leaveLines(thread: Thread, places: readonly Place[]): boolean {
  if (!places.some(({ kind }, index) => kind === "line" && thread.places[index] === 1)) return false;
  thread.places = thread.places.map((flag, index) => (places[index].kind === "line" ? 0 : flag));
  return true;
}
