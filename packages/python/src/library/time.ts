import type { Implementation } from "../model/callables.ts";
import { raise } from "../model/errors.ts";
import { ValueInstance } from "../model/instance.ts";
import type { Library, Members } from "../model/members.ts";
import { namedTupleClass } from "../model/named-tuples.ts";
import { isTuple, type PyValue } from "../model/object.ts";
import { order } from "../operations/comparison.ts";
import { Draw } from "../values/draw.ts";
import { asFloat } from "../values/numbers.ts";
import { Reading, type ReadingType } from "../values/reading.ts";
import { Sign } from "../values/signs.ts";
import { TIME_STAND_IN, TimedText } from "../values/stand-ins.ts";

/** Functions with these signatures, each of which gives a reading. */
export function readers(kind: ReadingType, ...signatures: string[]): Members {
  return Object.fromEntries(signatures.map((signature) => [signature, () => new Reading(kind, true)]));
}

function textReaders(...signatures: string[]): Members {
  const read: Implementation = (host, ...args) => {
    if (args.some(isTuple)) host.unsupported("a time that is given as a tuple");
    return new TimedText(TIME_STAND_IN);
  };
  return Object.fromEntries(signatures.map((signature) => [signature, read]));
}

const COUNT = Sign.Zero | Sign.Positive;
const CLOCKS = ["time", "monotonic", "perf_counter", "process_time", "thread_time"];
const USAGE_FIELDS =
  "utime stime maxrss ixrss idrss isrss minflt majflt nswap inblock oublock msgsnd msgrcv nsignals nvcsw nivcsw";

export function timeLibrary(): Library {
  return {
    time: () => ({
      ...readers("float", "clock()", ...CLOCKS.map((clock) => `${clock}()`)),
      ...readers("int", ...CLOCKS.map((clock) => `${clock}_ns()`)),
      ...readers("Moment", "localtime(seconds?)", "gmtime(seconds?)"),
      ...textReaders("asctime(t?)", "ctime(seconds?)", "strftime(format, t?)"),
      // Other processes may be as slow or as fast as they like anyway.
      "~sleep(seconds)": (host, seconds: PyValue) => {
        if (seconds instanceof Reading) {
          if (seconds.kind === "Moment") raise("TypeError", "sleep() takes a number of seconds");
          seconds.assumeNot(host, Sign.Negative, "sleep()");
          return null;
        }
        const isNegative = seconds instanceof Draw ? order(host, "<", seconds, 0) : asFloat(host, seconds) < 0;
        return isNegative ? raise("ValueError", "sleep length must be non-negative") : null;
      },
    }),
    timeit: () => readers("float", "default_timer()"),
    datetime: () => readers("Moment", "~timedelta(*parts, **units)"),
    "datetime.datetime": () => readers("Moment", "now(tz?)", "utcnow()", "today()", "fromtimestamp(timestamp, tz?)"),
    "datetime.date": () => readers("Moment", "today()"),
    Moment: () => ({
      ...readers("float", "timestamp(self)"),
      ...readers("Moment", "time(self)", "date(self)"),
      ...textReaders("strftime(self, format)", "isoformat(self, sep?, timespec?)"),
      ...Object.fromEntries(
        "days seconds microseconds hour minute second microsecond"
          .split(" ")
          .map((part) => [part, new Reading("int", false, part === "days" ? Sign.Any : COUNT)]),
      ),
      "total_seconds(self)": () => new Reading(),
    }),
    resource: () => ({
      RUSAGE_SELF: 0,
      RUSAGE_CHILDREN: -1,
      RUSAGE_THREAD: 1,
      "getrusage(who)": () => {
        const fields = USAGE_FIELDS.split(" ").map((field) => `ru_${field}`);
        return new ValueInstance(
          namedTupleClass("struct_rusage", fields),
          fields.map((_, index) => new Reading(index < 2 ? "float" : "int", false, COUNT)),
        );
      },
    }),
  };
}
