import type { PyValue, Tuple } from "../python/index.ts";
import type { Instruction } from "./instruction.ts";
import { mayMatch, type Pattern } from "./pattern.ts";
import type { Handler } from "./process-class.ts";

/** How a program uses its Lamport clocks, where only `logical_clock` can show them. */
export class ClockUse {
  /** The instructions that may lead to a read, in this process or another. */
  readonly reads = new Set<Instruction>();
  /** The handlers that may run one of those. */
  handlers: readonly Handler[] = [];

  /** `patterns` are all that are matched with messages, anywhere. */
  constructor(private readonly patterns: readonly Pattern[]) {}

  /** `undefined` stands for any message, or any part of one. */
  wakesReader(message: PyValue | undefined): boolean {
    return this.handlers.some(({ pattern }) => mayMatch(pattern, [message, undefined, undefined] as Tuple));
  }

  /** Whether any pattern for messages of this tag and length looks at that part. */
  isPartRead(message: Tuple, position: number): boolean {
    const kind = message.map((part, index) => (index === 0 ? part : undefined)) as Tuple;
    const looks = (pattern: Pattern): boolean =>
      pattern.kind === "tuple" ? pattern.items[position].kind !== "any" : pattern.kind !== "any";
    return position === 0 || this.patterns.some((pattern) => mayMatch(pattern, kind) && looks(pattern));
  }
}
