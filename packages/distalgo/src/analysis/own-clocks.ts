// Logical clocks that a program keeps by hand: numbers that go round between fields and parts of messages. No process
// can tell by itself that those have lost their influence, so they are dropped everywhere at once (`Clocks`).
import { ClockUse, type Part } from "../code/clock-use.ts";
import type { Code } from "../code/code.ts";
import { firstPart, mayMatch, type Pattern, registersOf } from "../code/pattern.ts";
import type { Unit } from "../code/unit.ts";
import { findReads } from "./clocks.ts";
import type { Effects } from "./effects.ts";
import type { Influence } from "./influence.ts";
import type { Sink, Slice, Slicer } from "./slices.ts";

/** Fields and parts of messages that feed each other, with the slices of their values. */
interface Circuit {
  readonly fields: Set<string>;
  readonly parts: Map<string, Part>;
  readonly slices: Slice[];
}

export function forgetOwnClocks(
  unit: Unit,
  codes: readonly Code[],
  effects: Effects,
  { loads }: Influence,
  slicer: Slicer,
): void {
  // A bound on queues compares the calls that wait, and so their arguments.
  if (unit.request.model.maxQueue !== undefined || unit.classes.some(({ settings }) => settings.clock)) return;
  const watched = unit.classes.flatMap(({ fields }) => fields.filter(({ isWatched }) => isWatched));
  const slicesByField = new Map<string, Slice[]>();
  for (const load of loads) {
    if (!watched.some(({ name }) => name === load.field))
      slicesByField.set(load.field, [...(slicesByField.get(load.field) ?? []), load]);
  }
  const circuit = clockCircuit(slicesByField, (part) => slicesOfPart(unit, slicer, part));
  if (circuit.fields.size === 0) return;
  const use = new ClockUse([], { fields: circuit.fields, parts: [...circuit.parts.values()] });
  for (const holder of circuit.slices.flatMap(({ holders }) => holders)) use.addHolder(...holder);
  const stays = ({ field, part }: Sink): boolean =>
    (field !== undefined && circuit.fields.has(field)) || (part !== undefined && circuit.parts.has(part.key));
  const leaving = circuit.slices.flatMap(({ sinks }) => sinks).filter((sink) => !stays(sink));
  const reads = new Set(leaving.map(({ instruction }) => instruction));
  findReads(unit, use, codes, effects, (code, pc) => reads.has(code.instructions[pc]));
  unit.clockUse = use;
  unit.forgotten.push(`${[...circuit.fields].join(", ")} after the last read by any process`);
}

/** A clock is a field that is sent in a part of a message whose handlers only merge it into that field again. */
function clockCircuit(
  slicesByField: ReadonlyMap<string, readonly Slice[]>,
  slicesOf: (part: Part) => Slice[] | undefined,
): Circuit {
  const circuit: Circuit = { fields: new Set(), parts: new Map(), slices: [] };
  const known = new Map<string, Slice[] | undefined>();
  for (const [field, slices] of slicesByField) {
    for (const { part } of slices.flatMap(({ sinks }) => sinks)) {
      if (part === undefined || circuit.parts.has(part.key)) continue;
      if (!known.has(part.key)) known.set(part.key, slicesOf(part));
      const onward = known.get(part.key) ?? [];
      const sinks = onward.flatMap((slice) => slice.sinks);
      if (!sinks.some((sink) => sink.field === field) || !sinks.every((sink) => sink.field === field || sink.part))
        continue;
      circuit.parts.set(part.key, part);
      circuit.slices.push(...onward, ...(circuit.fields.has(field) ? [] : slices));
      circuit.fields.add(field);
    }
  }
  return circuit;
}

/** Where the handlers take a part of a message. Gives nothing if a query or a pattern can see it. */
function slicesOfPart({ classes }: Unit, slicer: Slicer, { kind, position }: Part): Slice[] | undefined {
  const patternAt = (entry: Pattern): Pattern | undefined => {
    const message = firstPart(entry);
    if (message.kind === "any" || !mayMatch(message, kind)) return { kind: "any" };
    return message.kind === "tuple" ? message.items[position] : undefined;
  };
  const sites = classes.flatMap(({ received, sent }) => [...received.sites, ...sent.sites]);
  if (sites.some(({ pattern }) => patternAt(pattern)?.kind !== "any")) return undefined;
  const slices: Slice[] = [];
  for (const { pattern, code } of classes.flatMap(({ ownHandlers }) => ownHandlers)) {
    const item = patternAt(pattern);
    if (item?.kind === "any") continue;
    if (item?.kind !== "bind" || registersOf(pattern, "equal").includes(item.register)) return undefined;
    slices.push(slicer.slice([code, 0, item.register]));
  }
  return slices;
}
