import type { PyValue, Tuple } from "@allways/python";
import type { Code } from "./code.ts";
import type { Instruction } from "./instruction.ts";
import { mayMatch, type Pattern } from "./pattern.ts";
import type { Handler } from "./process-class.ts";

/** One position in all messages with one tag and length. */
export interface Part {
  /** The tag, then `undefined` for each other position. */
  readonly kind: Tuple;
  readonly position: number;
  readonly key: string;
}

/** The fields and parts of messages in which a program keeps clocks of its own. */
export interface OwnClocks {
  readonly fields: ReadonlySet<string>;
  readonly parts: readonly Part[];
}

/** How a program uses its logical clocks: DistAlgo's, where only `logical_clock` can show them, or else its own. */
export class ClockUse {
  /** The instructions that may lead to a read, in this process or another. */
  readonly reads = new Set<Instruction>();
  /** The handlers that may run one of those. */
  handlers: readonly Handler[] = [];
  private readonly holders = new Map<Code, number[][]>();

  /** `patterns` are all that are matched with messages, anywhere. */
  constructor(
    private readonly patterns: readonly Pattern[],
    readonly own?: OwnClocks,
  ) {}

  /** Notes that a register may hold a clock, or a message with one, before the instruction at `pc`. */
  addHolder(code: Code, pc: number, register: number): void {
    const registers = this.holders.get(code) ?? [];
    registers[pc] = [...(registers[pc] ?? []), register];
    this.holders.set(code, registers);
  }

  holdersAt(code: Code, pc: number): readonly number[] | undefined {
    return this.holders.get(code)?.[pc];
  }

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
