// Fused steps must be told from the paper's small steps by no outcome and no property.
import fc from "fast-check";
import { expect, test } from "vitest";
import { programsIn } from "../../../test/support/programs.ts";

const { ends, verdict } = programsIn("random.pgoth");
const numRuns = Number(process.env.ALLWAYS_RUNS ?? 40);

const filled = (template, ...parts) =>
  fc.tuple(...parts).map((values) => template.replace(/\$(\d)/g, (_, index) => values[index]));

/** Each statement has a line to itself. Variables hold 0 or 1, and `calls` never recur. */
function statements(variables, calls, prints) {
  const variable = fc.constantFrom(...variables);
  const value = fc.oneof(fc.constantFrom("0", "1"), variable, filled("1 - $0", variable));
  const simple = fc.oneof(
    { arbitrary: filled("$0 := $1", variable, value), weight: 4 },
    { arbitrary: fc.constantFrom(...calls), weight: 4 },
    prints ? filled("print $0", value) : filled("while $0 = 0 do $1 end", variable, fc.constantFrom("nil", ...calls)),
    prints ? filled("assert $0 + $1 < 2", value, value) : filled("while tt do $0 end", fc.constantFrom(...calls)),
  );
  const statement = fc.oneof({ arbitrary: simple, weight: 4 }, filled("if $0 = 0 then $1 end", value, simple));
  return fc.array(statement, { minLength: 1, maxLength: 2 }).map((list) => list.join(";\n"));
}

function programs(prints) {
  const outer = ["one(1)", "two(0)", "both()", "box ! flip()", "new Box() ! flip()", "self ! three()", "three()"];
  return filled(
    `class Box fragment 1 priv v do v := 0 end method flip() on 1 do v := 1 - v end end end
    class Main virtual all = <x, y> virtual held = <box>
    fragment 1 part x, box priv p do all := <0, 0>; box := new Box(); clear(); run() end
    fragment 2 part y priv q end fragment 3 end
    method clear() on 1 do p := 0 end on 2 do q := 0 end end
    method run() on 1 do\n$0\nend on 2 do\n$1\nend end
    method one(a) on 1 var a do\n$2\nend end
    method two(a) on 2 var a do\n$3\nend end
    method both() on 1 do p := 1 - p end on 3 do y := 1 end end
    method three() on 3 do 1 + 1 end end end`,
    statements(["x", "y", "p"], [...outer, "cocall both()"], prints),
    statements(["x", "y", "q"], [...outer, "cocall both()"], prints),
    statements(["x", "p", "a"], ["three()", "box ! flip()"], prints),
    statements(["y", "q", "a"], ["three()", "nil", "new Box()"], prints),
  );
}

const bit = fc.constantFrom("x", "y", "p", "q", "box.v");
const atom = fc.oneof(
  filled("$0 = $1", bit, fc.constantFrom("0", "1")),
  fc.constantFrom("at(one)", "at(Main.2, flip)", "at(7)", "not at(both)", "(some b in Box: b.v = 1)"),
);
const properties = fc.oneof(
  filled("$0 or $1", atom, atom).map((invariant) => ({ invariant })),
  filled("$0 and $1", atom, atom).map((sometimes) => ({ sometimes })),
  atom.map((atEnd) => ({ atEnd })),
  fc.constantFrom("flip", "three", "one", "both").map((mutex) => ({ mutex })),
  fc.constantFrom("strong", "weak").map((fairness) => ({ terminates: true, fairness })),
  filled("$0 ~> $1", atom, atom).map((leadsTo) => ({ leadsTo })),
  fc.constant({ leadsTo: "each b in Box: b.v = 0 ~> b.v = 1" }),
);

test("random programs have the same outcomes with and without fusing", async () => {
  const agrees = fc.asyncProperty(programs(true), async (text) => {
    expect(await ends(text)).toEqual(await ends(text, { literal: true }));
  });
  await fc.assert(agrees, { seed: 8, numRuns });
});

test("random programs get the same verdicts with and without fusing", async () => {
  const seen = new Set();
  const agrees = fc.asyncProperty(programs(false), properties, async (text, property) => {
    const options = { ...property, deadlock: "ignore", maxStates: 3000 };
    const literal = await verdict(text, { ...options, literal: true });
    fc.pre(literal.verdict !== "incomplete");
    expect((await verdict(text, options)).verdict).toBe(literal.verdict);
    seen.add(literal.verdict);
  });
  await fc.assert(agrees, { seed: 8, numRuns });
  expect(seen.size).toBe(2);
});
