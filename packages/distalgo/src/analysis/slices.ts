// Forward slices (Weiser, "Program slicing", 1981): all the places where a value can end up.
//
// A slice passes through operations that are oblivious: if some numbers among their operands are replaced by other
// numbers, they fail in just the same cases, and their result is the same or again a number. Those are copying, passing
// to and returning from known functions, `+`, `-`, `max`, `min`, and a branch on `<` that only picks between such
// results. So a number whose slice ends nowhere that matters can be replaced by 0.
import type { Tuple } from "@allways/python";
import type { Part } from "../code/clock-use.ts";
import type { Code } from "../code/code.ts";
import { type CallSite, type Instruction, type Member, NONE, Op } from "../code/instruction.ts";
import type { GlobalSlot, Unit } from "../code/unit.ts";
import { PyFunction } from "../machine/values.ts";
import { goesOn, isCall, registerSet } from "./liveness.ts";
import { isArithmetic, isByPosition, selectionAt } from "./oblivious.ts";
import { callsPrimitive, messageOperand, usersOf } from "./operands.ts";
import type { Flow } from "./order.ts";

/** A value that is in `register` before the instruction at `pc`. */
export type Holder = readonly [code: Code, pc: number, register: number];

/** Where a value ends up: in a field, in a part of a message, or else in an instruction that may show it. */
export interface Sink {
  readonly instruction: Instruction;
  readonly field?: string;
  readonly part?: Part;
}

export interface Slice {
  readonly sinks: readonly Sink[];
  /** Each place at which the value, or a message with it, is held on its way. */
  readonly holders: readonly Holder[];
}

/** With one of these, an object of the program's could get hold of the other operand, or of a set's members. */
const SEES_OPERANDS = /^__([ri]?(add|sub|or)|[lg][te]|eq|ne|hash)__$/;

export class Slicer {
  /** The program's own code may run in an operator. */
  readonly hasOverloading: boolean;
  private readonly flows: ReadonlyMap<Code, Flow>;
  private readonly sendIsPrimitive: boolean;
  private callers: Map<Code, Holder[]> | undefined = undefined;

  constructor(
    private readonly unit: Unit,
    flows: readonly Flow[],
  ) {
    this.flows = new Map(flows.map((flow) => [flow.code, flow]));
    this.sendIsPrimitive = !unit.classes.some((klass) => klass.findMethod("send") || klass.hasField("send"));
    this.hasOverloading = unit.modules.some(({ source }) =>
      source.text.match(/__\w+__/g)?.some((name) => SEES_OPERANDS.test(name)),
    );
  }

  slice(first: Holder): Slice {
    const sinks: Sink[] = [];
    const holders: Holder[] = [];
    const sources = new Map([["", first]]);
    for (const [code, start, register] of sources.values()) {
      for (const pc of this.usersOf(code, start, register, holders)) {
        const instruction = code.instructions[pc];
        const onward = this.follow(code, pc, register, holders);
        if (onward === undefined) sinks.push({ instruction });
        for (const next of onward ?? []) {
          if ("instruction" in next) sinks.push(next);
          else sources.set(`${next[0].index} ${next[1]} ${next[2]}`, next);
        }
      }
    }
    return { sinks, holders };
  }

  /** The positions of the instructions that can meet this value in its register. It adds to `holders`. */
  usersOf(code: Code, start: number, register: number, holders: Holder[] = []): number[] {
    const { live } = this.flows.get(code) as Flow;
    const bit = registerSet([register]);
    const users: number[] = [];
    const reached = new Set([start]);
    for (const pc of reached) {
      if ((live[pc] & bit) === 0n) continue;
      holders.push([code, pc, register]);
      const instruction = code.instructions[pc];
      const { a, b, args, dst, defines, target, catcher } = instruction;
      if (a === register || b === register || args.includes(register)) users.push(pc);
      if (goesOn(instruction) && dst !== register && !defines.includes(register)) reached.add(pc + 1);
      for (const next of [target, catcher]) if (next !== NONE) reached.add(next);
    }
    return users;
  }

  /** Where the instruction at `pc` passes the value in `register` on to. Gives nothing unless it is oblivious. */
  private follow(code: Code, pc: number, register: number, holders: Holder[]): (Holder | Sink)[] | undefined {
    const instruction = code.instructions[pc];
    const { op, data, dst, a, b, args } = instruction;
    const positions = args.flatMap((operand, position) => (operand === register ? [position] : []));
    const hasConstant = [a, b].some((operand) => typeof code.constants[~operand] === "number");
    const isPlain = !this.hasOverloading || (hasConstant && op !== Op.Call);
    if (op === Op.StoreField) return [{ instruction, field: (data as Member).name }];
    if (op === Op.Move || (isArithmetic(code, instruction) && isPlain)) return [[code, pc + 1, dst]];
    if (op === Op.Compare) {
      const selection = isPlain ? selectionAt(this.flows.get(code) as Flow, pc) : undefined;
      const stores = selection?.fields.map((field) => ({ instruction, field }));
      return selection && [...(stores ?? []), ...selection.results.map((at): Holder => [code, selection.end, at])];
    }
    if (op === Op.Return) return this.resultsOf(code);
    if (op === Op.Tuple) {
      const kind = this.kindSent(code, pc, holders);
      const partAt = (position: number, kind: Tuple): Part => ({
        kind,
        position,
        key: `${kind.length} ${position} ${kind[0]}`,
      });
      return kind && positions.map((position) => ({ instruction, part: partAt(position, kind) }));
    }
    if (!isCall(instruction) || a === register || !isByPosition(data as CallSite)) return undefined;
    if ((data as CallSite).isSilent) return [];
    const callees = this.calleesOf(code, pc);
    return callees?.flatMap((callee) => positions.map((at): Holder => [callee, 0, at + Number(op === Op.CallMember)]));
  }

  /** The functions that a call can run, if it surely runs one and gives each argument a parameter of its own. */
  private calleesOf(code: Code, pc: number): Code[] | undefined {
    const { op, data, args } = code.instructions[pc];
    const { after, name, slot } = data as CallSite;
    const isMethod = op === Op.CallMember && !after && code.owner?.findMethod(name) !== undefined;
    const isFunction = op === Op.Call && slot?.value instanceof PyFunction;
    const callees = isMethod || isFunction ? (this.flows.get(code) as Flow).effects.calleesOf(code, pc, pc + 1) : [];
    const fits = (callee: Code): boolean =>
      this.flows.has(callee) && callee.parameters.positional.length >= args.length + Number(isMethod);
    return callees.length > 0 && callees.every(fits) ? callees : undefined;
  }

  /** The registers that receive what the code returns, if it is called by name alone. */
  private resultsOf(code: Code): Holder[] | undefined {
    this.callers ??= this.findCallers();
    return this.callers.get(code);
  }

  private findCallers(): Map<Code, Holder[]> {
    const callers = new Map<Code, Holder[]>();
    const escaped = new Set<unknown>();
    for (const code of this.unit.codes) {
      for (const [pc, { op, data, dst }] of code.instructions.entries()) {
        if (op === Op.LoadField) escaped.add((data as Member).name);
        else if (op === Op.GetAttribute) escaped.add(data);
        else if (op === Op.CallMethod) escaped.add((data as CallSite).name);
        else if (op === Op.LoadGlobal) {
          const { value, isRebound } = data as GlobalSlot;
          const isCallee = (at: number): boolean => {
            const user = code.instructions[at];
            return user.op === Op.Call && (user.data as CallSite).slot === data && !user.args.includes(dst);
          };
          if (value instanceof PyFunction && (isRebound || !usersOf(code, pc).every(isCallee)))
            escaped.add(value.code.name);
        } else if ((op === Op.Call || op === Op.CallMember) && this.flows.has(code)) {
          const callees = (this.flows.get(code) as Flow).effects.calleesOf(code, pc, pc + 1);
          if (op === Op.CallMember && callees.length === 0) escaped.add((data as CallSite).name);
          for (const callee of callees) callers.set(callee, [...(callers.get(callee) ?? []), [code, pc + 1, dst]]);
        }
      }
    }
    const isOwn = (code: Code): boolean => code.isMethod || this.unit.modules.length === 1;
    for (const code of callers.keys()) {
      const isImplicit = code.isGenerator || code.isDecorated || code.name.startsWith("__") || code.name === "<lambda>";
      if (escaped.has(code.name) || isImplicit || !isOwn(code)) callers.delete(code);
    }
    return callers;
  }

  /** The kind of the tuple that is made at `pc`, if it has a tag and is used for nothing but to be sent. */
  private kindSent(code: Code, pc: number, holders: Holder[]): Tuple | undefined {
    const { dst, args } = code.instructions[pc];
    const tag = code.constants[~args[0]];
    const isMessage = (user: Instruction): boolean =>
      callsPrimitive(user, "send") && messageOperand(user) === dst && user.args.lastIndexOf(dst) === 0;
    if (typeof tag !== "string" || !this.sendIsPrimitive) return undefined;
    if (!this.usersOf(code, pc + 1, dst, holders).every((user) => isMessage(code.instructions[user]))) return undefined;
    return args.map((_, position) => (position === 0 ? tag : undefined)) as Tuple;
  }
}
