import fc from "fast-check";
import { listOf, weighted } from "./parts.ts";

const update = fc.constantFrom(
  "s.x := 1 - s.x",
  "s.y := s.x",
  "s.y := 1",
  "s.Flip()",
  "s.box := new Box(s.x)",
  "s.box.n := 1 - s.box.n",
  "(choose k in s.m do s.x := s.m[k])",
  "(forall k in s.m do s.m[k] := 1 - s.m[k])",
  "s.m[s.x] := s.y",
  "remove s.m[s.y]",
  "(assert s.x + s.y < 2)",
);
const pair = (first, operator, second) => fc.tuple(first, second).map(([a, b]) => `(${a} ${operator} ${b})`);
const statement = weighted(
  [3, update],
  [3, pair(update, "[]", update)],
  [2, pair(update, "||", update)],
  [1, pair(update, "||", update).map((both) => `(try (${both}; void) catch updateX : s.y := 0)`)],
  [2, fc.tuple(update, update).map(([a, b]) => `(if s.x = s.box.n then ${a} else ${b})`)],
);

function programs(loops) {
  return listOf(statement, 1, 3).map((body) => ({
    file: "random.asml",
    text: `class Box { n as Int },
class System {
  x as Int, y as Int, turns as Int, box as Box, m as Int -> Int,
  Flip() as Void do me.y := 1 - me.y
} :
let s = new System(0, 0, 0, new Box(0), new Int -> Int {0 |-> 0, 1 |-> 1}) do
while s.turns < 3 do (${[...body, loops ? "void" : "s.turns := s.turns + 1"].join(";\n  ")});
s.x + 2 * s.y
`,
    model: {},
  }));
}

const atom = fc.constantFrom("s.x = 1", "s.y = 1", "s.x = 0", "s.box.n = 1", "at(Flip)");

export const asml = {
  programs,
  not: (text) => `not (${text})`,
  expression: listOf(atom, 1, 3).map((all) => all.join(" and ")),
  ranging: fc.tuple(atom, atom).map((both) => both.join(" ~> ")),
  place: fc.constant("Flip"),
};
