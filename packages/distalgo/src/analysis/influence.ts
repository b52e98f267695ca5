// The cone of influence (Clarke, Grumberg and Peled, "Model Checking", 1999) over fields.
//
// A load of a field is a read only if its value can get to something that the run or a property depends on. A load that
// only feeds the field itself, fields that nothing reads, or an unseen output, is none. Once a process has no read of a
// field ahead (future.ts), a state keeps only as much of it as decides whether the other loads fail.
import type { Code } from "../code/code.ts";
import { type CallSite, type Instruction, type Member, Op } from "../code/instruction.ts";
import type { Remnant } from "../code/process-class.ts";
import type { Unit } from "../code/unit.ts";
import { setItem } from "../compile/operations.ts";
import { isCall } from "./liveness.ts";
import type { Slice, Slicer } from "./slices.ts";

export interface Load extends Slice {
  readonly instruction: Instruction;
  readonly field: string;
  /** What it needs of a value that has no influence. */
  readonly needs: Remnant;
}

export interface Influence {
  readonly loads: readonly Load[];
  /** The loads that are no reads. */
  readonly idle: ReadonlySet<Instruction>;
  /** The fields whose old value may come back in a store. */
  readonly accumulators: ReadonlySet<string>;
}

/** Also sets `Field.remnant`. */
export function findInfluence(unit: Unit, codes: readonly Code[], slicer: Slicer): Influence {
  const loads = codes.flatMap((code) =>
    code.instructions.flatMap(({ op }, pc) => (op === Op.LoadField ? [describeLoad(code, pc, slicer)] : [])),
  );
  const fields = unit.classes.flatMap((klass) => klass.fields);
  const called = codes.flatMap(({ instructions }) =>
    instructions.flatMap(({ op, data }) => (op === Op.CallMember ? [(data as CallSite).name] : [])),
  );
  const relevant = new Set([...fields.filter(({ isWatched }) => isWatched).map(({ name }) => name), ...called]);
  const isRead = ({ field: own, sinks }: Load): boolean =>
    sinks.some(({ field }) => field === undefined || (field !== own && relevant.has(field)));
  for (let known = -1; known < relevant.size; ) {
    known = relevant.size;
    for (const load of loads) if (isRead(load)) relevant.add(load.field);
  }
  const idle = loads.filter((load) => !isRead(load));
  const needs = new Map<string, Set<Remnant>>();
  for (const { field, needs: need } of idle) needs.set(field, (needs.get(field) ?? new Set()).add(need));
  for (const field of fields) {
    const strongest = ["number", "entries", "members"] as const;
    field.remnant = strongest.find((remnant) => needs.get(field.name)?.has(remnant)) ?? "presence";
  }
  const feedsItself = idle.filter(({ field: own, sinks }) => sinks.some(({ field }) => field === own));
  return {
    loads,
    idle: new Set(idle.map(({ instruction }) => instruction)),
    accumulators: new Set(feedsItself.map(({ field }) => field)),
  };
}

function describeLoad(code: Code, pc: number, slicer: Slicer): Load {
  const instruction = code.instructions[pc];
  const { dst, data } = instruction;
  const field = (data as Member).name;
  const users = slicer.usersOf(code, pc + 1, dst);
  const [user, next] = users.length === 1 ? code.instructions.slice(users[0], users[0] + 2) : [];
  const { op, a, b, args } = user ?? instruction;
  const isUsedOnce = [a, b, ...args].filter((operand) => operand === dst).length === 1;
  const fill = (needs: Remnant): Load => ({ instruction, field, needs, sinks: [], holders: [] });
  if (user && isUsedOnce) {
    // To add to a set or a dict hashes the new key, and compares it with the old ones.
    const fills = slicer.hasOverloading ? /^(append|extend)$/ : /^(append|extend|add|discard|update|clear)$/;
    if (op === Op.CallMethod && a === dst && fills.test((user.data as CallSite).name)) return fill("members");
    if (user.data === setItem && args[0] === dst && !slicer.hasOverloading) return fill("entries");
    const combines = (op === Op.InPlace || op === Op.Binary) && a === dst && /^[-+|]$/.test(user.data as string);
    const isStoredBack = combines && next.op === Op.StoreField && next.data === data && next.args[0] === user.dst;
    if (isStoredBack && !slicer.hasOverloading && slicer.usersOf(code, users[0] + 1, user.dst).length === 1) {
      const { holders } = slicer.slice([code, pc + 1, dst]);
      return { ...fill("members"), sinks: [{ instruction: next, field }], holders };
    }
  }
  const slice = slicer.slice([code, pc + 1, dst]);
  const isPrinted = user && isCall(user) && (user.data as CallSite).isSilent;
  return { instruction, field, needs: isPrinted ? "presence" : "number", ...slice };
}
