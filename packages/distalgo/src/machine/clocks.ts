// Lamport clocks leave the state once no process can read one.
import type { Value } from "@allways/kernel";
import { Mode, Outbox, Phase, Process, Stamped } from "./state.ts";

export function mayReadClock({ klass, mode, phase, frames }: Process): boolean {
  return mode !== Mode.Finished && (klass.futureAt?.(phase === Phase.Started ? frames : undefined).clock ?? true);
}

/** A process that keeps no clock, or a message with no stamp. */
export function withoutClock(value: Value): Value {
  if (value instanceof Stamped) return value.body;
  if (!(value instanceof Process)) return value;
  const { outbox, held } = value;
  value.clock = null;
  value.outbox = outbox && new Outbox(withoutClock(outbox.message as Value), outbox.link, outbox.targets, outbox.count);
  value.held = held?.map(([message, peer]) => [message, peer, null]);
  return value;
}
