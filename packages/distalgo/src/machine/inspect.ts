import type { Inspection, Name, Namer, Standing, Value, Variable } from "@allways/kernel";
import {
  type Host,
  isTuple,
  type PyClass,
  PyDict,
  PyList,
  PyObject,
  PySet,
  type PyValue,
  show,
  structureOf,
  TYPES,
} from "@allways/python";
import { type Await, type HistoryName, type Mark, type Member, NONE, Op } from "../code/instruction.ts";
import type { Handler } from "../code/process-class.ts";
import type { Unit } from "../code/unit.ts";
import { detachedPort } from "./detached.ts";
import { Directory } from "./directory.ts";
import type { Entry } from "./history.ts";
import { Monitor } from "./linearizability.ts";
import { observesYields } from "./observation.ts";
import { Command, Frame, Mode, NO_CLOCK, Phase, type Process, Stamped } from "./state.ts";
import { Cell, OwnProcess, PyFunction } from "./values.ts";
import { Vm } from "./vm.ts";
import { tryCondition, yieldPointOf } from "./waiting.ts";

/** Stands in a report for a piece of text that is no value. */
class Words extends PyObject {
  constructor(private readonly words: (host: Host) => string) {
    super();
  }

  get type(): PyClass {
    return TYPES.object;
  }

  override repr(host: Host): string {
    return this.words(host);
  }
}

function withBlanks(value: PyValue | undefined): PyValue {
  return value === undefined ? new Words(() => "_") : isTuple(value) ? value.map(withBlanks) : value;
}

const PAPER_WORDS: Readonly<Record<string, string>> = {
  None: "undefined",
  True: "true",
  False: "false",
  "set()": "{}",
};

/** Python's text for a value, in the notation of the program. Strings in it stay as they are. */
function inNotation({ modules }: Unit, text: string): string {
  if (modules[0].dialect !== "dap") return text;
  return text.replace(
    /(["'])(?:\\.|(?!\1)[^\\])*\1|\b(?:(?:None|True|False)\b|set\(\))/g,
    (word) => PAPER_WORDS[word] ?? word,
  );
}

export function showMessage(unit: Unit, value: Value, namer: Namer): string {
  const text = (part: PyValue): string =>
    inNotation(
      unit,
      show(part, (name) => namer.nameOf(name)),
    );
  if (value instanceof Monitor) return "the orders of the calls so far";
  if (value instanceof Directory) return "the names of the processes";
  if (value instanceof Stamped) return text(value.body) + (value.clock === NO_CLOCK ? "" : ` at clock ${value.clock}`);
  if (!(value instanceof Command)) return text(value as PyValue);
  if (value.kind === "acknowledge") return "the acknowledgement of a setup";
  return value.kind === "setup" ? `setup(${value.args.map(text).join(", ")})` : `the ${value.kind} command`;
}

/** An expression for how big the field has grown, if there is a plain one. */
function measureOf(unit: Unit, name: string, value: PyValue): string | undefined {
  // A ballot is often None until its first use.
  const mayBeNone = unit.codes.some(({ instructions }) =>
    instructions.some(
      ({ op, data, args }) => op === Op.StoreField && (data as Member).name === name && args[0] === NONE,
    ),
  );
  const orElse = (fallback: string): string => (mayBeNone ? `(p.${name} or ${fallback})` : `p.${name}`);
  if (typeof value === "number") return orElse("0");
  if (isTuple(value) && typeof value[0] === "number") return `${orElse("(0,)")}[0]`;
  const isSized = value instanceof PyList || value instanceof PySet || value instanceof PyDict;
  return isSized || isTuple(value) || typeof value === "string" ? `len(${orElse("()")})` : undefined;
}

export function inspect(unit: Unit, process: Process, self: Name, namer: Namer): Inspection {
  const { klass } = process;
  const nameOf = (name: Name): string => namer.nameOf(name);
  const variables: Variable[] = [];
  const boundOn = (size: string | undefined): string | undefined =>
    size && klass !== unit.main ? `--bound "each(p in processes(${klass.name}), has=${size} <= N)"` : undefined;
  const add = (name: string, value: PyValue, boundHint?: string): void => {
    variables.push({
      name,
      text: inNotation(unit, show(value, nameOf)),
      structure: structureOf(value, nameOf),
      boundHint,
    });
  };
  for (const [slot, { name }] of klass.fields.entries()) {
    const value = process.fields[slot];
    if (value !== undefined) add(name, value, boundOn(measureOf(unit, name, value)));
  }
  for (const [name, value] of localsOf(process))
    add(variables.some((old) => old.name === name) ? `${name} (local)` : name, value);
  for (const slot of unit.modules.flatMap(({ slots }) => [...slots.values()])) {
    const value = process.globals?.[slot.position];
    if (value !== undefined && !(value instanceof PyFunction)) add(`${slot.name} (global)`, value);
  }
  if (process.clock !== null)
    add(
      klass.module.dialect === "dap" ? "logical_time()" : "logical_clock()",
      process.clock,
      boundOn("p.logical_clock()"),
    );
  for (const name of ["received", "sent"] as const) {
    const entries = process[name]?.entries.map((entry) => entryWords(name, entry, nameOf));
    if (!entries) continue;
    // A history that has forgotten its order must not look as if it had one.
    const hasOrder = process[name]?.bag.entries.length === 0;
    const texts = entries.map((entry) => show(entry, nameOf));
    if (!hasOrder) texts.sort((a, b) => a.localeCompare(b, "en"));
    const text = inNotation(unit, hasOrder ? `[${texts.join(", ")}]` : `{${texts.join(", ")}}`);
    variables.push({ name, text, structure: { list: texts }, boundHint: boundOn(`len(p.${name})`) });
  }
  if (process.jobs.length > 0)
    add(
      "pending handlers",
      new PyList(process.jobs.map(({ code }) => new Words(() => (code.handler as Handler).text))),
      "--max-queue N",
    );
  return { standings: process.mode === Mode.Finished ? [] : [standingOf(unit, process, self, namer)], variables };
}

function entryWords(history: HistoryName, [message, peer]: Entry, nameOf: (name: Name) => string): PyValue {
  const suffix = peer === undefined ? "" : ` ${history === "sent" ? "to" : "from"} ${show(peer, nameOf)}`;
  return new Words(() => show(withBlanks(message), nameOf) + suffix);
}

/** The variables of the calls in progress, with inner ones hiding outer ones of the same name. */
function localsOf({ frames }: Process): Map<string, PyValue> {
  const locals = new Map<string, PyValue>();
  for (const { code, registers, pc, isCalling } of frames) {
    const { live } = code.layoutAt(pc, isCalling);
    for (const [register, name] of code.names.entries()) {
      const held = registers[register];
      const value = held instanceof Cell ? held.value : held;
      if (
        name &&
        name !== "_" &&
        !code.queryVariables.has(register) &&
        value !== undefined &&
        // A query that has failed leaves None in its variables.
        (value !== null || live.includes(register)) &&
        !(value instanceof PyFunction || value instanceof OwnProcess)
      )
        locals.set(name, value);
    }
  }
  return locals;
}

function isBetweenWrites(unit: Unit, { mode, klass, frames }: Process): boolean {
  const hasInvariant = unit.request.demand.expressions.some(({ role }) => role === "invariant");
  const isInHandler = mode === Mode.Running && frames.some(({ code }) => code.handler);
  return hasInvariant && isInHandler && klass.isWatched && !observesYields(unit);
}

function standingOf(unit: Unit, process: Process, self: Name, namer: Namer): Standing {
  const frame = process.frames.at(-1);
  if (!frame) {
    if (process.mode === Mode.Down)
      return { at: process.klass.at, details: ["it is down, and about to come up again"] };
    if (process.mode !== Mode.Unstarted) return { at: process.klass.at };
    const details =
      process.phase === Phase.New
        ? ["it was never set up, and start has no effect before that: new(P, ()) sets it up"]
        : [];
    return { at: process.klass.at, waitsFor: process.phase === Phase.New ? "its setup" : "its start", details };
  }
  const { instructions } = frame.code;
  if (process.mode === Mode.Commanding)
    return { at: instructions[frame.pc - 1].at, waitsFor: "the processes that it sets up or starts" };
  const { at, op, data } = instructions[frame.pc];
  if (process.mode === Mode.Resolving) return { at, waitsFor: "a process of the name that it gave" };
  if (op === Op.Mark && (data as Mark).cause === "arrival")
    return { at, details: ["it has run the statement before, and is about to reach this one"] };
  if (isBetweenWrites(unit, process))
    return {
      at,
      details: ["it is in the middle of a handler; --observe yields tests properties only between handlers"],
    };
  const waiting = process.mode === Mode.Blocked ? yieldPointOf(frame)?.await : undefined;
  return waiting ? { at, waitsFor: waiting.text, details: falseParts(unit, process, self, namer, waiting) } : { at };
}

function falseParts(unit: Unit, process: Process, self: Name, namer: Namer, waiting: Await): string[] {
  if (!waiting.isPure || waiting.isForever) return [];
  const vm = new Vm(
    unit,
    process,
    detachedPort(self, new Uint8Array(unit.points.length), { read: (cell) => namer.read(cell) }),
    unit.classTable,
  );
  const frame = process.frames[process.frames.length - 1];
  return waiting.parts.flatMap(({ start, text }) =>
    tryCondition(vm, frame, start, true) instanceof Frame ? [`${text} is false`] : [],
  );
}
