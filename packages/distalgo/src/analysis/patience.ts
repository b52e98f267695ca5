// Where it makes no difference whether a process takes a message now or later, it is not offered one now.
import type { Code } from "../code/code.ts";
import { type CallSite, Effect, Op, type YieldPoint } from "../code/instruction.ts";
import type { ProcessClass } from "../code/process-class.ts";
import type { Unit } from "../code/unit.ts";
import { PyFunction } from "../machine/values.ts";
import type { Effects } from "./effects.ts";
import { definedBy, goesOn, isCall } from "./liveness.ts";
import { callsPrimitive } from "./operands.ts";
import type { Flow } from "./order.ts";

/** The instructions that can follow the one at `start`, as far as `stops` allows. */
function following(code: Code, start: number, stops: (pc: number) => boolean = () => false): number[] {
  const seen = new Set([start]);
  for (const pc of seen) {
    const instruction = code.instructions[pc];
    if (stops(pc)) continue;
    if (goesOn(instruction)) seen.add(pc + 1);
    for (const next of [instruction.target, instruction.catcher]) if (next >= 0) seen.add(next);
  }
  return [...seen];
}

/** Marks the starts after which a function only returns, so that nothing depends on their replies. Says if any is. */
export function markLastCommands(codes: readonly Code[], effects: Effects): boolean {
  const isInert = (code: Code, pc: number): boolean => {
    const instruction = code.instructions[pc];
    const plain = [Op.Return, Op.Jump, Op.Statement, Op.Reach].includes(instruction.op);
    return (
      plain ||
      (isCall(instruction) && (instruction.data as CallSite).isSilent && effects.of(code, pc, pc + 1) === Effect.None)
    );
  };
  const last = codes.flatMap((code) =>
    code.instructions.filter(
      (each, pc) => callsPrimitive(each, "start") && following(code, pc + 1).every((next) => isInert(code, next)),
    ),
  );
  for (const { data } of last) (data as CallSite).isLast = true;
  return last.length > 0;
}

/** Whether a process of the class may send a message, and afterwards set up or start a process that it already knew. */
export function sendsBeforeCommands(
  klass: ProcessClass,
  codes: readonly Code[],
  effects: Effects,
  main: ProcessClass,
): boolean {
  const has = (code: Code, effect: Effect, pc: number): boolean => (effects.of(code, pc, pc + 1) & effect) !== 0;
  const commanding = codes.filter(({ instructions }) =>
    instructions.some((each) => callsPrimitive(each, "setup", "start") && (each.data as CallSite).isBare),
  );
  if (
    commanding.length === 0 ||
    !codes.some(({ instructions }) => instructions.some((each) => callsPrimitive(each, "send")))
  )
    return false;
  if (klass !== main || codes.length > 1) return true;
  const [code] = codes;
  const isCommand = (pc: number): boolean => callsPrimitive(code.instructions[pc], "setup", "start");
  return code.instructions.some(
    (each, pc) => each.op !== Op.Yield && has(code, Effect.Sends, pc) && following(code, pc + 1).some(isCommand),
  );
}

/** A condition that leaves a witness behind shows which messages had been taken, and not only that enough had. */
export function settleMonotony({ code, live }: Flow): void {
  const { instructions } = code;
  for (const [block, { op, data, target }] of instructions.entries()) {
    if (op !== Op.Block) continue;
    const { handle } = data as YieldPoint;
    const defined = instructions.slice(handle, block).reduce((set, each) => set | definedBy(each), 0n);
    const passed = instructions.findIndex((each, pc) => pc > block && each.op === Op.Pass);
    if ((defined & ((live[passed] ?? 0n) | (live[target] ?? 0n))) === 0n) continue;
    for (const { history, head } of code.loops)
      if (history && handle < head && head < block) history.isMonotone = false;
  }
}

export function findPatience(unit: Unit, klass: ProcessClass, codes: readonly Code[], effects: Effects): void {
  const instructions = codes.flatMap((code) => code.instructions);
  const { received, handlers } = klass;
  // A bound on the links makes it matter how soon they are emptied.
  if (unit.request.model.maxQueue !== undefined) return;
  if ((unit.usesEnd && klass !== unit.main) || received.watchers.length > 0) return;
  const awaitsPurely = instructions.every(({ op, data }) => op !== Op.Block || (data as YieldPoint).await?.isPure);
  const onlyAwaits = awaitsPurely && received.sites.every(({ isMonotone, needsOrder }) => isMonotone && !needsOrder);
  const resets = instructions.some((instruction) => callsPrimitive(instruction, "reset"));
  klass.isPatient = handlers.length === 0 && (received.sites.length === 0 || (onlyAwaits && !resets));
  if (unit.classes.some(({ ordersCommands }) => ordersCommands)) return;
  klass.isPatientAtFirst = klass.isPatient || (received.sites.length === 0 && onlyServes(klass, effects));
}

/** Whether all its handlers run at one `await(False)`, where they take turns in the same order either way. */
function onlyServes(klass: ProcessClass, effects: Effects): boolean {
  const run = klass.findMethod("run")?.value;
  const yields = (effect: Effect): boolean => (effect & Effect.Yields) !== 0;
  if (!(run instanceof PyFunction) || yields(effects.ofValue(klass.findMethod("setup")?.value))) return false;
  if (klass.handlers.some(({ code, labels, event }) => labels || event === "sent" || yields(effects.of(code))))
    return false;
  const { code } = run;
  return code.instructions.every(({ op, data }, pc) => {
    if (op !== Op.Yield) return !yields(effects.of(code, pc, pc + 1));
    const waiting = (data as YieldPoint).await;
    return waiting?.isForever === true && code.instructions[waiting.block].target < 0;
  });
}
