// Receives as right movers (Lipton, "Reduction", 1975), which is part of the partial-order reduction.
//
// A process may take a message at a label, inside `new`, `setup` and `start`, and before it is started. If every step
// that it takes before it next blocks does the same with and without that message, then the receive commutes to the
// right of them all, and the process need not be offered it until it blocks. That holds if no property reads what it
// has received, no bound makes it matter how soon a link is emptied, and
// - it has no handlers, and reads `received` only in awaits that stay true as the history grows; or,
// - for the time before its start alone: it never reads `received`, and all its handlers run at one `await(False)`.
import type { Code } from "../code/code.ts";
import { Effect, Op, type YieldPoint } from "../code/instruction.ts";
import type { ProcessClass } from "../code/process-class.ts";
import type { Unit } from "../code/unit.ts";
import { PyFunction } from "../machine/values.ts";
import type { Effects } from "./effects.ts";
import { definedBy } from "./liveness.ts";
import { callsPrimitive } from "./operands.ts";
import type { Flow } from "./order.ts";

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

export function findRightMovers(unit: Unit, klass: ProcessClass, codes: readonly Code[], effects: Effects): void {
  const instructions = codes.flatMap((code) => code.instructions);
  const { received, handlers } = klass;
  // A bound on the links makes it matter how soon they are emptied.
  if (unit.request.model.maxQueue !== undefined) return;
  if ((unit.usesEnd && klass !== unit.main) || received.watchers.length > 0) return;
  const awaitsPurely = instructions.every(({ op, data }) => op !== Op.Block || (data as YieldPoint).await?.isPure);
  const onlyAwaits = awaitsPurely && received.sites.every(({ isMonotone, needsOrder }) => isMonotone && !needsOrder);
  const resets = instructions.some((instruction) => callsPrimitive(instruction, "reset"));
  klass.defersReceives = handlers.length === 0 && (received.sites.length === 0 || (onlyAwaits && !resets));
  if (unit.classes.some(({ ordersCommands }) => ordersCommands)) return;
  klass.defersUntilStart = klass.defersReceives || (received.sites.length === 0 && onlyServes(klass, effects));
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
