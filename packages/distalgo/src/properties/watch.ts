import { PyClass } from "@allways/python";
import { refuse } from "@allways/syntax";
import type { Effects } from "../analysis/effects.ts";
import { callsPrimitive } from "../analysis/patience.ts";
import { warnOfEmptyPatterns } from "../analysis/warnings.ts";
import type { Code } from "../code/code.ts";
import { type CallSite, Effect, type HistoryName, type HistorySite, type Member, Op } from "../code/instruction.ts";
import { ANY } from "../code/pattern.ts";
import type { ProcessClass } from "../code/process-class.ts";
import type { GlobalSlot, Unit } from "../code/unit.ts";
import { isHistoryName } from "../compile/clauses.ts";
import type { Property } from "./compile.ts";

function watchHistory(klass: ProcessClass, site: HistorySite): void {
  const { sites, watchers } = klass[site.history];
  klass.isWatched = true;
  for (const list of [sites, watchers]) if (!list.includes(site)) list.push(site);
}

/** A history that is used as a value shows all its messages, in order. */
function wholeHistory(history: HistoryName): HistorySite {
  const pattern = { kind: "tuple", items: [{ kind: "bind", register: 0 }, ANY, ANY] } as const;
  return { history, pattern, needsOrder: true, needsRepeats: true, isMonotone: false };
}

function watchAttribute(classes: readonly ProcessClass[], name: string): void {
  for (const klass of classes) {
    const field = klass.fields.find((each) => each.name === name);
    if (field) field.isWatched = true;
    else if (isHistoryName(name)) watchHistory(klass, wholeHistory(name));
    klass.isClockWatched ||= name === "logical_clock";
    klass.isWatched ||=
      klass.isClockWatched || field !== undefined || name === "at()" || klass.findMethod(name) !== undefined;
  }
}

/** Marks all that a property can read, also through the functions and methods that it calls. */
export function watch(unit: Unit, { code: root, classes, reads }: Property, effects: Effects): void {
  const everyone = unit.classes.filter((klass) => klass !== unit.main);
  for (const klass of classes) klass.isWatched = true;
  for (const { name, from } of reads) watchAttribute(from ?? everyone, name);
  const reached = effects.reachedFrom([root]);
  const isOwnText = (code: Code): boolean => code.at.file === root.at.file;
  // A function that is passed as a value could be any of the module's.
  const mayCallAny = [...reached].some((code) => effects.of(code) === Effect.Any);
  for (const code of mayCallAny
    ? [...reached, ...unit.codes.filter(({ owner, name }) => !owner && name !== "<module>")]
    : reached) {
    const heirs = everyone.filter(({ mro }) => mro.includes(code.owner as ProcessClass));
    for (const { history } of code.loops) {
      if (history)
        for (const klass of code.owner ? heirs : (history.ownerClasses ?? everyone)) watchHistory(klass, history);
    }
    for (const instruction of isOwnText(code) ? [] : code.instructions) {
      const { op, data } = instruction;
      if (op === Op.GetAttribute) watchAttribute(everyone, data as string);
      else if (op === Op.CallMethod) watchAttribute(everyone, (data as CallSite).name);
      else if (op === Op.LoadField) watchAttribute(heirs, (data as Member).name);
      else if (callsPrimitive(instruction, "logical_clock")) watchAttribute(heirs, "logical_clock");
    }
  }
  for (const code of reached) checkModuleVariables(unit, code);
  warnOfEmptyPatterns(unit, root);
}

/** Each process has its own copy of a module variable, and no property can see those. */
function checkModuleVariables(unit: Unit, { instructions }: Code): void {
  for (const [pc, { op, data, at, dst }] of instructions.entries()) {
    if (op !== Op.LoadGlobal) continue;
    const { name, isRebound, position, value } = data as GlobalSlot;
    const hint = "each process has its own copy, so keep what the property needs in a field";
    const next = instructions[pc + 1];
    if (
      value instanceof PyClass &&
      next.op === Op.GetAttribute &&
      next.a === dst &&
      unit.assignedAttributes.has(next.data as string)
    )
      unit.warn(`a property sees ${name}.${next.data} only as it was before main`, at, hint);
    if (isRebound) refuse("property", `a property can't read the module variable '${name}', which changes`, at, hint);
    if (position >= 0) unit.warn(`a property sees the module variable '${name}' only as it was before main`, at, hint);
  }
}

/** Refuses a method of a process that does more than compute from its fields and histories. */
export function checkReadsOnly(code: Code, effects: Effects): void {
  const needsMore = [...effects.reachedFrom([code])].some(({ instructions }) =>
    instructions.some((each) => callsPrimitive(each, "parent")),
  );
  if (needsMore || (effects.of(code) & ~Effect.Shows) !== Effect.None) {
    refuse("property", `a property can't call ${code.name}(), which does more than read fields and histories`, code.at);
  }
}
