import { constantShape, heapShape, type Shape, type Value, type ValueShape, valueShape } from "@allways/kernel";
import { Event, JoinAll } from "./events.ts";
import { Applied, Native } from "./native.ts";
import type { Runtime } from "./runtime.ts";
import { Ledger } from "./samples.ts";
import { Call, Frame, Thread, Wait } from "./thread.ts";
import {
  Char,
  Closure,
  Cons,
  Constructor,
  Data,
  itemsOf,
  listOf,
  Real,
  SmlArray,
  SmlRecord,
  Time,
  Unknown,
  Vector,
  Word,
} from "./values.ts";
import { Watched } from "./watched.ts";

function shape<T, Parts extends readonly Value[]>(
  type: ValueShape<T>["type"],
  parts: (value: T, whole: boolean) => readonly [...Parts],
  build: (parts: Parts) => NoInfer<T>,
): Shape {
  return { type, parts, build } as unknown as Shape;
}

function frameShape({ codes }: Runtime): Shape {
  return shape(
    Frame,
    ({ code, pc, slots, turn }, whole) => {
      const turnMark = turn ? 2 * turn.entry.index + Number(turn.hasBlocked) : null;
      const parts: Value[] = [code.index, whole ? ~pc : pc, turnMark];
      for (const slot of code.keptSlots(pc, whole)) parts.push(slots[slot]);
      return parts;
    },
    (parts) => {
      const code = codes[parts[0] as number];
      const mark = parts[1] as number;
      const pc = mark < 0 ? ~mark : mark;
      const slots: Value[] = new Array(code.firstWrites.length);
      const kept = code.keptSlots(pc, mark < 0);
      for (let index = 0; index < kept.length; index++) slots[kept[index]] = parts[index + 3];
      const frame = new Frame(code, pc, slots);
      const turnMark = parts[2] as number | null;
      if (turnMark !== null) frame.turn = { entry: codes[turnMark >> 1], hasBlocked: turnMark % 2 === 1 };
      return frame;
    },
  );
}

const UNKNOWN_MARKS = ["isLoose", "isDerived", "role", "origin", "remainsUntil", "isAwaited", "isOld"] as const;

const THREAD_SHAPE = shape(
  Thread,
  (thread) => [
    thread.kind,
    Number(thread.isMain) +
      2 * Number(thread.isPrelude) +
      4 * Number(thread.hasTestedStatus) +
      8 * Number(thread.runsCleaners),
    thread.pending,
    thread.frames,
    thread.places,
    thread.samples,
    thread.register,
    thread.ledger,
    thread.cleaners,
  ],
  ([kind, flags, pending, frames, places, samples, register, ledger, cleaners]) => {
    const thread = new Thread(kind, (flags & 1) !== 0);
    thread.isPrelude = (flags & 2) !== 0;
    thread.hasTestedStatus = (flags & 4) !== 0;
    thread.runsCleaners = (flags & 8) !== 0;
    thread.pending = pending;
    thread.frames = [...frames];
    thread.places = places;
    thread.samples = samples;
    thread.register = register;
    thread.ledger = ledger;
    thread.cleaners = cleaners;
    return thread;
  },
);

export function shapesOf(runtime: Runtime): Shape[] {
  const { codes, natives, constructors } = runtime;
  return [
    THREAD_SHAPE,
    frameShape(runtime),
    shape(
      Call,
      (call) => [call.callee, call.argument],
      ([callee, argument]) => new Call(callee, argument),
    ),
    shape(
      Wait,
      (wait) => [wait.event],
      ([event]) => new Wait(event),
    ),
    shape(
      Event,
      (event) => [event.kind, event.subject, event.detail],
      (parts) => new Event(...parts),
    ),
    shape(
      Closure,
      ({ code, captured }) => [code.index, ...captured],
      (parts) => new Closure(codes[parts[0]], parts.slice(1)),
    ),
    shape(
      Applied,
      ({ native, given }) => [native.index, ...given],
      (parts) => new Applied(natives[parts[0]], parts.slice(1)),
    ),
    shape(
      Data,
      ({ tag, argument }) => [tag.index, argument],
      ([tag, argument]) => new Data(constructors[tag], argument),
    ),
    // A whole list at once, so that its length is not the depth of the encoder's recursion.
    shape(Cons, itemsOf, (items) => listOf(items) as Cons),
    shape(
      SmlRecord,
      ({ layout, values }) => [layout, ...values],
      (parts) => new SmlRecord(parts[0], parts.slice(1)),
    ),
    shape(
      Vector,
      (vector) => vector.items,
      (items) => new Vector(items),
    ),
    shape(
      SmlArray,
      (array) => [array.cell, array.length],
      (parts) => new SmlArray(...parts),
    ),
    shape(
      Real,
      (real) => [real.value],
      ([value]) => new Real(value),
    ),
    shape(
      Char,
      (char) => [char.code],
      ([code]) => new Char(code),
    ),
    shape(
      Word,
      (word) => [word.value, word.bits],
      (parts) => new Word(...parts),
    ),
    shape(
      Time,
      (time) => [time.nanoseconds],
      ([nanoseconds]) => new Time(nanoseconds),
    ),
    {
      ...heapShape(Unknown, "source", "low", "high", "residue", ...UNKNOWN_MARKS),
      blank: () => Object.assign(new Unknown("clock"), { moment: 0 }),
    },
    {
      ...shape(
        Ledger,
        (ledger) => ledger.entries,
        (entries) => new Ledger(entries),
      ),
      unordered: true,
    },
    {
      ...shape(
        JoinAll,
        (event) => event.threads,
        (threads) => new JoinAll(threads),
      ),
      unordered: true,
    },
    valueShape(Watched, "value", "keys", "form"),
    constantShape(Native, natives),
    constantShape(Constructor, constructors),
  ] as Shape[];
}
