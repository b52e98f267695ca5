// What properties watch. Their text gives a first guess. A read of anything else widens the watch, and the search restarts.
import { refuse } from "@allways/syntax";
import type { Effects } from "../analysis/effects.ts";
import { callsPrimitive } from "../analysis/operands.ts";
import { warnOfEmptyPatterns } from "../analysis/warnings.ts";
import { isUnwatched, SOMETHING_IS_UNWATCHED } from "../code/assumption-names.ts";
import type { Code } from "../code/code.ts";
import {
  type CallSite,
  Effect,
  type HistoryName,
  type HistorySite,
  type Instruction,
  type Loop,
  type Member,
  Op,
} from "../code/instruction.ts";
import { ANY } from "../code/pattern.ts";
import type { ProcessClass } from "../code/process-class.ts";
import type { Unit } from "../code/unit.ts";
import { isHistoryName } from "../compile/clauses.ts";
import type { Property } from "./compile.ts";

/** Something of a process that a view may show. */
export interface Part {
  readonly name: string;
  /** Whether the views of this class show it, given that it has views. */
  isShown(klass: ProcessClass): boolean;
  show(klass: ProcessClass): void;
}

export const PLACES: Part = { name: "the places", isShown: () => true, show() {} };

export const CLOCK: Part = {
  name: "the clock",
  isShown: (klass) => klass.isClockWatched,
  show(klass) {
    klass.isClockWatched = true;
  },
};

export const MODULE: Part = {
  name: "the module variables",
  isShown: (klass) => klass.isModuleWatched,
  show(klass) {
    klass.isModuleWatched = true;
  },
};

export function fieldPart(name: string): Part {
  return {
    name: `the field ${name}`,
    isShown: ({ fields }) => fields.every((field) => field.name !== name || field.isWatched),
    show({ fields }) {
      for (const field of fields) field.isWatched ||= field.name === name;
    },
  };
}

function sitePart(name: string, site: HistorySite): Part {
  return {
    name,
    isShown: (klass) => klass[site.history].watchers.includes(site),
    show(klass) {
      const { sites, watchers } = klass[site.history];
      for (const list of [sites, watchers]) if (!list.includes(site)) list.push(site);
    },
  };
}

/** The entries that a loop over a history can match. */
export function queryPart({ id, history }: Loop): Part {
  return sitePart(`query ${id}`, history as HistorySite);
}

/** A history that is used as a value shows all its messages, in order. */
function wholeHistory(history: HistoryName): Part {
  const pattern = { kind: "tuple", items: [{ kind: "bind", register: 0 }, ANY, ANY] } as const;
  return sitePart(`all ${history}`, { history, pattern, needsOrder: true, needsRepeats: true, isMonotone: false });
}

export const WHOLE_HISTORIES: Readonly<Record<HistoryName, Part>> = {
  received: wholeHistory("received"),
  sent: wholeHistory("sent"),
};

/** Ends an evaluation that has widened the watch. */
export const WIDENED: unique symbol = Symbol("widened");

/** Returns only if the views of all these classes show the part. */
export function requireWatched({ assumptions }: Unit, classes: readonly ProcessClass[], part: Part): void {
  const lacking = classes.filter((klass) => !klass.isWatched || !part.isShown(klass));
  for (const klass of lacking) assumptions.invalidate(isUnwatched(klass, part.name));
  if (lacking.length > 0) throw WIDENED;
}

function show(classes: readonly ProcessClass[], part: Part): void {
  for (const klass of classes) {
    klass.isWatched = true;
    part.show(klass);
  }
}

function showAttribute(classes: readonly ProcessClass[], name: string): void {
  for (const klass of classes) {
    if (klass.hasField(name)) show([klass], fieldPart(name));
    else if (isHistoryName(name)) show([klass], WHOLE_HISTORIES[name]);
    else if (name === "logical_clock") show([klass], CLOCK);
    else if (name === "at()" || klass.findMethod(name)) show([klass], PLACES);
  }
}

/** Watches what the text says that a property reads, also in the functions and methods that it calls by name. */
function guess(unit: Unit, { code: root, classes, reads }: Property, effects: Effects): void {
  const everyone = unit.classes.filter((klass) => klass !== unit.main);
  show([...classes], PLACES);
  for (const { name, from } of reads) showAttribute(from ?? everyone, name);
  const reached = effects.reachedFrom([root]);
  // A function that is passed as a value could be any of the module's.
  const mayCallAny = [...reached].some((code) => effects.of(code) === Effect.Any);
  const loose = mayCallAny ? unit.codes.filter(({ owner, name }) => !owner && name !== "<module>") : [];
  for (const code of [...reached, ...loose]) {
    const heirs = code.owner?.heirs.filter((klass) => klass !== unit.main) ?? [];
    for (const loop of code.loops)
      if (loop.history) show(code.owner ? heirs : (loop.history.ownerClasses ?? everyone), queryPart(loop));
    for (const instruction of code.at.file === root.at.file ? [] : code.instructions) {
      const { op, data } = instruction;
      if (op === Op.GetAttribute) showAttribute(everyone, data as string);
      else if (op === Op.CallMethod) showAttribute(everyone, (data as CallSite).name);
      else if (op === Op.LoadField) showAttribute(heirs, (data as Member).name);
      else if (callsPrimitive(instruction, "logical_clock")) showAttribute(heirs, "logical_clock");
    }
  }
}

/** Marks what the properties are guessed to read, and what earlier attempts have seen them read. */
export function watch(unit: Unit, properties: readonly Property[], effects: Effects): void {
  for (const property of properties) {
    guess(unit, property, effects);
    warnOfEmptyPatterns(unit, property.code);
  }
  const { assumptions } = unit;
  if (unit.request.demand.invalidated.length === 0) return;
  const queries = unit.codes.flatMap(({ loops }) => loops.filter(({ history }) => history)).map(queryPart);
  for (const klass of unit.classes) {
    const data = [PLACES, MODULE, ...klass.fields.map(({ name }) => fieldPart(name)), ...queries];
    // These two can make a program's states endless, so the mode that watches everything leaves them to be asked for.
    for (const part of [...data, CLOCK, ...Object.values(WHOLE_HISTORIES)]) {
      const isInAll = data.includes(part) && !assumptions.holds(SOMETHING_IS_UNWATCHED);
      if (isInAll || !assumptions.holds(isUnwatched(klass, part.name))) show([klass], part);
    }
  }
}

/** Refuses a method of a process that plainly does more than compute. What its text does not show, the run refuses. */
export function checkReadsOnly(code: Code, effects: Effects): void {
  const acts = (instruction: Instruction): boolean =>
    instruction.op === Op.Yield ||
    instruction.op === Op.StoreField ||
    callsPrimitive(
      instruction,
      "parent",
      "send",
      "new",
      "setup",
      "start",
      "end",
      "exit",
      "reset",
      "incr_logical_clock",
    );
  const reached = [...effects.reachedFrom([code])];
  if (reached.some(({ instructions }) => instructions.some(acts)))
    refuse("property", `a property can't call ${code.name}(), which does more than read fields and histories`, code.at);
}
