// A process without handlers is offered a message only when it waits. That must lose no outcome.
import { expect, test } from "vitest";
import { ends, lines } from "./support/texts.ts";

const program = (condition, result) =>
  lines(
    "class P(process):",
    "    def run():",
    "        -- early",
    "        k = None",
    `        await(${condition})`,
    `        output(${result})`,
    "def main():",
    "    config(channel='fifo')",
    "    p = new(P, ())",
    "    start(p)",
    "    send(('m', 1), to=p)",
    "    send(('m', 0), to=p)",
  );

test.each([
  ["some(k in {0, 1}, has=received(('m', k)))", "k", ["0", "1"]],
  ["some(k in [0, 1], has=received(('m', k)))", "k", ["0", "1"]],
  ["received(('m', 0)) and some(k in [5]) or received(('m', 1))", "k", ["5", "None"]],
  ["len(setof(1 / x, received(('m', x)))) > 0", "'ok'", ["error", "ok"]],
  ["some(received(('m', x)), has=1 / x < 0) or received(('m', 1))", "'ok'", ["error", "ok"]],
])("a message taken at an earlier label shows in await(%s)", async (condition, result, expected) => {
  for (const literal of [false, true]) expect(await ends(program(condition, result), { literal })).toEqual(expected);
});
