// Once all the code is compiled, this works out what each class needs to keep, and where its steps may be fused.

import { showsNothingUnasked } from "../code/assumption-names.ts";
import type { Code } from "../code/code.ts";
import { type CallSite, Effect, type Mark, Op, Order, type YieldPoint } from "../code/instruction.ts";
import type { ProcessClass } from "../code/process-class.ts";
import type { Unit } from "../code/unit.ts";
import { forgetClocks } from "./clocks.ts";
import { markLastCommands, sendsBeforeCommands } from "./commands.ts";
import { Effects } from "./effects.ts";
import { trackFuture } from "./future.ts";
import { separateGlobals } from "./globals.ts";
import { findInfluence } from "./influence.ts";
import { analyzeLiveness, isCall } from "./liveness.ts";
import { callsPrimitive } from "./operands.ts";
import { type Flow, orderQueries, orderStatements, type SendOrder } from "./order.ts";
import { forgetOwnClocks } from "./own-clocks.ts";
import { findRightMovers, settleMonotony } from "./right-movers.ts";
import { Slicer } from "./slices.ts";
import { warnOfTraps } from "./warnings.ts";

/** `watch` marks what the properties read. It runs when the classes are laid out, and before anything is left out. */
export function link(unit: Unit, watch: (effects: Effects) => void): void {
  const { demand, model } = unit.request;
  const codes = unit.codes.filter(({ name }) => name !== "<module>");
  const isReflective = unit.classes.some(({ hasDecorators }) => hasDecorators);
  for (const klass of unit.classes) for (const base of klass.mro) base.heirs.push(klass);
  const codesOf = codesByClass(unit.classes, codes, isReflective);
  const methodNames = new Set(unit.classes.flatMap(({ ownMethods }) => [...ownMethods.keys()]));
  const uses = (among: readonly Code[], ...names: string[]): boolean =>
    among.some(({ instructions }) => instructions.some((instruction) => callsPrimitive(instruction, ...names)));

  unit.hasPlainText = !codes.some(({ name }) => /^__(str|repr|format)__$/.test(name));
  for (const code of codes) settleSites(unit, code, isReflective, methodNames);
  separateGlobals(unit, codes);
  for (const { ownFields, ownMethods } of unit.classes)
    for (const name of [...ownFields, ...ownMethods.keys()]) unit.member(name);
  for (const klass of unit.classes) layOut(unit, klass, codesOf(klass));
  unit.usesEnd = uses(codes, "end");
  const effects = new Effects(unit, codes);
  const flows = codes.map((code): Flow => ({ code, live: analyzeLiveness(code), effects }));
  for (const flow of flows) orderQueries(flow, unit);
  watch(effects);
  warnOfTraps(unit, codes);
  if (demand.forget) forgetClocks(unit, codes, effects);
  if (demand.forget && !isReflective) {
    const slicer = new Slicer(unit, flows);
    const influence = findInfluence(unit, codes, slicer);
    forgetOwnClocks(unit, codes, effects, influence, slicer);
    for (const klass of unit.classes) trackFuture(unit, klass, codesOf(klass), influence);
  }

  for (const flow of flows) {
    const { code } = flow;
    if (model.literal) continue;
    settleMonotony(flow);
    orderStatements(flow, unit, sendOrder(unit, code.owner?.heirs ?? []));
    for (const { op, data } of code.instructions) {
      const { await: waiting, handle } = op === Op.Block ? (data as YieldPoint) : { await: undefined, handle: 0 };
      if (waiting) waiting.isPure = effects.of(code, handle + 1, waiting.block) === Effect.None;
    }
  }
  for (const klass of unit.classes) {
    const keepsOrder = klass.settings.channel === "fifo" && !unit.followsPapers && !model.duplicates;
    klass.ordersCommands = keepsOrder && sendsBeforeCommands(klass, codesOf(klass), effects, unit.main);
    klass.knowsParent = unit.usesEnd || uses(codesOf(klass), "parent");
    klass.hasQuietSetup = !model.literal && (effects.ofValue(klass.findMethod("setup")?.value) & ~Effect.Changes) === 0;
  }
  for (const klass of unit.classes) {
    // Only a process that something has already started or ended can fail to acknowledge a start.
    if (!model.literal && klass === unit.main && !unit.usesEnd) {
      const own = new Set(codesOf(klass));
      const others = codes.filter((code) => !own.has(code));
      if (!uses(others, "start")) klass.leavesEarly = markLastCommands(codesOf(klass), effects);
    }
    if (demand.partialOrder) findRightMovers(unit, klass, codesOf(klass), effects);
    if (demand.forget) noteForgotten(unit, klass);
  }
}

/** For each class, the code that its processes can run as their own. */
function codesByClass(
  classes: readonly ProcessClass[],
  codes: readonly Code[],
  isReflective: boolean,
): (klass: ProcessClass) => Code[] {
  const lists = new Map(classes.map((klass): [ProcessClass, Code[]] => [klass, []]));
  for (const code of codes) {
    for (const klass of code.owner?.heirs ?? (isReflective ? classes : [])) lists.get(klass)?.push(code);
  }
  return (klass) => lists.get(klass) as Code[];
}

function settleSites(unit: Unit, code: Code, isReflective: boolean, methodNames: ReadonlySet<string>): void {
  const { demand } = unit.request;
  for (const [pc, instruction] of code.instructions.entries()) {
    instruction.asksFirst = demand.invalidated.length > 0 && !unit.assumptions.holds(showsNothingUnasked(code, pc));
    if (instruction.op === Op.Mark) {
      const mark = instruction.data as Mark;
      if (mark.cause !== "call") continue;
      mark.enters = mark.enters.filter((place) => !unit.places.isPoint(place));
      mark.leaves = mark.leaves.filter((place) => !unit.places.isPoint(place));
    } else if (isCall(instruction)) {
      const site = instruction.data as CallSite;
      const isOverridden = instruction.op === Op.CallMember && methodNames.has(site.name);
      site.isSilent =
        site.prints && !isOverridden && demand.forget && !demand.visible.prints && unit.hasPlainText && !site.isSpread;
      site.mayBeOwn = isReflective;
    }
  }
}

function layOut(unit: Unit, klass: ProcessClass, codes: readonly Code[]): void {
  const { channel, handling } = unit.request.model;
  const bases = klass.mro.toReversed();
  for (const name of new Set(bases.flatMap(({ ownFields }) => [...ownFields]))) {
    klass.fields.push({ name, isWatched: false, remnant: "presence" });
  }
  for (const [slot, { name }] of klass.fields.entries()) klass.slots[unit.member(name).index] = slot;
  for (const [name, method] of bases.flatMap(({ ownMethods }) => [...ownMethods])) {
    klass.methods[unit.member(name).index] = method;
  }
  klass.handlers = bases.flatMap(({ ownHandlers }) => ownHandlers);
  for (const { history } of codes.flatMap(({ loops, owner }) => (owner ? loops : [])))
    if (history) klass[history.history].sites.push(history);
  const defaults = { handling: klass.module.dialect === "dap" ? "all" : "one" } as const;
  // A class's own `config` hides all of its bases', even the settings that it does not mention.
  const own = klass.mro.map(({ ownSettings }) => ownSettings).find((settings) => Object.keys(settings).length > 0);
  const chosen = [defaults, klass.module.settings, own, unit.mainSettings];
  Object.assign(klass.settings, ...chosen, channel && { channel }, handling && { handling });
}

function sendOrder({ request, mayStopMidway }: Unit, classes: readonly ProcessClass[]): SendOrder {
  const seesOrder = ({ settings, sent, handlers }: ProcessClass): boolean =>
    settings.clock || sent.sites.some(({ needsOrder }) => needsOrder) || handlers.some(({ event }) => event === "sent");
  if (classes.some(seesOrder) || request.demand.visible.tags.length > 0) return Order.Kept;
  return mayStopMidway || request.model.maxQueue !== undefined || classes.some(({ sent }) => sent.watchers.length > 0)
    ? Order.Any
    : Order.Blind;
}

function noteForgotten({ forgotten }: Unit, klass: ProcessClass): void {
  const read = klass.futureAt?.(undefined, []).fields;
  for (const [slot, { name, isWatched }] of klass.fields.entries())
    if (read?.[slot] === false && !isWatched) forgotten.push(`${klass.name}.${name}`);
  for (const history of ["received", "sent"] as const) {
    const { sites } = klass[history];
    const lost = [
      sites.some((site) => !site.needsOrder) && "order",
      sites.some((site) => !site.needsRepeats) && "repeats",
    ].filter(Boolean);
    if (lost.length > 0) forgotten.push(`the unread ${lost.join(" and ")} of ${klass.name}.${history}`);
  }
}
