import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parseExpression, parseModule } from "../src/syntax/index.ts";

const POSITIONS = new Set(["span", "start", "end", "nameSpan"]);

/** The tree without its positions. `=x` is shown as the `_x` of a .da file. */
function shape(tree) {
  const text = JSON.stringify(tree, (key, value) => {
    if (value?.kind === "Bound") return { kind: "Name", id: `_${value.value.id}` };
    return POSITIONS.has(key) ? undefined : typeof value === "bigint" ? String(value) : value;
  });
  return JSON.parse(text);
}

const program = (text, dialect = "da") => parseModule({ file: "f", text }, dialect).body;
const expression = (text, dialect = "da") => parseExpression({ file: "f", text }, dialect);

function refusal(text, dialect) {
  try {
    program(text, dialect);
  } catch ({ diagnostic: { code, message, span } }) {
    return `${span.line}:${span.column} ${code}: ${message}`;
  }
}

test("every conformance case parses", () => {
  const folder = new URL("../../../test/conformance/distalgo/", import.meta.url);
  const files = readdirSync(folder).filter((file) => /\.dap?$/.test(file));
  expect(files.length).toBeGreaterThan(50);
  for (const file of files) {
    expect(program(readFileSync(new URL(file, folder), "utf8"), file.split(".").pop())).not.toEqual([]);
  }
});

describe("Python", () => {
  test.each([
    ["a or b and not c == d", "a or (b and (not (c == d)))"],
    ["a - b - c * d % e", "(a - b) - ((c * d) % e)"],
    ["-a ** -b ** c * d", "(-(a ** (-(b ** c)))) * d"],
    ["a | b ^ c & d << e + f < g", "(a | (b ^ (c & (d << (e + f))))) < g"],
    ["a if b else c if d else e", "a if b else (c if d else e)"],
    ["lambda: a if b else c", "lambda: (a if b else c)"],
    ["await a.b(c) ** d == e", "((await (a.b(c))) ** d) == e"],
    ["0x_ff + 0o17 + 0b11 + 1_000", "255 + 15 + 3 + 1000"],
    ["'a' \"b\" '''c''' r'\\n' '\\x41\\101\\u0041\\q'", "'abc\\\\nAAA\\\\q'"],
    ["ﬁn + größe", "fin + größe"],
  ])("reads %s", (text, plain) => expect(shape(expression(text))).toEqual(shape(expression(plain))));

  test("keeps chains flat", () => {
    expect(expression("a < b not in c is not d").ops).toEqual(["<", "not in", "is not"]);
    expect(expression(`${"a or ".repeat(2000)}b`).values).toHaveLength(2001);
    expect(program(`if a: b\n${"elif c: d\n".repeat(5000)}`)[0].branches).toHaveLength(5001);
  });

  test("reads f-strings", () => {
    const { parts } = shape(expression("f'{{{a!r:>{w}}' 'x' f\"{b['}'] != 1}\""));
    const [a, w, test] = ["a", "w", "b['}'] != 1"].map((text) => shape(expression(text)));
    expect(parts).toEqual(["{", { value: a, conversion: "r", format: [">", { value: w }] }, "x", { value: test }]);
  });

  test("reads the forms of await", () => {
    expect(shape(expression("await(c)"))).toEqual(shape(expression("await c")));
    expect(expression("await(c, timeout=t)")).toMatchObject({ value: { id: "c" }, timeout: { id: "t" } });
    expect(expression("await(c, t)").value.kind).toBe("Tuple");
  });

  test("has labels only in DistAlgo", () => {
    expect(program("-- cs")[0]).toMatchObject({ kind: "Label", name: "cs" });
    expect(program("-- cs", "py")[0].kind).toBe("Expr");
  });

  test("parses what the compiler refuses by name", () => {
    const [{ isAsync, body }] = program("async def f():\n  with a as (b, c), d: yield from e");
    expect([isAsync, body[0].kind, body[0].body[0].value.kind]).toEqual([true, "With", "Yield"]);
  });

  test("locates a node, so that its text can be quoted", () => {
    const text = "x = 1\nawait((a + b) * c > 0 and\n      done)";
    const { values } = program(text)[1].value.value;
    expect(values.map(({ start, end }) => text.slice(start, end))).toEqual(["(a + b) * c > 0", "done"]);
    expect(values[1].span).toEqual({ file: "f", line: 3, column: 7, length: 4 });
  });

  test.each([
    "if a:\n\tb = (1,\n2)\n\tc",
    "if a: b = 1, 2; c;",
    "if a:\n  b = 1, \\\n2 # (\n\n# comment\n  c\n   ",
    "\fif a:\n \tb = 1, 2\n \tc\n",
  ])("lays out %j", (text) => expect(shape(program(text))).toEqual(shape(program("if a:\n    b = 1, 2\n    c\n"))));

  test.each([
    ["x = ", "1:4 syntax: expected an expression, but found the end of the line"],
    ["if x = 1:\n  y", "1:6 syntax: expected ':', but found '='"],
    ["f(a b)", "1:5 syntax: did not expect 'b' here"],
    ["x = [1,\ny = 2", "1:5 syntax: this '[' is never closed"],
    ["x = (1]", "1:7 syntax: this ']' does not match the '(' on line 1"],
    ["x = 'a\n'", "1:5 syntax: this string is never closed"],
    ["x = “a”", "1:5 syntax: the character '“' can't be used"],
    ["if x:\ny", "1:1 syntax: expected an indented block"],
    ["if x:\n    y\n  z", "3:3 syntax: this line is not level"],
    ["if x:\n\ty\n        z", "3:9 syntax: tabs and spaces are mixed"],
    ["else: x", "1:1 syntax: this 'else' continues no statement"],
    ["try: x", "1:1 syntax: this 'try' has no"],
    ["f() = 1", "1:1 syntax: can't assign"],
    ["x = *a", "1:5 syntax: a '*' can unpack only"],
    ["a + not b", "1:5 syntax: 'not' needs brackets"],
    ["f(a=1, b)", "1:8 syntax: a positional argument"],
    ["f(a=1, a=2)", "1:8 syntax: the argument 'a' is given twice"],
    ["def f(a=1, b): pass", "1:12 syntax: 'b' needs a default"],
    ["while a:\n  def f(): break", "2:12 syntax: 'break' is outside any loop"],
    ["print 'a'", "1:1 syntax: this is Python 2's"],
    ["x = f'{a b}'", "1:10 syntax: did not expect 'b'"],
  ])("refuses %j", (text, message) => expect(refusal(text)).toContain(message));

  test.each([
    ["brackets", "(".repeat(100_000)],
    ["blocks", Array.from({ length: 150 }, (_, depth) => `${" ".repeat(depth)}if a:`).join("\n")],
    ["sums", `${"1 + ".repeat(600)}1`],
    ["attributes", `a${".b".repeat(600)}`],
    ["signs", `${"-".repeat(20_000)}1`],
    ["lambdas", `${"lambda: ".repeat(10_000)}1`],
    ["lists", `[${"1, ".repeat(30_000)}]`],
  ])("limits %s", (_, text) => expect(refusal(text)).toMatch(/^\d+:\d+ limit/));
});

describe("the paper's notation is lowered to DistAlgo's", () => {
  test.each([
    ["x := y = undefined", "x = y == None"],
    ["x +:= 1", "x += 1"],
    ["a or b implies c implies d", "(d if c else True) if a or b else True"],
    ["s.del(logical_time())", "s.discard(logical_clock())"],
    ["ps := 3 new P at n", "ps = new(P, num=3, at=n)"],
    ["p.setup(a, b); p.start()", "setup(p, (a, b)); start(p)"],
    ["send ('a', t) to s - {p}", "send(('a', t), to=s - {p})"],
    ["configure channel = {reliable, fifo}", "config(channel={reliable, fifo})"],
    ["output(a = b, sep='')", "output(a == b, sep='')"],
    ["-- cs", "-- cs"],
    ["await timeout 5", "await(timeout(5))"],
    ["await a or b: x\nor c: y\ntimeout t: z", "if await(a or b): x\nelif c: y\nelif timeout(t): z"],
    ["each x in s, (=x, y) in t | x < y and b", "each(x in s, (_x, y) in t, has=x < y and b)"],
    ["some x in s and b", "some(x in s) and b"],
    ["some ('a', t) from =p in received", "some(received(('a', t), from_=_p))"],
    ["some sent ('a', t) to p, m in received", "some(sent(('a', t), to=p), received(m))"],
    ["received('a', t) and m not in sent", "received(('a', t)) and not sent(m)"],
    ["received('a', _, t)", "some(received(('a', _, _t)))"],
    ["{x + 1: x in s | x > 0}", "setof(x + 1, x in s, x > 0)"],
    ["{x in s | x > 0} | t", "setof(x, x in s, x > 0) | t"],
    ["count {a: received ('b', =b) from a} > (count s)/2", "countof(a, received(('b', _b), from_=a)) > len(s)/2"],
    ["max s - max(a, b)", "max(s) - max(a, b)"],
    ["count := count + timeout\nsend count to at", "count = count + timeout\nsend(count, to=at)"],
    ["await each x in s |\n        a\n      and b", "await(each(x in s, has=a) and b)"],
    ["await each x in s |\n        a\n        and b", "await(each(x in s, has=a and b))"],
    [
      "await each x in s |\n        some y in t | a\n        and b",
      "await(each(x in s, has=some(y in t, has=a) and b))",
    ],
    ["class A extends process: pass\nclass B extends A: pass", "class A(process): pass\nclass B(A, process): pass"],
    [
      "receive ('a', =x) from p, m at l: y",
      "def receive(msg=('a', _x), from_=p, at=(l,)): y\ndef receive(msg=m, at=(l,)): y",
    ],
    [
      "class C:\n  def put(x): self.x := x\n  def get(): return x\nc := new C",
      "class C:\n  def put(self, x): self.x = x\n  def get(self): return self.x\nc = C()",
    ],
  ])("%j", (paper, python) => expect(shape(program(paper, "dap"))).toEqual(shape(program(python))));

  test("a loop matches a pattern", () => {
    const [loop] = shape(program("for received ('a', _, t) from =p: x", "dap"));
    expect(loop.kind).toBe("ForMatch");
    expect(loop.iterable).toEqual(shape(expression("listof((t,), received(('a', _, t), from_=_p))")));
  });

  test.each([
    ["x = 1", "1:1 syntax: this compares"],
    ["send m", "1:7 syntax: expected 'to'"],
    ["x := 1\n  y := 2", "2:3 syntax: did not expect 'y'"],
    ["await a: x\ntimeout 1: y\nor b: z", "2:1 syntax: the 'timeout' of an await must be its last"],
    ["x := m to p in received", "1:16 syntax: expected 'sent'"],
  ])("refuses %j", (text, message) => expect(refusal(text, "dap")).toContain(message));
});
