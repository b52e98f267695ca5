// What `--linearizable` and `--operations` name.
import type { PyClass } from "@allways/python";

/** The calls that the compiler puts at the start and the end of an operation. No program can spell them. */
export const INVOKE = "invoke operation";
export const RESPOND = "end operation";

export interface Specification {
  /** The plain class that says what the operations should do. */
  readonly type: PyClass;
  /** The point that is reached when an operation returns. */
  readonly point: number;
}

export function operationNames(listed: string | undefined): string[] {
  return (listed ?? "")
    .split(",")
    .map((name) => name.trim())
    .filter(Boolean);
}
