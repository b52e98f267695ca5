import { Halt, type Value } from "@allways/kernel";
import { refuse, type Span } from "@allways/syntax";
import { raise } from "../machine/constructors.ts";
import { BEFORE_CLEANERS, Event, FAILURE_STATUS } from "../machine/events.ts";
import { EXIT } from "../machine/interpreter.ts";
import { type Context, isFunction } from "../machine/native.ts";
import { isRoot } from "../machine/step.ts";
import { Call, Wait } from "../machine/thread.ts";
import { isQuiescence } from "../machine/unknown.ts";
import { Closure, Cons, fieldOf, type List, listOf, UNIT } from "../machine/values.ts";
import { toBytes } from "../syntax/utf8.ts";
import { any, cell, curried, type Member, type Members, on2 } from "./members.ts";
import { writeRef } from "./refs.ts";

// How a run starts and ends. The root thread runs the top level, and waits in `doit` while CML runs.

function isRunning(context: Context): boolean {
  return !isRoot(context) || !context.runtime.callsDoit || context.thread.runsCleaners;
}

export function spawn(body: Value, argument: Value, context: Context): Value {
  if (!isRunning(context)) {
    throw new Halt("exception", "a thread is spawned outside RunCML.doit, which stops SML/NJ", context.at);
  }
  return context.spawn(body, argument, false);
}

/** `doit` gives failure whenever no thread can move, so to pass that on is no violation. */
function checkStatus(status: Value, context: Context): void {
  if (status === 0 || isQuiescence(status)) return;
  if (!context.thread.hasTestedStatus)
    throw new Halt("assertion", "the program ends with a failure status", context.at);
  context.port.warn?.("this failure status is taken to pass on that of RunCML.doit, and is no violation", context.at);
}

function shutdown(statusCell: Value, status: Value, context: Context): Value {
  const { cleaners } = context.runtime.helpers;
  if (!cleaners) return shutDownNow(statusCell, status, context);
  checkStatus(status, context);
  return new Call(new Closure(cleaners.shutdown, []), [statusCell, status]);
}

function shutDownNow(statusCell: Value, status: Value, context: Context): Value {
  context.need(cell(statusCell));
  checkStatus(status, context);
  context.port.write(cell(statusCell), status);
  // The argument is there to be held: it shows that this thread may still stop the others.
  return new Call(context.runtime.helpers.stopAll, statusCell);
}

export const exitProcess: Member = curried(
  2,
  on2(any, any, (statusCell, status, context) => {
    if (!isRoot(context)) return shutdown(statusCell, status, context);
    checkStatus(status, context);
    return new Call(context.runtime.helpers.stopAll, UNIT);
  }),
);

function runMain(statusCell: Value, main: Value, context: Context): Value {
  const { thread } = context;
  context.spawn(main, UNIT, true);
  thread.hasTestedStatus = false;
  return new Wait(new Event("doit", statusCell, thread.runsCleaners ? BEFORE_CLEANERS : null));
}

export function runCml(): Members {
  return {
    isRunning: (_, context) => isRunning(context),
    doit: curried(
      2,
      on2(any, any, (statusCell, argument, context) => {
        if (!isRoot(context))
          refuse("unsupported", "RunCML.doit is called while CML is already running", context.at as Span);
        const { cleaners } = context.runtime.helpers;
        if (!cleaners) return runMain(statusCell, fieldOf(argument, "1"), context);
        context.thread.runsCleaners = true;
        return new Call(new Closure(cleaners.doit, []), [statusCell, fieldOf(argument, "1")]);
      }),
    ),
    shutdown: curried(
      2,
      on2(any, any, (statusCell, status, context) => {
        return isRunning(context) ? shutdown(statusCell, status, context) : raise("Fail", "CML is not running");
      }),
    ),
  };
}

function refuseUnapplied({ runtime }: Context): never {
  const hint = "apply it to all of them, as in --entry 'run 3 ()'";
  refuse("usage", "the entry is a function that needs arguments", runtime.start as Span, hint);
}

/** Calls the entry if it is a function of `()`, or of a name and arguments as `SMLofNJ.exportFn` takes. */
function startEntry(entry: Value, context: Context): Value {
  if (!(entry instanceof Closure)) return entry;
  const { code } = entry;
  const { start, args, helpers } = context.runtime;
  if (code.takesTuple(2)) {
    return new Call(new Closure(helpers.andThen, [entry, helpers.checkResult]), [
      start.file,
      listOf(args.map(toBytes)),
    ]);
  }
  return code.isLibrary || code.takesTuple(0) || !code.readsArgument ? new Call(entry, UNIT) : refuseUnapplied(context);
}

/** The members of `Machine` that start and end a run. */
export function lifeCycle(): Members {
  return {
    start: startEntry,
    checkStarted: (result, context) => (isFunction(result) ? refuseUnapplied(context) : UNIT),
    checkResult: (result, context) => {
      if (result === FAILURE_STATUS) checkStatus(result, context);
      return result;
    },
    runMain: on2(any, any, runMain),
    shutDownNow: on2(any, any, shutDownNow),
    isQuiescence,
    cleaners: (_, { thread }) => thread.cleaners,
    noteExport: (_, context) => {
      const { cleaners } = context.thread;
      if (cleaners) writeRef(cleaners, (old) => new Cons(["exported", "", UNIT], old() as List), context);
      return UNIT;
    },
    leaveCml: (_, context) => {
      context.need("visible");
      context.port.stopAll();
      context.thread.runsCleaners = false;
      context.endSoon();
      return UNIT;
    },
    stopAll: (_, context) => {
      context.need("visible");
      context.port.stopAll();
      context.port.narrator?.note("shuts CML down", context.at);
      context.thread.places = context.thread.places.map(() => 0);
      context.thread.samples = context.thread.samples.map(() => undefined);
      return EXIT;
    },
  };
}
