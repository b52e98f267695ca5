// Live variables for fields and history queries: what a process can still read, from where it stands.
import type { Code } from "../code/code.ts";
import { type CallSite, type HistorySite, type Instruction, type Loop, type Member, Op } from "../code/instruction.ts";
import type { Future, Paused, ProcessClass } from "../code/process-class.ts";
import type { Unit } from "../code/unit.ts";
import {
  type Constant,
  constantOf,
  decidedBranches,
  isSpent,
  steeringVariables,
  type Variable,
} from "./feasible-branches.ts";
import type { Influence } from "./influence.ts";
import { isCall, solveBackwards } from "./liveness.ts";

/** A set of reads of members, of history sites and of the clock, and of assignments to members. */
type Accesses = bigint;

function union(sets: readonly Accesses[]): Accesses {
  return sets.reduce((all, accesses) => all | accesses, 0n);
}

/** Of the values that steer a paused frame, this many combinations are remembered. */
const MOST_VALUATIONS = 4096;

/** All the stacks of calls with the same accesses ahead. Each state is looked up here, so it needs no big integer. */
interface Stack {
  readonly accesses: Accesses;
  readonly future: Future;
  /** By the position of the frame that these calls return to. */
  readonly below: Map<number, Position>;
}

/** A position of a frame, under calls that are known. */
interface Position {
  /** The registers and fields that steer it, and that those calls and the handlers leave alone. */
  readonly inputs: readonly { readonly variable: Variable; readonly slot: number; readonly isIterator: boolean }[];
  /** By the values of the inputs. */
  readonly stacks: Map<string, Stack>;
}

class FutureAccesses {
  private readonly siteBits = new Map<HistorySite, Accesses>();
  private readonly byName = new Map<string, readonly Code[]>();
  private readonly totals = new Map<Code, Accesses>();
  /** By code, and the branches that are decided. */
  private readonly solved = new Map<string, Accesses[]>();
  private readonly stacks = new Map<Accesses, Stack>();
  /** What handlers, properties and functions that are passed around can access at any time. */
  private readonly anytime: Stack;
  private readonly clockBit: Accesses;
  readonly atFirst: Future;

  constructor(
    private readonly unit: Unit,
    private readonly klass: ProcessClass,
    codes: readonly Code[],
    private readonly influence: Influence,
  ) {
    for (const code of codes) this.byName.set(code.name, [...(this.byName.get(code.name) ?? []), code]);
    const { received, sent } = klass;
    for (const site of [...received.sites, ...sent.sites])
      this.siteBits.set(site, 1n << BigInt(2 * unit.members.size + this.siteBits.size));
    this.clockBit = 1n << BigInt(2 * unit.members.size + this.siteBits.size);
    for (let changed = true; changed; ) {
      changed = false;
      for (const code of codes) {
        const total = union(this.accessesIn(code));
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
    const watched = [...received.watchers, ...sent.watchers].map((site) => this.siteBits.get(site) as Accesses);
    // A handler's reads of the clock are put down to the messages that it takes.
    const accessesOf = (code: Code): Accesses =>
      (this.totals.get(code) as Accesses) & ~(code.handler ? this.clockBit : 0n);
    this.anytime = this.stackOf(union([...untracked.map(accessesOf), ...watched]));
    this.atFirst = this.stackOf(union([...this.totals.values(), this.anytime.accesses])).future;
  }

  private accessesIn({ instructions }: Code): Accesses[] {
    return instructions.map(
      (each) => this.accessesOf(each) | (this.unit.clockUse?.reads.has(each) ? this.clockBit : 0n),
    );
  }

  private accessesOf(instruction: Instruction): Accesses {
    const { op, data } = instruction;
    if (op === Op.LoadField) return this.influence.idle.has(instruction) ? 0n : readOf(data as Member);
    if (op === Op.StoreField) return assignmentTo(data as Member);
    // A loop takes its entries when it starts.
    if (op === Op.Iterate) return this.siteBits.get((data as Loop).history as HistorySite) ?? 0n;
    if (!isCall(instruction) || op === Op.Call) return 0n;
    const { name, member } = data as CallSite;
    const callees = this.byName.get(name) ?? [];
    return union([member ? readOf(member) : 0n, ...callees.map((callee) => this.totals.get(callee) ?? 0n)]);
  }

  /** The accesses from each instruction on, if these branches go one way only. */
  private solve(code: Code, decided: ReadonlyMap<number, number>): readonly Accesses[] {
    const key = `${code.index} ${[...decided].sort(([a], [b]) => a - b).join(" ")}`;
    let solution = this.solved.get(key);
    if (solution === undefined) {
      const overwritten = code.instructions.map(({ op, data }) =>
        op === Op.StoreField && !this.influence.accumulators.has((data as Member).name) ? readOf(data as Member) : 0n,
      );
      solution = solveBackwards(code, this.accessesIn(code), overwritten, false, decided);
      this.solved.set(key, solution);
    }
    return solution;
  }

  private positionOf({ code, pc, isCalling }: Paused, above: Stack): Position {
    const { values, iterators } = steeringVariables(code);
    const { live } = code.layoutAt(pc, isCalling);
    const result = isCalling ? code.instructions[pc].dst : undefined;
    const registers = live.filter((at) => at !== result && (values.has(at) || iterators.includes(at)));
    const fields = [...values].filter(
      (variable): variable is Member =>
        typeof variable !== "number" &&
        this.klass.fieldOf(variable) !== undefined &&
        (above.accesses & assignmentTo(variable)) === 0n,
    );
    const isIterator = (at: number): boolean =>
      code.loops.some(({ head, end }) => head <= pc && pc < end && code.instructions[head].a === at);
    const inputs = [
      ...registers.map((at) => ({ variable: at, slot: at, isIterator: isIterator(at) })),
      ...fields.map((field) => ({ variable: field, slot: this.klass.slots[field.index], isIterator: false })),
    ];
    return { inputs, stacks: new Map() };
  }

  private after({ code, pc, isCalling }: Paused, given: ReadonlyMap<Variable, Constant>): Accesses {
    const { catcher } = code.instructions[pc];
    const starts = !isCalling ? [pc] : catcher < 0 ? [pc + 1] : [pc + 1, catcher];
    const mayAssign = (instruction: Instruction, field: Member): boolean =>
      ((this.accessesOf(instruction) | this.anytime.accesses) & assignmentTo(field)) !== 0n;
    const before = this.solve(code, decidedBranches(code, starts, given, mayAssign));
    return union(starts.map((start) => before[start]));
  }

  at(frames: readonly Paused[], fields: Paused["registers"]): Future {
    let stack = this.anytime;
    for (let depth = frames.length - 1; depth >= 0; depth--) {
      const frame = frames[depth];
      const key = (frame.pc * 2 + Number(frame.isCalling)) * this.unit.codes.length + frame.code.index;
      let position = stack.below.get(key);
      if (position === undefined) {
        position = this.positionOf(frame, stack);
        stack.below.set(key, position);
      }
      const { inputs, stacks } = position;
      const values = inputs.map(({ variable, slot, isIterator }) => {
        const value = (typeof variable === "number" ? frame.registers : fields)[slot];
        return isIterator ? (isSpent(value) ? false : undefined) : constantOf(value);
      });
      const valuation = values.join();
      let next = stacks.get(valuation);
      if (next === undefined) {
        const known = values.flatMap((value, at) =>
          value === undefined ? [] : [[inputs[at].variable, value] as const],
        );
        next = this.stackOf(stack.accesses | this.after(frame, new Map(known)));
        if (stacks.size >= MOST_VALUATIONS) stacks.clear();
        stacks.set(valuation, next);
      }
      stack = next;
    }
    return stack.future;
  }

  private stackOf(accesses: Accesses): Stack {
    let stack = this.stacks.get(accesses);
    if (stack === undefined) {
      stack = { accesses, future: this.futureOf(accesses), below: new Map() };
      this.stacks.set(accesses, stack);
    }
    return stack;
  }

  private futureOf(accesses: Accesses): Future {
    const has = (bit: Accesses | undefined): boolean => (accesses & (bit as Accesses)) !== 0n;
    const [received, sent] = [this.klass.received, this.klass.sent].map(({ sites }) => {
      const left = sites.filter((site) => has(this.siteBits.get(site)));
      return left.length === sites.length ? undefined : left;
    });
    const fields = this.klass.fields.map(({ name }) => has(readOf(this.unit.member(name))));
    return { received, sent, fields, clock: has(this.clockBit) };
  }
}

function readOf({ index }: Member): Accesses {
  return 1n << BigInt(2 * index);
}

function assignmentTo({ index }: Member): Accesses {
  return 2n << BigInt(2 * index);
}

/** `codes` are all that a process of the class can run. None of them may get hold of it as an object. */
export function trackFuture(unit: Unit, klass: ProcessClass, codes: readonly Code[], influence: Influence): void {
  const accesses = new FutureAccesses(unit, klass, codes, influence);
  klass.futureAt = (frames, fields) => (frames ? accesses.at(frames, fields) : accesses.atFirst);
}
