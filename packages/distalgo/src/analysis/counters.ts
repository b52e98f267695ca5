// Integer fields that handlers keep counting after the last statement that could read them.
import { ClockUse, type Part } from "../code/clock-use.ts";
import { type Instruction, type Member, Op } from "../code/instruction.ts";
import { firstPart, mayMatch, type Pattern, registersOf } from "../code/pattern.ts";
import type { Unit } from "../code/unit.ts";
import { findReads } from "./clocks.ts";
import type { Effects } from "./effects.ts";
import type { Flow } from "./order.ts";
import type { Sink, Sums } from "./sums.ts";

/** Fields and parts of messages, with all the places that their values go to. */
interface Circuit {
  readonly fields: Set<string>;
  readonly parts: Map<string, Part>;
  readonly sinks: Sink[];
}

/** Marks the fields that only count, and finds the clocks that the program keeps by hand. */
export function forgetCounters(unit: Unit, flows: readonly Flow[], effects: Effects, sums: Sums): void {
  const fields = unit.classes.flatMap((klass) => klass.fields);
  const watched = new Set(fields.filter(({ isWatched }) => isWatched).map(({ name }) => name));
  const inHandlers = effects.reachedFrom(
    unit.classes.flatMap(({ ownHandlers }) => ownHandlers.map(({ code }) => code)),
  );
  const changed = new Set(
    [...inHandlers].flatMap(({ instructions }) =>
      instructions.flatMap(({ op, data }) => (op === Op.StoreField ? [(data as Member).name] : [])),
    ),
  );
  const loads = sums.loads((field) => changed.has(field) && !watched.has(field));
  const counting = loads.filter(({ field, sinks }) => sinks.every((sink) => sink.field === field));
  const counters = new Set(
    counting.filter(({ code, sinks }) => sinks.length > 0 && inHandlers.has(code)).map(({ field }) => field),
  );
  for (const field of fields) if (counters.has(field.name)) field.unread = "count";
  for (const { load, field } of counting) if (counters.has(field)) unit.writingLoads.add(load);

  // A bound on queues compares the calls that wait, and so their arguments.
  if (unit.request.model.maxQueue !== undefined || unit.classes.some(({ settings }) => settings.clock)) return;
  const sinksByField = new Map<string, Sink[]>();
  for (const { field, sinks } of loads) sinksByField.set(field, (sinksByField.get(field) ?? []).concat(sinks));
  const circuit = clockCircuit(sinksByField, (part) => sinksOfPart(unit, sums, part));
  if (circuit.fields.size === 0) return;
  const use = new ClockUse([], { fields: circuit.fields, parts: [...circuit.parts.values()] });
  for (const holder of [...new Set(circuit.sinks.map(({ held }) => held))].flat()) use.addHolder(...holder);
  const stays = ({ field, part }: Sink): boolean =>
    (field !== undefined && circuit.fields.has(field)) || (part !== undefined && circuit.parts.has(part.key));
  const reads = new Set<Instruction>(
    circuit.sinks.filter((sink) => !stays(sink)).map(({ instruction }) => instruction),
  );
  findReads(
    unit,
    use,
    flows.map(({ code }) => code),
    effects,
    (code, pc) => reads.has(code.instructions[pc]),
  );
  unit.clockUse = use;
  unit.forgotten.push(`${[...circuit.fields].join(", ")} after the last read by any process`);
}

/** A clock is a field that is sent in a part of a message whose handlers only merge it into that field again. */
function clockCircuit(
  sinksByField: ReadonlyMap<string, readonly Sink[]>,
  sinksOf: (part: Part) => Sink[] | undefined,
): Circuit {
  const circuit: Circuit = { fields: new Set(), parts: new Map(), sinks: [] };
  const known = new Map<string, Sink[] | undefined>();
  for (const [field, sinks] of sinksByField) {
    for (const { part } of sinks) {
      if (part === undefined || circuit.parts.has(part.key)) continue;
      if (!known.has(part.key)) known.set(part.key, sinksOf(part));
      const onward = known.get(part.key);
      if (!onward?.some((sink) => sink.field === field) || !onward.every((sink) => sink.field === field || sink.part))
        continue;
      circuit.parts.set(part.key, part);
      circuit.sinks.push(...onward, ...(circuit.fields.has(field) ? [] : sinks));
      circuit.fields.add(field);
    }
  }
  return circuit;
}

/** Where the handlers take a part of a message. Gives nothing if a query or a pattern can see it. */
function sinksOfPart({ classes }: Unit, sums: Sums, { kind, position }: Part): Sink[] | undefined {
  const patternAt = (entry: Pattern): Pattern | undefined => {
    const message = firstPart(entry);
    if (message.kind === "any" || !mayMatch(message, kind)) return { kind: "any" };
    return message.kind === "tuple" ? message.items[position] : undefined;
  };
  const sites = classes.flatMap(({ received, sent }) => [...received.sites, ...sent.sites]);
  if (sites.some(({ pattern }) => patternAt(pattern)?.kind !== "any")) return undefined;
  const sinks: Sink[] = [];
  for (const { pattern, code } of classes.flatMap(({ ownHandlers }) => ownHandlers)) {
    const item = patternAt(pattern);
    if (item?.kind === "any") continue;
    if (item?.kind !== "bind" || registersOf(pattern, "equal").includes(item.register)) return undefined;
    sinks.push(...sums.sinksOf([code, 0, item.register]));
  }
  return sinks;
}
