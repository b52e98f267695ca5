import { Halt, type Name, type Value } from "@allways/kernel";
import { birthsIn } from "../machine/births.ts";
import { NONE, optionOf, raise } from "../machine/constructors.ts";
import { Event, type EventKind, event, happen, poll, resumeSync, sync, UNTOLD } from "../machine/events.ts";
import { EXIT } from "../machine/interpreter.ts";
import type { Context, Primitive } from "../machine/native.ts";
import { Wait } from "../machine/thread.ts";
import { timeoutAfter, timeoutAt } from "../machine/timers.ts";
import { type Constructor, Data, fieldOf, listOf, recordOf, UNIT, WORD_BITS, Word } from "../machine/values.ts";
import {
  any,
  cell,
  channel,
  curried,
  list,
  type Members,
  on,
  on2,
  order,
  type Reader,
  tags,
  text,
  thread,
  unit,
} from "./members.ts";
import { access, checkClash, freshName, narrate, newSyncCell, publish } from "./refs.ts";
import { lifeCycle, spawn } from "./run-cml.ts";

type EventMaker = (argument: Value) => Event;

const ALWAYS = new Event("always", null, UNIT);
export const NEVER = new Event("choice", []);

function waitFor(make: EventMaker): Primitive {
  return (argument) => new Wait(make(argument));
}

function eventOn(kind: EventKind, read: Reader<Name>): EventMaker {
  return (argument) => new Event(kind, read(argument));
}

function eventWith(kind: EventKind, read: Reader<Value>): EventMaker {
  return on2(read, any, (subject, detail) => new Event(kind, subject, detail)) as EventMaker;
}

function same(read: Reader<Name>): Primitive {
  return on2(read, read, (a, b) => a === b);
}

const choose: EventMaker = (events) => new Event("choice", list(events).map(event));

/** A thread's number. It is not the one that SML/NJ would give, so no verdict may rest on it. */
function numberOf(tid: Name, use: string, context: Context): number {
  context.port.breaksSymmetry(`the program ${use} thread ids`, context.at);
  return tid.id;
}

/** The root is older than all, and is in no register. */
function compareAges(a: Name, b: Name, context: Context): Value {
  const { register } = context.thread;
  if (register === undefined) return order(0);
  context.need(register);
  const births = birthsIn(register, context.port);
  return order(births.indexOf(a.id) - births.indexOf(b.id));
}

export function cml(): Members {
  const [send, receive] = [eventWith("send", channel), eventOn("receive", channel)];
  return {
    channel: on(unit, (_, context) => freshName("channel", context)),
    version: { constant: recordOf({ system: "Concurrent ML", version_id: listOf([1, 0, 10]), date: "" }) },
    banner: { constant: "Concurrent ML" },
    sameChannel: same(channel),
    sendEvt: send,
    recvEvt: receive,
    send: waitFor(send),
    recv: waitFor(receive),
    sendPoll: (argument) => poll(eventWith("sendPoll", channel)(argument)),
    recvPoll: (argument) => poll(eventOn("receivePoll", channel)(argument)),
    never: { constant: NEVER },
    alwaysEvt: (value) => new Event("always", null, value),
    wrap: eventWith("wrap", event),
    wrapHandler: eventWith("handler", event),
    guard: (body) => new Event("guard", body),
    withNack: (body) => new Event("withNack", body),
    choose,
    sync: on(event, sync),
    select: on(choose, sync),
    timeOutEvt: timeoutAfter,
    atTimeEvt: timeoutAt,
    spawn: (body, context) => spawn(body, UNIT, context),
    spawnc: curried(2, on2(any, any, spawn)),
    yield: () => new Wait(ALWAYS),
    exit: "Machine.exit",
    joinEvt: eventOn("join", thread),
    getTid: (_, context) => context.self,
    sameTid: same(thread),
    compareTid: on2(thread, thread, compareAges),
    hashTid: on(thread, (tid, context) => new Word(BigInt(numberOf(tid, "hashes", context)), WORD_BITS)),
    tidToString: on(thread, (tid, context) => `[${String(numberOf(tid, "formats", context) / 4).padStart(6, "0")}]`),
  };
}

/** Takes a cell's event if it is ready. Unlike a channel's poll, this never misses. */
function pollCell(kind: EventKind): Primitive {
  return on(cell, (name, context) => {
    access(name, context);
    const result =
      context.port.read(name) === undefined ? NONE : optionOf(happen(new Event(kind, name), undefined, context));
    narrate(name, context, (label, shown) => `polls ${label}, and gets ${shown(result)}`);
    return result;
  });
}

const newCell: Primitive = on(unit, (_, context) => newSyncCell(context));

function fill(name: Name, value: Value, context: Context): Value {
  access(name, context);
  if (context.port.read(name) !== undefined) raise("Put");
  context.port.write(name, value);
  context.runtime.loosen(value);
  return UNIT;
}

export function syncVars(): Members {
  const [get, take, swap] = [eventOn("get", cell), eventOn("take", cell), eventWith("swap", cell)];
  const put = on2(cell, any, (name, value, context) => {
    fill(name, value, context);
    narrate(name, context, (label, shown) => `puts ${shown(value)} in ${label}`);
    return UNIT;
  });
  return {
    ...tags("Put"),
    iVar: newCell,
    iPut: put,
    iGetEvt: get,
    iGet: waitFor(get),
    iGetPoll: pollCell("get"),
    sameIVar: same(cell),
    mVar: newCell,
    mVarInit: (value, context) => {
      const name = newSyncCell(context);
      context.port.write(name, value);
      context.runtime.loosen(value);
      return name;
    },
    mPut: put,
    mTakeEvt: take,
    mTake: waitFor(take),
    mTakePoll: pollCell("take"),
    mGetEvt: get,
    mGet: waitFor(get),
    mGetPoll: pollCell("get"),
    mSwapEvt: swap,
    mSwap: waitFor(swap),
    sameMVar: same(cell),
  };
}

const LONG_QUEUE = 32;

export function mailboxes(): Members {
  const receive = eventOn("dequeue", cell);
  return {
    mailbox: newCell,
    sameMailbox: same(cell),
    recvEvt: receive,
    recv: waitFor(receive),
    recvPoll: pollCell("dequeue"),
    send: on2(cell, any, (name, message, context) => {
      access(name, context);
      const queue = (context.port.read(name) ?? []) as readonly Value[];
      // Each send copies the queue, so a thread that floods a mailbox of its own must not do it all in one step.
      if (queue.length >= LONG_QUEUE) context.endSoon();
      const { maxQueue = Number.POSITIVE_INFINITY } = context.runtime.model;
      if (queue.length >= maxQueue) throw new Halt("bound", `a mailbox is full at --max-queue ${maxQueue}`, context.at);
      context.port.write(name, [...queue, message]);
      context.runtime.loosen(message);
      narrate(name, context, (label, shown) => `sends ${shown(message)} to ${label}`);
      return UNIT;
    }),
  };
}

export { exitProcess, runCml } from "./run-cml.ts";

/** What the compiler and the library's SML use. Programs can't name it. */
export function machinery(): Members {
  return {
    select: curried(
      2,
      on2(text, any, (label, record) => fieldOf(record, label)),
    ),
    resumeSync: curried(2, resumeSync),
    publish,
    checkClash,
    newCell: (_, context) => freshName("cell", context),
    cellCalled: on(text, (label, context) => freshName("cell", context, label)),
    localException: curried(2, (given) => {
      const [[tag, mark], argument] = given as [[Constructor, Name], Value];
      return new Data(tag, [mark, argument]);
    }),
    ...lifeCycle(),
    take: waitFor((lock) => new Event("take", lock, UNTOLD)),
    get: waitFor((lock) => new Event("get", lock, UNTOLD)),
    put: on2(cell, any, fill),
    beginAtomic: (_, context) => {
      context.beginAtomic();
      return UNIT;
    },
    exit: () => EXIT,
    copyMailbox: on(cell, (original, context) => {
      context.need(original);
      const copy = newSyncCell(context);
      context.port.write(copy, context.runtime.loosen(context.port.read(original)));
      return copy;
    }),
  };
}
