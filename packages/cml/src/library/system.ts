import type { Value } from "@allways/kernel";
import { refuse, type Span } from "@allways/syntax";
import { clockResult, fromClock, readClock } from "../machine/clock.ts";
import { builtIn, NONE, optionOf, raise } from "../machine/constructors.ts";
import { Event, FAILURE_STATUS } from "../machine/events.ts";
import type { Context, Primitive } from "../machine/native.ts";
import { timeText } from "../machine/show.ts";
import { Wait } from "../machine/thread.ts";
import { draw } from "../machine/unknown.ts";
import {
  Constructor,
  Data,
  fieldOf,
  integer,
  listOf,
  Real,
  recordOf,
  Time,
  UNIT,
  UNKNOWN_TEXT,
  Unknown,
  WrongKind,
} from "../machine/values.ts";
import { fromBytes, toBytes } from "../syntax/utf8.ts";
import { exitProcess } from "./concurrency.ts";
import {
  any,
  big,
  comparisons,
  curried,
  from,
  int,
  type Members,
  on,
  on2,
  type Parser,
  parsing,
  parts,
  real,
  tags,
  text,
  time,
} from "./members.ts";

const nothing: Primitive = () => UNIT;

/** Digits past the nanosecond are dropped. */
const parseTime: Parser = (value) => {
  const [whole, minus, seconds, fraction = ""] = /^\s*(?:\+|([-~]))?(?=\.?\d)(\d*)(?:\.(\d+))?/.exec(value) ?? [];
  if (!whole) return undefined;
  const span = BigInt(seconds + fraction.padEnd(9, "0").slice(0, 9));
  return [new Time(minus ? -span : span), whole.length];
};

export function times(): Members {
  const scales = Object.entries({ Seconds: 10n ** 9n, Milliseconds: 10n ** 6n, Microseconds: 1000n, Nanoseconds: 1n });
  const fromReal = (seconds: number): Time =>
    Number.isFinite(seconds * 1e9) ? new Time(BigInt(Math.round(seconds * 1e9))) : raise("Time");
  return {
    ...from("", "+ -"),
    ...comparisons(time),
    ...tags("Time"),
    ...Object.fromEntries(scales.map(([name, scale]) => [`from${name}`, on(big, (count) => new Time(count * scale))])),
    ...Object.fromEntries(scales.map(([name, scale]) => [`to${name}`, on(time, (span) => integer(span / scale))])),
    zeroTime: { constant: new Time(0n) },
    now: readClock,
    fromReal: on(real, fromReal),
    toReal: on(time, (span) => new Real(Number(span) / 1e9)),
    toString: on(time, (span) => timeText(new Time(span))),
    fmt: curried(
      2,
      on2(int, time, (digits, span) => (digits < 0 || digits > 100 ? raise("Size") : timeText(new Time(span), digits))),
    ),
    ...parsing(parseTime),
  };
}

export function timers(): Members {
  const usage = (): Value => recordOf({ usr: fromClock(), sys: fromClock() });
  return {
    startRealTimer: readClock,
    startCPUTimer: nothing,
    totalRealTimer: nothing,
    totalCPUTimer: nothing,
    checkRealTimer: (start, context) =>
      start instanceof Unknown ? clockResult("-", [readClock(start, context), start]) : fromClock(),
    checkGCTime: fromClock,
    checkCPUTimer: usage,
    checkCPUTimes: () => recordOf({ nongc: usage(), gc: usage() }),
  };
}

/** The dates of the clock alone. They and their numbers are as unknown as the clock is. */
export function dates(): Members {
  const ofClock: Primitive = (value, { at }) => {
    return value instanceof Unknown
      ? fromClock()
      : refuse("unsupported", "a date can be made only from the clock", at as Span);
  };
  const names = ["fromTimeLocal", "fromTimeUniv", "toTime", "year", "yearDay", "day", "hour", "minute", "second"];
  return {
    ...Object.fromEntries(names.map((name) => [name, ofClock])),
    toString: () => UNKNOWN_TEXT,
    fmt: curried(2, () => UNKNOWN_TEXT),
  };
}

/** Every draw is tried, whatever the seed, so a generator holds nothing. */
export function randoms(): Members {
  return {
    rand: nothing,
    randInt: () => new Unknown("draw"),
    randNat: () => new Unknown("draw", 0),
    randWord: () => new Unknown("draw"),
    randReal: () => new Unknown("fraction", 0, 1),
    randRange: curried(
      2,
      on2(any, any, (range, _, context) => {
        const [low, high] = parts(range, 2).map(int);
        return high < low ? raise("Fail", "Random.randRange: hi < lo") : draw(low, high - low + 1, context);
      }),
    ),
  };
}

export function mltonRandoms(): Members {
  const seed: Primitive = () => optionOf(new Unknown("draw"));
  return { rand: "Random.randWord", srand: nothing, seed, useed: seed };
}

export function collector(): Members {
  return { collect: nothing, pack: nothing, unpack: nothing, setMessages: nothing, setSummary: nothing };
}

export function print(value: string, context: Context): Value {
  context.print(fromBytes(value));
  return UNIT;
}

export function processes(): Members {
  return {
    success: { constant: 0 },
    failure: { constant: FAILURE_STATUS },
    isSuccess: on(int, (status) => status === 0),
    exit: exitProcess,
    terminate: exitProcess,
    getEnv: () => NONE,
    sleep: () => new Wait(new Event("timeout")),
  };
}

export function commandLine(): Members {
  return {
    name: (_, { runtime }) => runtime.start.file,
    arguments: (_, { runtime }) => listOf(runtime.args.map(toBytes)),
  };
}

export function compilationManager(): Members {
  return { make: () => true, autoload: () => true };
}

/** Settings of SML/NJ's compiler. Our compiler drops assignments to them. */
export function controls(names: string): Members {
  return Object.fromEntries(names.split(" ").map((name) => [name, nothing]));
}

export const use: Primitive = (_, { at }) => {
  refuse("unsupported", "'use' is supported only at the top level, with the name of a file in quotes", at as Span);
};

export function exceptionName(exception: Value): string {
  const tag = exception instanceof Data ? exception.tag : exception;
  if (tag instanceof Constructor) return tag.name;
  throw new WrongKind("an exception", exception);
}

export function exceptionMessage(exception: Value): string {
  const name = exceptionName(exception);
  const [tag, argument] = exception instanceof Data ? [exception.tag, exception.argument] : [exception];
  if (tag !== builtIn(name)) return name;
  if (name === "Fail") return `Fail: ${text(argument)}`;
  if (name === "SysErr") return `SysErr: ${text(fieldOf(argument, "1"))}`;
  if (name !== "Io") return name;
  const [operation, file] = ["function", "name"].map((label) => text(fieldOf(argument, label)));
  return `Io: ${operation} failed on "${file}", ${exceptionMessage(fieldOf(argument, "cause")).replace(/^SysErr: /, "")}`;
}
