import { Name, type Value } from "@allways/kernel";
import { partsOf, SmlArray } from "./values.ts";

/**
 * The content of a ref or array that properties may read, with the keys by which they find it. A `binding` is no ref
 * of the program: it keeps the value of a variable for them. A watched `SyncVar` or mailbox has no such wrapper,
 * since the kernel must see when it is empty.
 */
export class Watched {
  constructor(
    readonly value: Value,
    readonly keys: readonly string[],
    readonly form: "ref" | "array" | "binding",
  ) {}
}

export function watchedCellOf(value: Value): Name | undefined {
  const cell = value instanceof SmlArray ? value.cell : value;
  return cell instanceof Name && cell.kind === "watched" ? cell : undefined;
}

export function holdsWatchedCell(value: Value): boolean {
  return watchedCellOf(value) !== undefined || partsOf(value).some(holdsWatchedCell);
}
