import { constantShape, heapShape, type Shape, type Value, valueShape } from "@allways/kernel";
import { type PyValue, pythonShapes, type Tuple } from "@allways/python";
import { ProcessClass } from "../code/process-class.ts";
import { type Unit, UserModule } from "../code/unit.ts";
import { frameWithoutClocks } from "./clocks.ts";
import { addFields } from "./dead-fields.ts";
import { Cut, Directory, Group, Listing, NodeId, Traitor, Waiter } from "./directory.ts";
import { blankRegisters } from "./frames.ts";
import { Generator } from "./generators.ts";
import { Bag, type Entry, History } from "./history.ts";
import { Call, Calls, Linearization, Monitor } from "./linearizability.ts";
import { Failed, Midway } from "./observation.ts";
import { Network } from "./partitions.ts";
import { Command, Frame, Mode, Outbox, Phase, Process, type Slots, Stamped } from "./state.ts";
import { Cell, Closure, OWN_PROCESS, OwnProcess, PyFunction } from "./values.ts";
import { viewShape } from "./view.ts";
import { walkShapes } from "./walks.ts";

/** A frame is its code, its position, and the registers that are live there. A negative position keeps them all. */
function frameShape({ codes }: Unit): Shape<Frame> {
  return {
    type: Frame,
    parts({ code, pc, isCalling, registers }, whole) {
      const position = pc * 2 + Number(isCalling);
      if (whole) return [code.index, ~position, ...registers];
      const { live, faint } = code.layoutAt(pc, isCalling);
      const parts: Value[] = [code.index, position];
      for (const register of live) parts.push(registers[register]);
      for (const register of faint) parts.push(registers[register] === undefined ? undefined : null);
      return parts;
    },
    build(parts) {
      const code = codes[parts[0] as number];
      const isWhole = (parts[1] as number) < 0;
      const position = isWhole ? ~(parts[1] as number) : (parts[1] as number);
      const frame = new Frame(code, isWhole ? (parts.slice(2) as Slots) : blankRegisters(code));
      frame.pc = position >> 1;
      frame.isCalling = (position & 1) === 1;
      if (isWhole) return frame;
      const { live, faint } = code.layoutAt(frame.pc, frame.isCalling);
      let next = 2;
      for (const register of live) frame.registers[register] = parts[next++] as PyValue;
      for (const register of faint) frame.registers[register] = parts[next++] as PyValue;
      return frame;
    },
  };
}

const RARE = [
  ...(["started", "caller", "outbox", "held", "failures", "globals", "classes", "extras"] as const),
  ...(["queue", "receivers", "daemonOf", "directory", "upcoming", "midway", "origin", "failure", "monitor"] as const),
];
const FIXED_PARTS = 11;

/** In the order of `RARE`. To load them by name, and not by key, is several times as fast. */
function rarePartsOf(process: Process): Value {
  const { started, caller, outbox, held, failures, globals, classes, extras } = process;
  const { queue, receivers, daemonOf, directory, upcoming, midway, origin, failure, monitor } = process;
  const table = classes?.isEmpty ? undefined : classes;
  const parts = [
    started,
    caller,
    outbox,
    held,
    failures,
    globals,
    table,
    extras,
    queue,
    receivers,
    daemonOf,
    directory,
    upcoming,
    midway,
    origin,
    failure,
    monitor,
  ];
  while (parts.length > 0 && parts.at(-1) === undefined) parts.pop();
  return parts.length > 0 ? (parts as Value) : undefined;
}

function processShape(unit: Unit): Shape<Process> {
  const { classes, clockUse } = unit;
  return {
    type: Process,
    parts(process, whole) {
      const { klass, mode, fields } = process;
      const flags =
        mode +
        16 * process.phase +
        128 * Number(process.isAlone) +
        256 * Number(process.hasDroppedClocks) +
        512 * Number(process.sharesMemory) +
        1024 * Number(process.hasWrittenToCaller) +
        2048 * process.replies;
      const isSpent = mode === Mode.Finished && !whole;
      const frames = process.phase === Phase.Started ? process.frames : undefined;
      const future = whole ? undefined : klass.futureAt?.(frames, fields);
      const received = isSpent ? klass.received.watchers : future?.received;
      const sent = isSpent ? klass.sent.watchers : future?.sent;
      const hasDropped = process.hasDroppedClocks || (process.clock === null && klass.settings.clock);
      const dropped = hasDropped && !whole ? clockUse : undefined;
      const parts: Value[] = [
        klass.index,
        flags,
        dropped ? process.frames.map((frame) => frameWithoutClocks(dropped, frame)) : process.frames,
        dropped ? process.jobs.map((frame) => frameWithoutClocks(dropped, frame)) : process.jobs,
        received ? process.received?.seenBy(received) : process.received,
        sent ? process.sent?.seenBy(sent) : process.sent,
        process.clock,
        process.parent,
        process.marks,
        rarePartsOf(process),
        process.ownMessages,
      ];
      if (isSpent)
        for (const [slot, value] of fields.entries()) parts.push(klass.fields[slot].isWatched ? value : undefined);
      else addFields(unit, process, future, dropped?.own?.fields, parts);
      return parts;
    },
    build(parts) {
      const process = new Process(classes[parts[0] as number]);
      const flags = parts[1] as number;
      process.mode = flags & 15;
      process.phase = (flags >> 4) & 7;
      process.isAlone = (flags & 128) !== 0;
      process.hasDroppedClocks = (flags & 256) !== 0;
      process.sharesMemory = (flags & 512) !== 0;
      process.hasWrittenToCaller = (flags & 1024) !== 0;
      process.replies = flags >> 11;
      process.frames = parts[2] as Frame[];
      process.jobs = parts[3] as Frame[];
      process.received = parts[4] as History | undefined;
      process.sent = parts[5] as History | undefined;
      process.clock = parts[6] as number | null;
      process.parent = parts[7] as Process["parent"];
      process.marks = parts[8] as number[];
      const rare = parts[9] as never[] | undefined;
      if (rare) for (const [index, key] of RARE.entries()) process[key] = rare[index];
      process.ownMessages = parts[10] as number;
      process.fields = parts.slice(FIXED_PARTS) as Slots;
      return process;
    },
  };
}

function functionShape(type: typeof PyFunction, { codes }: Unit): Shape<PyFunction> {
  return {
    type,
    parts: ({ code, defaults, cells, alias }) => [code.index, defaults, cells, alias],
    build: ([index, defaults, cells, alias]) =>
      new type(codes[index as number], defaults as Tuple, cells as Cell[], alias as string | undefined),
  };
}

const bagShape: Shape<Bag> = {
  type: Bag,
  unordered: true,
  parts: (bag) => bag.entries,
  build: (parts) => new Bag(parts as unknown as Entry[]),
};

function unorderedShape<T, Part extends Value>(
  type: new (parts: readonly Part[]) => T,
  partsOf: (whole: T) => readonly Part[],
): Shape<T> {
  return {
    type,
    unordered: true,
    parts: (whole) => partsOf(whole),
    build: (parts) => new type(parts as Part[]),
  };
}

export function shapesOf(unit: Unit): Shape[] {
  return [
    processShape(unit),
    frameShape(unit),
    valueShape(History, "ordered", "bag"),
    bagShape,
    valueShape(Stamped, "body", "clock"),
    valueShape(Command, "kind", "args"),
    viewShape(),
    valueShape(Outbox, "message", "link", "targets", "count"),
    functionShape(PyFunction, unit),
    functionShape(Closure, unit),
    heapShape(Cell, "value"),
    heapShape(Generator, "frame"),
    ...walkShapes(),
    { type: OwnProcess, parts: () => [], build: () => OWN_PROCESS },
    constantShape(ProcessClass, unit.classes),
    constantShape(UserModule, unit.modules),
    ...pythonShapes(),
    unorderedShape(Directory, ({ entries }) => entries),
    unorderedShape(Cut, ({ groups }) => groups),
    unorderedShape(Group, ({ members }) => members),
    unorderedShape(Monitor, ({ linearizations }) => linearizations),
    valueShape(Linearization, "object", "open"),
    unorderedShape(Calls, ({ calls }) => calls),
    valueShape(Call, "process", "depth", "method", "args", "result"),
    valueShape(Traitor, "id"),
    valueShape(Network, "directory", "budget", "cuts"),
    valueShape(Failed, "view", "failure"),
    valueShape(Midway, "view"),
    valueShape(Listing, "id", "klass", "name", "node", "host"),
    valueShape(Waiter, "id", "fullName"),
    valueShape(NodeId, "name"),
  ];
}
