import { type Shape, valueShape as value } from "@allways/kernel";
import { Unknown } from "../values/unknown.ts";

/** A shape for each class of value that the library's modules add. */
export function libraryShapes(): Shape[] {
  return [value(Unknown, "origin", "decorated")] as Shape[];
}
