import fc from "fast-check";
import { listOf } from "./parts.ts";

const statement = fc.constantFrom(
  "x := 1 - x",
  "y := x",
  "y := 1",
  "x := 1; x := 0",
  "print x + y",
  "inside()",
  "both()",
  "y := cell ! flip()",
  "if x = y then cell := new Cell(x) else nil end",
  "while y = 1 do nil end",
  "assert x + y < 2",
);

function programs(loops) {
  const body = (repeats) =>
    listOf(statement, 1, 2).map((lines) => (repeats ? `while tt do ${lines.join("; ")} end` : lines.join("; ")));
  return fc.tuple(body(loops), body(false)).map(([left, right]) => ({
    file: "random.pgoth",
    text: `class Cell(n)
  fragment 1 priv n end
  method flip() on 1 do n := 1 - n; n end end
end
class Main
  virtual all = <x, y, cell>
  fragment 1 part x, y, cell do x := 0; y := 0; cell := new Cell(0); race() end
  fragment 2 end
  fragment 3 end
  method race()
    on 1 do ${left} end
    on 2 do ${right} end
  end
  method inside() on 3 do y := 1 - y end end
  method both() on 2 do x := 1 end on 3 do x := y end end
end
`,
    model: {},
  }));
}

export const polygoth = {
  programs,
  not: (text) => `not (${text})`,
  expression: listOf(fc.constantFrom("x = 1", "y = 1", "x = 0", "at(inside)", "at(both)"), 1, 3).map((all) =>
    all.join(" and "),
  ),
  ranging: fc.constant("each c in Cell: c.n = 1 ~> c.n = 0"),
  place: fc.constantFrom("inside", "both"),
};
