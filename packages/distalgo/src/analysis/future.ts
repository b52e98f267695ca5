// Which fields and history entries a process can still read, from where it stands.
import type { Code } from "../code/code.ts";
import { type CallSite, type HistorySite, type Loop, type Member, Op } from "../code/instruction.ts";
import type { Future, ProcessClass } from "../code/process-class.ts";
import type { Unit } from "../code/unit.ts";
import { isCall, solveBackwards } from "./liveness.ts";

/** A set of members and history sites. */
type Reads = bigint;

class FutureReads {
  private readonly siteBits = new Map<HistorySite, Reads>();
  private readonly totals = new Map<Code, Reads>();
  private readonly solved = new Map<Code, Reads[]>();
  private readonly futures = new Map<Reads, Future>();
  /** What handlers, properties and functions that are passed around can read at any time. */
  private readonly always: Reads;

  constructor(
    private readonly unit: Unit,
    private readonly klass: ProcessClass,
    private readonly codes: readonly Code[],
  ) {
    const { received, sent } = klass;
    for (const site of [...received.sites, ...sent.sites])
      this.siteBits.set(site, 1n << BigInt(unit.members.size + this.siteBits.size));
    for (let changed = true; changed; ) {
      changed = false;
      for (const code of codes) {
        const total = this.usesIn(code).reduce((all, reads) => all | reads, 0n);
        changed ||= total !== (this.totals.get(code) ?? 0n);
        this.totals.set(code, total);
      }
    }
    const values = codes.flatMap(({ instructions }) =>
      instructions.flatMap(({ op, data }) =>
        op === Op.LoadField ? [(data as Member).name] : op === Op.GetAttribute ? [data] : [],
      ),
    );
    const untracked = codes.filter((code) => !code.isMethod || code.isGenerator || values.includes(code.name));
    const watched = [...received.watchers, ...sent.watchers].map((site) => this.siteBits.get(site) as Reads);
    this.always = [...untracked.map((code) => this.totals.get(code) as Reads), ...watched].reduce(
      (all, reads) => all | reads,
      0n,
    );
  }

  private usesIn(code: Code): Reads[] {
    return code.instructions.map((instruction) => {
      const { op, data } = instruction;
      if (op === Op.LoadField) return 1n << BigInt((data as Member).index);
      // A loop takes its entries when it starts.
      if (op === Op.Iterate) return this.siteBits.get((data as Loop).history as HistorySite) ?? 0n;
      if (!isCall(instruction) || op === Op.Call) return 0n;
      const { name, member } = data as CallSite;
      const callees = this.codes.filter((callee) => callee.name === name);
      return callees.reduce(
        (all, callee) => all | (this.totals.get(callee) ?? 0n),
        member ? 1n << BigInt(member.index) : 0n,
      );
    });
  }

  private before(code: Code, pc: number): Reads {
    let solution = this.solved.get(code);
    if (solution === undefined) {
      const overwritten = code.instructions.map(({ op, data }) =>
        op === Op.StoreField ? 1n << BigInt((data as Member).index) : 0n,
      );
      solution = solveBackwards(code, this.usesIn(code), overwritten, false);
      this.solved.set(code, solution);
    }
    return solution[pc];
  }

  at(frames: readonly { code: Code; pc: number; isCalling: boolean }[]): Future {
    let reads = this.always;
    for (const { code, pc, isCalling } of frames) {
      const { catcher } = code.instructions[pc];
      reads |= isCalling
        ? this.before(code, pc + 1) | (catcher < 0 ? 0n : this.before(code, catcher))
        : this.before(code, pc);
    }
    let future = this.futures.get(reads);
    if (future === undefined) {
      const isRead = (bit: Reads | undefined): boolean => (reads & (bit as Reads)) !== 0n;
      const [received, sent] = [this.klass.received, this.klass.sent].map(({ sites }) => {
        const left = sites.filter((site) => isRead(this.siteBits.get(site)));
        return left.length === sites.length ? undefined : left;
      });
      const fields = this.klass.fields.map(({ name }) => isRead(1n << BigInt(this.unit.member(name).index)));
      future = { received, sent, fields };
      this.futures.set(reads, future);
    }
    return future;
  }
}

/** `codes` are all that a process of the class can run. None of them may get hold of it as an object. */
export function trackFuture(unit: Unit, klass: ProcessClass, codes: readonly Code[]): void {
  const reads = new FutureReads(unit, klass, codes);
  klass.futureAt = (frames) => reads.at(frames);
}
