// Three or four small DistAlgo processes that pass messages on, so that one is woken only through others.
import fc from "fast-check";
import { models, REPORT } from "./distalgo.ts";
import { block, listOf, weighted } from "./parts.ts";

const LAYOUTS = ["ABC", "ABC", "ABC", "AAB", "ABB", "AAA", "ABBC"];

function nodeClass(name, loops) {
  const hops = fc.constantFrom(0, 1, 2);
  const send = fc
    .tuple(hops, fc.constantFrom("after", "after", "sink"))
    .map(([left, to]) => `send(('t', ${left}), to=${to})`);
  const test = fc.constantFrom(
    "x == 1",
    "y == 1",
    ...(loops ? [] : ["some(received(('t', _)))", "countof(k, received(('t', k))) > 1"]),
  );
  const statement = weighted(
    [4, send],
    [3, test.map((condition) => `await(${condition})`)],
    [2, fc.tuple(test, send).map(([condition, late]) => `if await(${condition}): pass\nelif timeout(1): ${late}`)],
    [3, fc.constantFrom("x = 1", "y = x", "-- pause\ny = 1 - x", "work()")],
    [1, fc.constantFrom("start(new(Late, (sink,)))", "if x == 1: start(new(Late, (after,)))")],
  );
  const change = fc.constantFrom("pass", "x = 1", "x = 1", "x = k % 2", "x = 1 - x", "y = x\nx = 1", "y = int(k == 0)");
  const forward = fc
    .tuple(fc.constantFrom("k > 0", "k > 0", "k > 0 and x == y"), fc.constantFrom("after", "after", "sink", "source"))
    .map(([condition, to]) => `if ${condition}: send(('t', ${loops ? "k" : "k - 1"}), to=${to})`);
  const delegate = fc.constantFrom("after", "sink").map((to) => `if k > 0: start(new(Late, (${to},)))`);
  const handler = fc
    .tuple(change, listOf(weighted([4, forward], [loops ? 0 : 1, delegate]), 0, 1), fc.constantFrom([], [], [REPORT]))
    .map(([first, rest, report]) => block("def receive(msg=('t', k), from_=source):", first, ...rest, ...report));
  const spins = ["while True:\n    -- idle\n    pass", "while x == 0:\n    -- idle\n    y = 1 - y"];
  const ending = fc.constantFrom(
    "await(False)",
    "await(False)",
    REPORT,
    `${REPORT}\nawait(False)`,
    ...(loops ? spins : []),
  );
  const opening = fc.constantFrom([], [], ["send(('t', 0), to=sink)"], ["send(('t', 1), to=sink)"]);
  return fc
    .tuple(opening, listOf(statement, 0, 2), weighted([5, listOf(handler, 1, 1)], [1, fc.constant([])]), ending)
    .map(([first, body, handlers, end]) => {
      const methods = ["def setup(after, sink): pass", block("def run():", ...first, ...body, end), ...handlers];
      return block(`class ${name}(Node, process):`, ...methods);
    });
}

const STARTS = [
  ["start(nodes)"],
  ["start(nodes)", "send(('t', 2), to=nodes[0])"],
  ["start(nodes)", "send(('t', 1), to=nodes[0])", "send(('t', 0), to=nodes[-1])"],
  ["start(nodes[1:])", "send(('t', 1), to=nodes[1])", "start(nodes[0])"],
  ["for node in nodes: start(node)", "send(('t', 2), to=nodes[1])"],
];

function programs(loops) {
  const classes = fc.tuple(...[..."ABC"].map((name) => nodeClass(name, loops)));
  return fc
    .tuple(
      classes,
      fc.constantFrom(...LAYOUTS),
      fc.constantFrom("nodes[-1]", "nodes[-1]", "nodes[i - 1]"),
      fc.constantFrom(...STARTS),
      models(false),
    )
    .map(([defined, layout, sink, start, model]) => {
      const parts = [
        block(
          "class Node(process):",
          block("def setup(after, sink):", "self.x = 0", "self.y = 0"),
          "def run(): pass",
          "def work(): y = 1 - y",
        ),
        ...defined,
        block("class Late(process):", "def setup(target): pass", "def run(): send(('t', 0), to=target)"),
        block(
          "def main():",
          `nodes = [${[...layout].map((name) => `new(${name})`).join(", ")}]`,
          `for i, node in enumerate(nodes): setup(node, (nodes[(i + 1) % len(nodes)], ${sink}))`,
          ...start,
        ),
      ];
      return { file: "random.da", text: `${parts.join("\n")}\n`, model };
    });
}

const kind = fc.constantFrom(..."ABC");
const ofOne = fc.constantFrom("p.x == 1", "p.x == 1", "p.y == 1", "p.x != p.y", "p.x == 0");
const ofSome = fc.tuple(kind, ofOne).map(([name, test]) => `some(p in processes(${name}), has=${test})`);

export const rings = {
  programs,
  not: (text) => `not (${text})`,
  expression: listOf(ofSome, 1, 3).map((all) => all.join(" and ")),
  ranging: fc.tuple(kind, ofOne, ofOne).map(([name, left, right]) => `each p in ${name}: ${left} ~> ${right}`),
  place: fc.constant("work"),
};
