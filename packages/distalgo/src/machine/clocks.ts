// Logical clocks leave the state once no process can read one.
import type { Clocks, Value } from "@allways/kernel";
import { isTuple, type PyValue } from "@allways/python";
import type { ClockUse, OwnClocks } from "../code/clock-use.ts";
import type { Handler } from "../code/process-class.ts";
import { Command, Frame, Mode, Outbox, Phase, Process, Stamped } from "./state.ts";

function wakesReader(use: ClockUse, message: unknown): boolean {
  return (
    !(message instanceof Command) && use.wakesReader((message instanceof Stamped ? message.body : message) as PyValue)
  );
}

export function mayReadClock(use: ClockUse, process: Process): boolean {
  const { klass, mode, phase, frames, jobs, held, outbox, queue } = process;
  if (mode === Mode.Finished) return false;
  return (
    klass.durable !== undefined ||
    (klass.futureAt?.(phase === Phase.Started ? frames : undefined, process.fields).clock ?? true) ||
    jobs.some(({ code }) => use.handlers.includes(code.handler as Handler)) ||
    held?.some(([message]) => use.wakesReader(message)) === true ||
    queue?.some(([message]) => wakesReader(use, message)) === true ||
    (outbox !== undefined && wakesReader(use, outbox.message))
  );
}

/** A part of a message that nobody reads may hold a reading of the clock. */
function withoutUnreadParts(use: ClockUse, message: PyValue): PyValue {
  return isTuple(message)
    ? message.map((part, position) => (use.isPartRead(message, position) ? part : null))
    : message;
}

/** An integer that nothing can read is as good as any other. */
export function zeroed<T>(value: T): T | number {
  return typeof value === "number" ? 0 : value;
}

function withoutOwnClocks({ parts }: OwnClocks, message: PyValue): PyValue {
  if (!isTuple(message)) return message;
  const own = parts.filter(({ kind }) => kind[0] === message[0] && kind.length === message.length);
  return message.map((part, at) => (own.some(({ position }) => position === at) ? zeroed(part) : part));
}

/** A message as a process sends it that has no Lamport clock, or no longer has one. */
export function withoutDroppedClocks(use: ClockUse | undefined, sender: Process, message: PyValue): PyValue {
  if (use?.own) return sender.hasDroppedClocks ? withoutOwnClocks(use.own, message) : message;
  return use && sender.klass.settings.clock ? withoutUnreadParts(use, message) : message;
}

/** A paused or queued call, as a state keeps it once the clocks are dropped. */
export function frameWithoutClocks(use: ClockUse, frame: Frame): Frame {
  const holders = use.holdersAt(frame.code, frame.pc);
  if (holders === undefined) return frame;
  const erase = (value: PyValue): PyValue => {
    if (use.own) return zeroed(withoutOwnClocks(use.own, value));
    return isTuple(value) ? withoutUnreadParts(use, value) : null;
  };
  const registers = frame.registers.map((value, at) =>
    value !== undefined && holders.includes(at) ? erase(value) : value,
  );
  return Object.assign(new Frame(frame.code, registers), { pc: frame.pc, isCalling: frame.isCalling });
}

function eraseOwn(own: OwnClocks, value: Value): Value {
  if (!(value instanceof Process)) return withoutOwnClocks(own, value as PyValue);
  const { outbox, held } = value;
  value.hasDroppedClocks = value.mode !== Mode.Finished;
  value.outbox =
    outbox && new Outbox(eraseOwn(own, outbox.message as Value), outbox.link, outbox.targets, outbox.count);
  value.queue = value.queue?.map(([message, from]) => [eraseOwn(own, message as Value), from]);
  value.held = held?.map(([message, from, clock]) => [withoutOwnClocks(own, message), from, clock]);
  return value;
}

export function clocksOf(use: ClockUse): Clocks {
  const erase = (value: Value): Value => {
    if (use.own) return eraseOwn(use.own, value);
    if (value instanceof Stamped) return withoutUnreadParts(use, value.body);
    if (!(value instanceof Process)) return value;
    const { outbox, held } = value;
    value.clock = null;
    value.outbox = outbox && new Outbox(erase(outbox.message as Value), outbox.link, outbox.targets, outbox.count);
    value.queue = value.queue?.map(([message, from]) => [erase(message as Value), from]);
    value.held = held?.map((entry) =>
      entry[2] === null ? entry : [withoutUnreadParts(use, entry[0]), entry[1], null],
    );
    return value;
  };
  return { wakesReader: (message) => wakesReader(use, message), erase };
}
