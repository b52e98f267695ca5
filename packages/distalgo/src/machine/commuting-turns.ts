// Confirms, on copies of the process, that a `for` loop over a set does the same in every order.
//
// The turns commute if each subset of the members leads to one state in whatever order it is taken, and all ways out of
// the loop lead to one state too. A state here includes what was printed and what was sent to each process. That takes
// n·2^(n-1) turns, where to try every order takes n! runs and leaves the order in the state.
import type { Port, Value } from "@allways/kernel";
import { iterate, type PySet } from "@allways/python";
import type { Code } from "../code/code.ts";
import { Instruction, type Loop, Op, Order } from "../code/instruction.ts";
import { canonicalText, clone } from "./heap.ts";
import { run } from "./interpreter.ts";
import { endsSpeculation, giveUp, isSpeculating, speculativePort } from "./speculation.ts";
import { type Frame, Mode, type Process } from "./state.ts";
import { Vm } from "./vm.ts";

/** Enough for 10 members that all do something different. */
const MOST_TURNS = 6000;
const MOST_MEMBERS = 16;

/** The process between two turns, or after the loop. */
interface Snapshot {
  readonly process: Process;
  readonly set: PySet;
  /** Objects that only JavaScript's stack may hold on to, such as the one that `__init__` is filling. */
  readonly pinned: Value;
  /** The sends and events so far, as pairs of a stream and an item. Only their order within a stream matters. */
  readonly effects: readonly (readonly [stream: string, item: string])[];
  /** Equal for snapshots that are alike. */
  readonly text: string;
  readonly hasLeft: boolean;
}

const singleTurns = new WeakMap<Loop, Code>();

/** The code with a stop at the end of the turn and on every way out of the loop. */
function singleTurnOf(code: Code, loop: Loop): Code {
  let single = singleTurns.get(loop);
  if (single === undefined) {
    const instructions = code.instructions.map((instruction, pc) => {
      const isInside = loop.head <= pc && pc < loop.end - 1;
      if (isInside && instruction.op !== Op.Return) return instruction;
      const { a, catcher, caught } = instruction;
      const stop = new Instruction(Op.Produce, instruction.at);
      return isInside ? Object.assign(stop, { a, catcher, caught }) : stop;
    });
    single = Object.assign(Object.create(code), { instructions }) as Code;
    singleTurns.set(loop, single);
  }
  return single;
}

class Confirmation {
  /** Others could see the process between two turns. */
  isInterruptible = false;
  private readonly port: Port;
  private effects: Snapshot["effects"][number][] = [];
  private budget: number;
  private turns = 0;

  constructor(
    private readonly vm: Vm,
    private readonly loop: Loop,
  ) {
    const { unit } = vm;
    this.budget = vm.budget;
    this.port = speculativePort(vm, vm.port.reached, {
      send: (to, link, value) => {
        if (link === "command") giveUp();
        this.isInterruptible ||= unit.mayStopMidway || unit.request.model.maxQueue !== undefined;
        this.effects.push([`to ${to.id}`, `${link} ${canonicalText(unit, value)}`]);
      },
      print: (text) => void (unit.request.demand.visible.prints && this.effects.push(["event", text])),
      announce: (event) => void this.effects.push(["event", event]),
      admits: () => (this.isInterruptible = true),
      approximates: giveUp,
      overapproximates: giveUp,
      resetsTimer: giveUp,
    });
  }

  commutes(set: PySet): boolean {
    const { process, atomic } = this.vm;
    const pinned = atomic > 0 ? process.frames.map(({ registers }) => registers) : undefined;
    const size = set.items.length;
    let level = new Map<number, Snapshot>([[0, { process, set, pinned, effects: [], text: "", hasLeft: false }]]);
    let exit: string | undefined;
    for (let count = 1; count <= size; count++) {
      const next = new Map<number, Snapshot>();
      const taken = new Map<string, Snapshot[]>();
      for (const [subset, snapshot] of level) {
        const turns = taken.get(snapshot.text) ?? [];
        taken.set(snapshot.text, turns);
        for (let member = 0; member < size; member++) {
          if (subset & (1 << member)) continue;
          turns[member] ??= this.take(snapshot, member, count === size);
          const turn = turns[member];
          if (turn.hasLeft) exit ??= turn.text;
          else if (!next.has(subset | (1 << member))) next.set(subset | (1 << member), turn);
          if (turn.text !== (turn.hasLeft ? exit : next.get(subset | (1 << member))?.text)) return false;
        }
      }
      level = next;
    }
    return true;
  }

  private take(from: Snapshot, member: number, isLast: boolean): Snapshot {
    const { loop } = this;
    const { unit } = this.vm;
    if (++this.turns > MOST_TURNS) giveUp();
    const [process, set, pinned] = clone(unit, [from.process, from.set, from.pinned] as const);
    const frame = process.frames.at(-1) as Frame;
    const { code, registers } = frame;
    const { a: iterator, target: done } = code.instructions[loop.head];
    const [items, size] = [set.items, set.items.length];
    this.effects = [...from.effects];
    registers[iterator] = iterate(this.vm, [items[member]]);
    frame.pc = loop.head;
    frame.code = singleTurnOf(code, loop);
    const result = this.runToStop(process);
    frame.code = code;
    if (set.items !== items || items.length !== size) giveUp();
    registers[iterator] = null;
    frame.pc--;
    const endsTurn = frame.pc === loop.end - 1;
    if (endsTurn && isLast) frame.pc = done;
    // All returns are alike, but for their values.
    if (!endsTurn && loop.head <= frame.pc && frame.pc < loop.end) process.frames.pop();
    const streams = this.effects.toSorted(([a], [b]) => (a < b ? -1 : Number(a > b)));
    const text = canonicalText(unit, [process, set, pinned, result, streams]);
    return { process, set, pinned, effects: this.effects, hasLeft: isLast || !endsTurn, text };
  }

  private runToStop(process: Process): Value {
    const floor = process.frames.length - 1;
    for (;;) {
      const vm = new Vm(this.vm.unit, process, this.port, this.vm.loadedClasses);
      vm.self = this.vm.self;
      vm.budget = this.budget;
      const result = run(vm, floor);
      this.budget = vm.budget - 1;
      if (process.mode !== Mode.Running || process.outbox || this.budget < 0) giveUp();
      if (result !== undefined) return result;
      this.isInterruptible = true;
    }
  }
}

/**
 * How the loop that is about to start in the top frame must take the members. If the turns commute but others can see
 * the states between them, it tries every order; the set need not keep it, as nothing that follows depends on it.
 */
export function confirmCommuting(vm: Vm, loop: Loop, set: PySet): Order.Blind | Order.Any | Order.Kept {
  if (set.items.length > MOST_MEMBERS) return Order.Kept;
  const confirmation = new Confirmation(vm, loop);
  try {
    if (!confirmation.commutes(set)) return Order.Kept;
  } catch (error) {
    if (endsSpeculation(error)) return Order.Kept;
    throw error;
  }
  if (!confirmation.isInterruptible) return Order.Blind;
  // A temporal formula can compare the states within one run of the loop with those within the next.
  if (vm.unit.request.demand.expressions.some(({ role }) => role === "atom")) return Order.Kept;
  return isSpeculating(vm) ? Order.Blind : Order.Any;
}
