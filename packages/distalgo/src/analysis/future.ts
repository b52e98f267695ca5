// Which fields and history entries a process can still read, from where it stands.

import { RangeIterator } from "@allways/python";
import type { Code } from "../code/code.ts";
import { type CallSite, type HistorySite, type Instruction, type Loop, type Member, Op } from "../code/instruction.ts";
import type { Future, Paused, ProcessClass } from "../code/process-class.ts";
import type { Unit } from "../code/unit.ts";
import { isCall, solveBackwards } from "./liveness.ts";

/** A set of members, history sites and the clock. */
type Reads = bigint;
const EVERYTHING: Reads = -1n;

function union(sets: readonly Reads[]): Reads {
  return sets.reduce((all, reads) => all | reads, 0n);
}

/** The outermost loop around a frame's position, if that runs over a range of which nothing is left. */
function loopInLastTurn({ code, pc, registers }: Paused): Loop | undefined {
  for (const loop of code.loops) {
    if (pc < loop.head || pc >= loop.end) continue;
    const iterator = registers[code.instructions[loop.head].a];
    return iterator instanceof RangeIterator && iterator.isSpent ? loop : undefined;
  }
  return undefined;
}

/** All the stacks of calls that can read the same. Each state is looked up here, so it needs no big integer. */
interface Stack {
  readonly reads: Reads;
  readonly future: Future;
  /** By the position of one more frame. */
  readonly above: Map<number, Stack>;
}

class FutureReads {
  private readonly siteBits = new Map<HistorySite, Reads>();
  private readonly byName = new Map<string, readonly Code[]>();
  private readonly totals = new Map<Code, Reads>();
  /** For each code, by the loop that is in its last turn, if any. */
  private readonly solved = new Map<Code | Loop, Reads[]>();
  private readonly stacks = new Map<Reads, Stack>();
  /** What handlers, properties and functions that are passed around can read at any time. */
  private readonly bottom: Stack;
  private readonly clockBit: Reads;

  constructor(
    private readonly unit: Unit,
    private readonly klass: ProcessClass,
    codes: readonly Code[],
  ) {
    for (const code of codes) this.byName.set(code.name, [...(this.byName.get(code.name) ?? []), code]);
    const { received, sent } = klass;
    for (const site of [...received.sites, ...sent.sites])
      this.siteBits.set(site, 1n << BigInt(unit.members.size + this.siteBits.size));
    this.clockBit = 1n << BigInt(unit.members.size + this.siteBits.size);
    for (let changed = true; changed; ) {
      changed = false;
      for (const code of codes) {
        const total = union(this.usesIn(code));
        changed ||= total !== (this.totals.get(code) ?? 0n);
        this.totals.set(code, total);
      }
    }
    const values = codes.flatMap(({ instructions }) =>
      instructions.flatMap(({ op, data }) =>
        op === Op.LoadField ? [(data as Member).name] : op === Op.GetAttribute ? [data] : [],
      ),
    );
    const taken = new Set(values);
    const untracked = codes.filter((code) => !code.isMethod || code.isGenerator || taken.has(code.name));
    const watched = [...received.watchers, ...sent.watchers].map((site) => this.siteBits.get(site) as Reads);
    // A handler's reads of the clock are put down to the messages that it takes.
    const readsOf = (code: Code): Reads =>
      (this.totals.get(code) as Reads) & (code.handler ? ~this.clockBit : EVERYTHING);
    this.bottom = this.stackOf(union([...untracked.map(readsOf), ...watched]));
  }

  private usesIn({ instructions }: Code): Reads[] {
    return instructions.map((each) => this.usesOf(each) | (this.unit.clockUse?.reads.has(each) ? this.clockBit : 0n));
  }

  private usesOf(instruction: Instruction): Reads {
    const { op, data } = instruction;
    if (op === Op.LoadField) return this.unit.writingLoads.has(instruction) ? 0n : 1n << BigInt((data as Member).index);
    // A loop takes its entries when it starts.
    if (op === Op.Iterate) return this.siteBits.get((data as Loop).history as HistorySite) ?? 0n;
    return isCall(instruction) && op !== Op.Call ? this.calledBy(instruction) : 0n;
  }

  private calledBy({ data }: Instruction): Reads {
    const { name, member } = data as CallSite;
    const callees = this.byName.get(name) ?? [];
    return callees.reduce(
      (all, callee) => all | (this.totals.get(callee) ?? 0n),
      member ? 1n << BigInt(member.index) : 0n,
    );
  }

  /** What can be read from each instruction on, given that the loop `ending` is in its last turn. */
  private solve(code: Code, ending?: Loop): readonly Reads[] {
    let solution = this.solved.get(ending ?? code);
    if (solution === undefined) {
      const uses = this.usesIn(code);
      // What is stored in a counter may come from its old value.
      const overwritten = code.instructions.map(({ op, data }) =>
        op === Op.StoreField && this.klass.fieldOf(data as Member)?.unread !== "count"
          ? 1n << BigInt((data as Member).index)
          : 0n,
      );
      if (ending) {
        // No turn follows this one, unless the whole loop starts again.
        overwritten[ending.head] = EVERYTHING;
        uses[ending.head - 1] = this.solve(code)[ending.head - 1];
      }
      solution = solveBackwards(code, uses, overwritten, false);
      this.solved.set(ending ?? code, solution);
    }
    return solution;
  }

  private after({ code, pc, isCalling }: Paused, ending: Loop | undefined): Reads {
    const before = this.solve(code, ending);
    const { catcher } = code.instructions[pc];
    return isCalling ? before[pc + 1] | (catcher < 0 ? 0n : before[catcher]) : before[pc];
  }

  at(frames: readonly Paused[] | undefined): Future {
    if (!frames) return this.stackOf(union([...this.totals.values()]) | this.bottom.reads).future;
    let stack = this.bottom;
    for (const frame of frames) {
      const ending = loopInLastTurn(frame);
      const key =
        (frame.pc * 4 + (frame.isCalling ? 2 : 0) + (ending ? 1 : 0)) * this.unit.codes.length + frame.code.index;
      let next = stack.above.get(key);
      if (next === undefined) {
        next = this.stackOf(stack.reads | this.after(frame, ending));
        stack.above.set(key, next);
      }
      stack = next;
    }
    return stack.future;
  }

  private stackOf(reads: Reads): Stack {
    let stack = this.stacks.get(reads);
    if (stack === undefined) {
      stack = { reads, future: this.futureOf(reads), above: new Map() };
      this.stacks.set(reads, stack);
    }
    return stack;
  }

  private futureOf(reads: Reads): Future {
    const isRead = (bit: Reads | undefined): boolean => (reads & (bit as Reads)) !== 0n;
    const [received, sent] = [this.klass.received, this.klass.sent].map(({ sites }) => {
      const left = sites.filter((site) => isRead(this.siteBits.get(site)));
      return left.length === sites.length ? undefined : left;
    });
    const fields = this.klass.fields.map(({ name }) => isRead(1n << BigInt(this.unit.member(name).index)));
    return { received, sent, fields, clock: isRead(this.clockBit) };
  }
}

/** `codes` are all that a process of the class can run. None of them may get hold of it as an object. */
export function trackFuture(unit: Unit, klass: ProcessClass, codes: readonly Code[]): void {
  const reads = new FutureReads(unit, klass, codes);
  klass.futureAt = (frames) => reads.at(frames);
}
