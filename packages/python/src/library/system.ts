import { refused } from "../builtins/functions.ts";
import { procedure } from "../builtins/lists.ts";
import { asString } from "../builtins/strings.ts";
import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import type { Library, Members } from "../model/members.ts";
import { REDIRECT } from "../model/module.ts";
import type { PyValue } from "../model/object.ts";
import { recursionLimit, setRecursionLimit } from "../model/recursion.ts";
import { binary } from "../operations/arithmetic.ts";
import { PyBytes } from "../values/bytes.ts";
import { asInteger, PyFloat } from "../values/numbers.ts";
import { Reading } from "../values/reading.ts";
import { characters } from "../values/sequences.ts";
import { TimedText } from "../values/stand-ins.ts";
import { Unknown } from "../values/unknown.ts";
import { fileFunctions, pathModule, shutilModule } from "./files/os.ts";
import { redirect } from "./files/unknown-content.ts";
import { inert } from "./logging.ts";
import { record } from "./record.ts";
import { readers } from "./time.ts";

function stream(): Members {
  return {
    ...inert("flush close"),
    "isatty()": () => false,
    "~write(text)": (host, given: PyValue) => {
      if (given instanceof Unknown) {
        host.print(() => given.repr(host));
        return given.derived;
      }
      const text = given instanceof TimedText ? given.text : asString(given);
      host.print(() => text);
      return given instanceof TimedText ? new Reading("int", true) : characters(text).length;
    },
  };
}

function urandom(host: Host, size: PyValue): PyValue {
  if (asInteger(host, size) < 0) raise("ValueError", "negative argument not allowed");
  if (size === 0) return new PyBytes("");
  const count = Math.min(host.maxDraws ?? 1, 256);
  host.approximates(`urandom() was narrowed to ${count} of its results`, host.maxDraws !== undefined);
  const byte = count === 1 ? 0 : host.choose(count, (choice) => `urandom() gives bytes that are all ${choice}`);
  return binary(host, "*", new PyBytes(String.fromCharCode(byte)), size);
}

function stringModule(): Members {
  const [lower, digits, punctuation, whitespace] = [
    "abcdefghijklmnopqrstuvwxyz",
    "0123456789",
    "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~",
    " \t\n\r\v\f",
  ];
  const letters = lower + lower.toUpperCase();
  return {
    ...refused("string.", "Formatter Template capwords"),
    ascii_lowercase: lower,
    ascii_uppercase: lower.toUpperCase(),
    ascii_letters: letters,
    digits,
    octdigits: digits.slice(0, 8),
    hexdigits: `${digits}abcdefABCDEF`,
    punctuation,
    whitespace,
    printable: digits + letters + punctuation + whitespace,
  };
}

export function systemLibrary(): Library {
  return {
    sys: () => ({
      ...refused("sys.", "modules stdin"),
      "getrecursionlimit()": recursionLimit,
      "setrecursionlimit(limit)": procedure((host, limit: PyValue) => setRecursionLimit(host, asInteger(host, limit))),
      [`${REDIRECT}(target)`]: redirect,
      maxsize: 2n ** 63n - 1n,
      platform: "linux",
      version_info: record("version_info", { major: 3, minor: 7, micro: 0, releaselevel: "final", serial: 0 }),
      float_info: record("float_info", {
        max: new PyFloat(Number.MAX_VALUE),
        min: new PyFloat(2 ** -1022),
        epsilon: new PyFloat(Number.EPSILON),
      }),
      "exit(code?)": (_host, code) => (code === undefined ? raise("SystemExit") : raise("SystemExit", code)),
      ...readers("int", "getsizeof(object, default?)"),
    }),
    "sys.stdout": stream,
    "sys.stderr": stream,
    os: () => ({
      ...readers("int", "getpid()", "getppid()"),
      name: "posix",
      sep: "/",
      pardir: "..",
      curdir: ".",
      linesep: "\n",
      ...fileFunctions(),
      "getenv(key, default?)": (_host, _key, fallback = null) => fallback,
      "urandom(size)": urandom,
    }),
    // The environment is empty, and no signal ever comes.
    "os.environ": () => ({ "get(key, default?)": (_host, _key, fallback = null) => fallback }),
    signal: () => ({
      ...inert("signal"),
      ...{ SIG_DFL: 0, SIG_IGN: 1, SIGINT: 2, SIGKILL: 9, SIGALRM: 14, SIGTERM: 15 },
      "alarm(seconds)": (host, seconds: PyValue) => {
        if (seconds !== 0)
          host.approximates("an alarm was taken never to go off; --stub signal.alarm accepts that", false);
        return new Unknown("signal()");
      },
    }),
    gc: () => inert("collect disable enable"),
    platform: () => ({ "system()": () => "Linux" }),
    "os.path": pathModule,
    shutil: shutilModule,
    string: stringModule,
  };
}
