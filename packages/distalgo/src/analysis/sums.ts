// Where an integer goes, by way of sums, maxima and minima. None of those shows it, or fails for one integer only.

import { Native, type Tuple } from "@allways/python";
import type { Part } from "../code/clock-use.ts";
import type { Code } from "../code/code.ts";
import { type CallSite, type Instruction, type Member, NONE, Op } from "../code/instruction.ts";
import type { Unit } from "../code/unit.ts";
import { goesOn, isCall, registerSet } from "./liveness.ts";
import { callsPrimitive, messageOperand } from "./operands.ts";
import type { Flow } from "./order.ts";

/** Where a value ends up: in a field, in a part of a message, or else in an instruction that may show it. */
export interface Sink {
  readonly instruction: Instruction;
  readonly field?: string;
  readonly part?: Part;
  /** Each place at which the value, or a message with it, is held on its way to this or another sink. */
  readonly held: readonly Source[];
}

/** A value that is in `register` before the instruction at `pc`. */
type Source = readonly [code: Code, pc: number, register: number];

/** With one of these, an object could get hold of the other side of an operator. */
const SEES_OPERANDS = /^__([ri]?(add|sub|mul|mod|or|and|xor)|r\w*(div|pow|shift|mul)|[lg][te]|eq|ne|contains)__$/;

export class Sums {
  private readonly flows: ReadonlyMap<Code, Flow>;
  private readonly sendIsPrimitive: boolean;

  /** Gives nothing if the program could see its integers in some way that the text does not show. */
  static of(unit: Unit, flows: readonly Flow[]): Sums | undefined {
    const isOpaque =
      unit.classes.some(({ hasDecorators }) => hasDecorators) ||
      unit.modules.some(({ source }) => source.text.match(/__\w+__/g)?.some((name) => SEES_OPERANDS.test(name)));
    return isOpaque ? undefined : new Sums(unit, flows);
  }

  private constructor(unit: Unit, flows: readonly Flow[]) {
    this.flows = new Map(flows.map((flow) => [flow.code, flow]));
    this.sendIsPrimitive = !unit.classes.some((klass) => klass.findMethod("send") || klass.hasField("send"));
  }

  /** For each load of a field, its name and the sinks of the value. */
  loads(isWanted: (field: string) => boolean): { code: Code; load: Instruction; field: string; sinks: Sink[] }[] {
    return [...this.flows.keys()].flatMap((code) =>
      code.instructions.flatMap((load, pc) => {
        const field = load.op === Op.LoadField ? (load.data as Member).name : undefined;
        return field && isWanted(field) ? [{ code, load, field, sinks: this.sinksOf([code, pc + 1, load.dst]) }] : [];
      }),
    );
  }

  sinksOf(first: Source): Sink[] {
    const sinks: Sink[] = [];
    const held: Source[] = [];
    const sources = new Map([["", first]]);
    const follow = (...source: Source): unknown => sources.set(`${source[0].index} ${source[1]} ${source[2]}`, source);
    for (const [code, start, register] of sources.values()) {
      for (const pc of this.usersOf(code, start, register, held)) {
        const instruction = code.instructions[pc];
        const { op, data, dst, args } = instruction;
        const positions = args.flatMap((operand, position) => (operand === register ? [position] : []));
        const isArgument = isCall(instruction) && instruction.a !== register && isByPosition(data as CallSite);
        const callees = isArgument ? this.methodsCalled(code, pc) : [];
        const kind = op === Op.Tuple ? this.kindSent(code, pc, held) : undefined;
        if (op === Op.StoreField) sinks.push({ instruction, held, field: (data as Member).name });
        else if (isSum(code, instruction)) follow(code, pc + 1, dst);
        else if (kind !== undefined)
          for (const position of positions)
            sinks.push({ instruction, held, part: { kind, position, key: `${kind.length} ${position} ${kind[0]}` } });
        else if (callees.length > 0)
          for (const callee of callees) for (const position of positions) follow(callee, 0, position + 1);
        else if (!(isArgument && (data as CallSite).isSilent)) sinks.push({ instruction, held });
      }
    }
    return sinks;
  }

  /** The positions of the instructions that can meet this value in its register. It adds to `held`. */
  usersOf(code: Code, start: number, register: number, held: Source[] = []): number[] {
    const { live } = this.flows.get(code) as Flow;
    const bit = registerSet([register]);
    const users: number[] = [];
    const reached = new Set([start]);
    for (const pc of reached) {
      if ((live[pc] & bit) === 0n) continue;
      held.push([code, pc, register]);
      const instruction = code.instructions[pc];
      const { a, b, args, dst, defines, target, catcher } = instruction;
      if (a === register || b === register || args.includes(register)) users.push(pc);
      if (goesOn(instruction) && dst !== register && !defines.includes(register)) reached.add(pc + 1);
      for (const next of [target, catcher]) if (next !== NONE) reached.add(next);
    }
    return users;
  }

  /** The methods that a call can run, if it surely runs one and gives each argument a parameter of its own. */
  private methodsCalled(code: Code, pc: number): Code[] {
    const { op, data, args } = code.instructions[pc];
    const site = data as CallSite;
    if (op !== Op.CallMember || site.after || !code.owner?.findMethod(site.name)) return [];
    const callees = (this.flows.get(code) as Flow).effects.calleesOf(code, pc, pc + 1);
    return callees.every(({ parameters }) => parameters.positional.length > args.length) ? callees : [];
  }

  /** The kind of the tuple that is made at `pc`, if it has a tag and is used for nothing but to be sent. */
  private kindSent(code: Code, pc: number, held: Source[]): Tuple | undefined {
    const { dst, args } = code.instructions[pc];
    const tag = code.constants[~args[0]];
    const isMessage = (user: Instruction): boolean =>
      callsPrimitive(user, "send") && messageOperand(user) === dst && user.args.lastIndexOf(dst) === 0;
    if (typeof tag !== "string" || !this.sendIsPrimitive) return undefined;
    if (!this.usersOf(code, pc + 1, dst, held).every((user) => isMessage(code.instructions[user]))) return undefined;
    return args.map((_, position) => (position === 0 ? tag : undefined)) as Tuple;
  }
}

function isByPosition({ isSpread, keywords }: CallSite): boolean {
  return !isSpread && keywords.length === 0;
}

function isSum({ constants }: Code, { op, data, a, args }: Instruction): boolean {
  if (op === Op.Binary || op === Op.InPlace) return data === "+" || data === "-";
  if (op !== Op.Call) return op === Op.Move;
  const callee = constants[~a];
  return (
    callee instanceof Native && /^(max|min)$/.test(callee.name) && args.length > 1 && isByPosition(data as CallSite)
  );
}
