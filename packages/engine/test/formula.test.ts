import { expect, test } from "vitest";
import { Claims } from "../src/checks/ltl/formula/compile.ts";
import { MOST_CONDITIONS } from "../src/checks/ltl/formula/formula.ts";
import { PropertyError } from "../src/index.ts";

/** Writes a claim with full brackets, and with each piece that the front end gets in braces. */
function read(properties, isNative = () => true) {
  const { claims, expressions } = new Claims(properties, 0, ({ text }) => isNative(text));
  const isBlank = (part) => (part.operand ?? part).kind === "state" && (part.operand ?? part).index >= MOST_CONDITIONS;
  const show = (part) => {
    if (part.left && isBlank(part.left)) return show(part.right);
    if (part.kind === "atom") return `{${expressions[part.index].text}}`;
    if (part.kind === "state") return show(claims[0].conditions[part.index]);
    return part.operand
      ? `${part.kind} ${show(part.operand)}`
      : `(${show(part.left)} ${part.kind} ${show(part.right)})`;
  };
  return show(claims[0].formula);
}

test.each([
  ["always eventually x == 1", "always eventually {x == 1}"],
  ["[]<>a && <>[]b", "(always eventually {a} and eventually always {b})"],
  ["[] <> a -> [] <> b", "(not always eventually {a} or always eventually {b})"],
  ["G(a -> F b)", "always (not {a} or eventually {b})"],
  ["a and b ~> c or d", "always (not {a and b} or eventually {c or d})"],
  ["not a until b U c", "({not a} until ({b} until {c}))"],
  ["!<>(a || b)", "not eventually ({a} or {b})"],
  ["(always a) <-> (eventually b)", "(always {a} iff eventually {b})"],
  ["always (x is not None and x not in [1, 2])", "always {x is not None and x not in [1, 2]}"],
  ["eventually (a + b) * 2 > 3", "eventually {(a + b) * 2 > 3}"],
  ["eventually at(p, 'a ~> (b')", "eventually {at(p, 'a ~> (b')}"],
  ["eventually x' = f' y", "eventually {x' = f' y}"],
  ["eventually x == f'{y} until z'", "eventually {x == f'{y} until z'}"],
  ["<> x <> 0", "eventually {x <> 0}"],
  ["[] [] == p.queue", "always {[] == p.queue}"],
  ["p.queue == [] until [] in q", "({p.queue == []} until {[] in q})"],
  ["<> !count > 0", "eventually {!count > 0}"],
  ["<> a != b", "eventually {a != b}"],
  ["eventually F == p.until + U", "eventually {F == p.until + U}"],
  ["eventually next(iter(s)) > 0", "eventually {next(iter(s)) > 0}"],
  ["always (some x in s | x > 0 and x < 3)", "always {some x in s | x > 0 and x < 3}"],
  ["always (not a andalso b)", "always {not a andalso b}"],
])("reads %s", (text, expected) => {
  expect(read({ ltl: [text] })).toBe(expected);
});

test("connectives that the language lacks are the formula's own", () => {
  const python = (text) => !/!|implies/.test(text);
  expect(read({ eventually: ["!a implies (b and c)"] }, python)).toBe("eventually (not not {a} or {b and c})");
});

test.each([
  ["each p in A, q in B: p.x ~> q.x", "p:A q:B"],
  ["each p, q in processes(A): p.x ~> q.x", "p:A q:A"],
  ["each p in A: each q in B: p.x ~> q.x", "p:A q:B"],
  ["each p in s | p.x ~> y", ""],
])("finds the variables of %s", (text, expected) => {
  const [claim] = new Claims({ leadsTo: [text] }, 0, () => true).claims;
  expect(claim.variables.map(({ name, kind }) => `${name}:${kind}`).join(" ")).toBe(expected);
});

/** A `^` in the text marks where the caret belongs. */
test.each([
  ["^", "expected an expression"],
  ["always^", "expected an expression"],
  ["always (a until ^)", "expected an expression"],
  ["a && ^|| b", "expected an expression before '||'"],
  ["always ^(a", "never closed"],
  ["always (a^]", "no opening bracket"],
  ["eventually x == ^'a", "quote"],
  ["always (a -> ^X b)", "no next operator"],
  ["a ~> b ^~> c", "ambiguous"],
  ["eventually a ^and b", "how far 'eventually' reaches"],
  ["always a ^implies eventually b", "how far 'always' reaches"],
  ["a ^and b until c", "add brackets"],
  ["each(p in s, has=p.x ^~> p.y)", "inside an expression"],
  ["a ^eventually b", "inside an expression"],
  ["each ^p in A: eventually done", "does not use 'p'"],
  ["each p in A, ^p in B: eventually p.x", "already stands"],
  [`${"(".repeat(100)}^${"(".repeat(100_000)}`, "nested"],
  [`${"! ".repeat(200)}^${"! ".repeat(100_000)}a`, "at most 200 operators"],
  [`${"<>".repeat(14)}^<>a`, "too big"],
])("refuses formula %#", (marked, message) => {
  const text = marked.replace("^", "");
  const error = { message: expect.stringContaining(message), option: "--ltl", text, column: marked.indexOf("^") + 1 };
  expect(() => read({ ltl: [text] })).toThrow(PropertyError);
  expect(() => read({ ltl: [text] })).toThrow(expect.objectContaining(error));
});

test("--leads-to needs its arrow", () => {
  expect(() => read({ leadsTo: ["a -> b"] })).toThrow("'~>' is missing");
});

test("a letter is no operator where the program has a function of that name", () => {
  const claims = new Claims({ ltl: ["G F(x)"] }, 0, () => true);
  expect(() => claims.refuseClashes([{ file: "a.da", text: "grade = 'F'" }])).not.toThrow();
  expect(() => claims.refuseClashes([{ file: "a.da", text: "def F(x): pass" }])).toThrow("'F' is also a name");
});
