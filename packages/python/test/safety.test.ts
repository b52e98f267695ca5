import { check } from "@allways/api";
import { describe, expect, test } from "vitest";
import {
  builtin,
  call,
  getAttribute,
  isTuple,
  Native,
  PyBytes,
  PyDict,
  PyError,
  PyFloat,
  PyList,
  PyObject,
  repr,
  setOf,
  TYPES,
} from "../src/index.ts";
import { standardLibrary } from "../src/library/index.ts";
import { membersOf } from "../src/model/members.ts";
import { explore, ids } from "./support/python-host.ts";

function run(body, imports = "") {
  return check({ file: "program.da", text: `${imports}\ndef main():\n    ${body}\n` }, { workers: 1, maxSeconds: 60 });
}

describe("what we lack is refused by name, where it is used", () => {
  test.each([
    ["open('data')", "", "'data'"],
    ["eval('1 + 1')", "", "eval"],
    ["socket.socket()", "import socket", "socket"],
    ["subprocess.run(['ls'])", "import subprocess", "subprocess"],
    ["array([1])", "from torch import array", "torch"],
    ["os.system('ls')", "import os", "os.system"],
    ["os.path.exists('a')", "import os.path", "'a'"],
    ["'a'.__sizeof__()", "", "__sizeof__"],
    ["(1).__class__.__subclasses__()", "", "__subclasses__"],
    ["hasattr([], '__reversed__')", "", "__reversed__"],
    ["hasattr(sys, 'frozen')", "import sys", "sys.frozen"],
    ["'a'.split(os.pathsep)", "import os", "os.pathsep"],
    ["Timer()", "import threading\nclass Timer(threading.Thread): pass", "threading.Thread"],
    ["json.loads('1', object_hook=len)", "import json", "object_hook"],
    ["b'a'.decode('ascii', 'ignore')", "", "errors"],
    ["os.environ['HOME']", "import os", "os.environ"],
    ["datetime.datetime(2000, 1, 1)", "import datetime", "datetime.datetime"],
    ["Layout()", "import logging\nclass Layout(logging.Formatter): pass", "logging.Formatter"],
    ["sys.argv.pop()", "import sys", "sys.argv"],
  ])("%s", async (body, imports, name) => {
    await expect(run(body, imports)).rejects.toMatchObject({
      code: "unsupported",
      line: imports.split("\n").length + 2,
      message: expect.stringContaining(name),
    });
  });

  test("but not where it is only imported", async () => {
    expect(
      (await run("pass", "import socket, unittest\nfrom subprocess import run\nclass Test(unittest.TestCase): pass"))
        .verdict,
    ).toBe("verified");
  });
});

test.each([
  "10 ** 10 ** 10",
  "[0] * 10 ** 10",
  "'ab' * 10 ** 10",
  "1 << 10 ** 10",
  "list(range(10 ** 10))",
  "'%1000000000d' % 1",
  "math.factorial(10 ** 9)",
  "sum(itertools.count())",
  "-1 in itertools.count()",
  "list(itertools.permutations(range(30)))",
])("%s ends at a limit", async (expression) => {
  const result = await run(`x = ${expression}`, "import itertools, math");
  expect(result.verdict).toBe("incomplete");
  expect(JSON.stringify({ ...result, sources: [] })).toMatch(/more than|without/);
});

describe("no JavaScript shows through", () => {
  const samples = (host) => [
    null,
    -1,
    2,
    10n ** 30n,
    new PyFloat(0.5),
    "ab",
    [1, 2],
    new PyList([1]),
    new PyDict(["a"], [1]),
    setOf(host, [1]),
    new PyBytes("a"),
    ids[0],
    builtin("len"),
  ];
  const isValue = (value) =>
    isTuple(value)
      ? value.every(isValue)
      : typeof value === "number"
        ? Number.isSafeInteger(value) && !Object.is(value, -0)
        : value instanceof PyObject ||
          value === null ||
          ids.includes(value) ||
          ["string", "boolean", "bigint"].includes(typeof value);

  class Stopped {}
  const stop = () => {
    throw new Stopped();
  };
  const options = { unsupported: stop, limit: stop, choose: () => 0, print: (render) => render() };

  /** A value, unless the action raises a Python exception or is refused. */
  function attempt(action) {
    try {
      return action();
    } catch (error) {
      if (error instanceof PyError || error instanceof Stopped) return null;
      throw error;
    }
  }

  test("an attribute", () => {
    explore((host) => {
      for (const value of [...samples(host), builtin("int"), call(host, builtin("object"), [])]) {
        for (const name of [
          "constructor",
          "__proto__",
          "prototype",
          "toString",
          "length",
          "type",
          "value",
          "id",
          "implementation",
        ]) {
          expect(attempt(() => getAttribute(host, value, name))).toBe(null);
        }
      }
      return null;
    }, options);
  });

  test("a native that gets the wrong arguments", () => {
    const faults = [];
    explore((host) => {
      const members = ["builtins", ...Object.keys({ ...TYPES, ...standardLibrary() })].flatMap((owner) =>
        [...membersOf(owner)].map(([name, member]) => [`${owner}.${name}`, member]),
      );
      const choices = [...samples(host).keys()];
      const picks = [
        [],
        ...choices.map((a) => [a]),
        ...choices.flatMap((a) =>
          choices.flatMap((b) => [
            [a, b],
            [a, b, (a + b) % choices.length],
          ]),
        ),
      ];
      for (const [name, member] of members.filter(([, member]) => member instanceof Native)) {
        for (const pick of picks) {
          const values = samples(host);
          const args = pick.map((index) => values[index]);
          try {
            if (!isValue(attempt(() => call(host, member, args))))
              faults.push(`${name}${repr(host, args)} gives no value`);
          } catch (error) {
            faults.push(`${name}${repr(host, args)}: ${error}`);
          }
        }
      }
      return null;
    }, options);
    expect(faults).toEqual([]);
  });
});
