// Where the runtime's send fails, and gives False.
import type { ChannelKind, Name } from "@allways/kernel";
import { PyIterator, type PyValue, setOf } from "@allways/python";
import { Op } from "../code/instruction.ts";
import { destinations } from "./addresses.ts";
import { copyingFailure, picklingFailure } from "./pickling.ts";
import { Mode } from "./state.ts";
import { isInSameMemory } from "./threads.ts";
import type { Vm } from "./vm.ts";

/** Whether the program can still read what the call in progress gives, directly or through a `return`. */
function isResultRead({ process }: Vm): boolean {
  for (const { code, pc } of process.frames.toReversed()) {
    const { op, dst } = code.instructions[pc];
    if (op === Op.Handle) return false;
    const next = code.instructions[pc + 1];
    if (next?.op !== Op.Return || next.a !== dst) return code.layoutAt(pc + 1, false).live.includes(dst);
  }
  return false;
}

/**
 * A reliable send gives False if it finds that a receiver has finished, which may take it a while to notice. This says
 * whether the step must end, so that the kernel can offer both results.
 */
export function mustProbe(vm: Vm, to: PyValue, channel: ChannelKind): boolean {
  const { process } = vm;
  if (vm.foundFinished !== undefined || vm.unit.followsPapers) return false;
  const isReliable = channel === "fifo";
  if (!(isReliable || process.sharesMemory) || !isResultRead(vm)) return false;
  if (vm.atomic > 0 || to instanceof PyIterator) {
    vm.approximates("a send in a generator, or one that the library called, never found its receiver finished", false);
    return false;
  }
  const receivers = destinations(vm, to).filter((id) => id !== vm.self && (isReliable || isInSameMemory(vm, id)));
  if (receivers.length > 0) [process.mode, process.receivers] = [Mode.Sending, setOf(vm, receivers)];
  return receivers.length > 0;
}

/** The targets that the runtime can get the message to. It only logs the failures, so the trace must tell of them. */
export function reachable(vm: Vm, message: PyValue, targets: readonly Name[]): readonly Name[] {
  if (vm.process.klass.module.dialect === "dap" || targets.length === 0) return targets;
  let reached = targets;
  for (const [isLocal, check] of [
    [false, picklingFailure],
    [true, copyingFailure],
  ] as const) {
    const isAffected = (target: Name): boolean => isInSameMemory(vm, target) === isLocal;
    const failure = targets.some(isAffected) ? check(vm, message) : undefined;
    if (!failure) continue;
    if (failure.endsReceiver) vm.fail(`DistAlgo ends the receiver of this message: ${failure.reason}`);
    vm.warn(`DistAlgo can't send this message: ${failure.reason}`);
    reached = reached.filter((target) => !isAffected(target));
  }
  return reached;
}
