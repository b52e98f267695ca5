// Random DistAlgo programs that use the runtime in many ways. Each process prints what it saw when it ends.
import fc from "fast-check";
import { listOf, some, weighted } from "../random-programs/parts.ts";

const oneOf = fc.constantFrom;
const indent = (lines) => lines.flat().map((line) => `    ${line}`);
/** A template whose holes are arbitraries. It gives the lines of its text. */
const code = (texts, ...holes) => fc.tuple(...holes).map((values) => String.raw({ raw: texts }, ...values).split("\n"));

const tag = oneOf("'a'", "'a'", "'b'");
const payload = weighted(
  [8, oneOf("0", "1", "len(log)", "logical_clock()")],
  [3, oneOf("[1]", "{2}", "(1, 2)", "{1: [2]}", "box", "Point(1, [2])", "[]")],
  [1, oneOf("lambda: 0", "'x' * 5000", "{1: 2}.keys()")],
);
const target = weighted([5, oneOf("peer")], [2, oneOf("self")], [3, oneOf("{self, peer}", "[self, peer]", "parent()")]);
const channel = weighted([8, oneOf("")], [1, oneOf(", channel='fifo'", ", channel='unfifo'")]);
const label = oneOf("l1", "l2");
const pause = oneOf("0.01", "0.03", "0.08");

const send = weighted(
  [6, code`send((${tag}, ${payload}), to=${target}${channel})`],
  [1, code`log.append(send((${tag}, ${payload}), to=${target}${channel}))`],
);

const condition = oneOf(
  "some(received(('a', x)))",
  "some(received(('b', x), from_=_peer))",
  "received(('a', 0))",
  "countof(x, received((_, x))) >= 2",
  "len(log) > 1",
  "seen",
  "False",
);

const look = weighted(
  [3, code`log.append(listof((t, text(x), who(p)), received((t, x), from_=p)))`],
  [1, code`log.append(listof((t, text(x)), sent((t, x), to=_peer)))`],
  [1, code`log.append(listof(c, received((_, _), clk=c)))`],
  [1, code`log.append(countof(x, sent((${tag}, x))))`],
  [1, code`log.append(text(x) if some(received((${tag}, x))) else 'none')`],
  [1, code`log.append(each(received((_, x)), has=x != 1))`],
  [1, code`log.append(logical_clock())`],
  [1, code`log.append(seen)`],
);

const simple = weighted(
  [8, send],
  [3, look],
  [2, code`time.sleep(${pause})`],
  [1, oneOf(["box.append(1)"], ["incr_logical_clock()"], ["reset(received)"], ["reset(sent)"])],
);

const statement = weighted(
  [12, simple],
  [4, code`-- ${label}\nlog.append(len(log))`],
  [3, code`if await(${condition}): log.append('true')\nelif timeout(${pause}): log.append('late')`],
  [
    1,
    code`-- ${label}\nif await(${condition}): log.append(1)\nelif ${condition}: log.append(2)\nelif timeout(0): pass`,
  ],
  [1, code`if seen: pass\nelif await(${condition}): log.append('elif')\nelif timeout(${pause}): pass`],
  [1, code`await(timeout(${pause}))`],
  [
    1,
    code`for i in range(2):\n    if await(${condition}): ${oneOf("break", "continue")}\n    elif timeout(0.01): pass\n    log.append(i)`,
  ],
  [1, code`if some(received((${tag}, x))): send(('b', x), to=peer)`],
  [1, code`start(new(Child, (${oneOf("True", "False")},)${oneOf("", "", ", daemon=True", ", method='thread'")}))`],
  [1, oneOf(["await(some(received(('a', _))))"], ["if seen: exit()"], ["assert not seen"], ["helper()"])],
);

const reaction = weighted(
  [5, oneOf([])],
  [2, code`if seen == 1: send(('b', x), to=p)`],
  [1, code`if seen == 1: send(('a', 0), to=self)`],
  [1, look],
  [1, oneOf(["if isinstance(x, list): x.append(5)"], ["exit()"], ["helper()"], ["-- l1", "pass"])],
);

const handler = weighted(
  [
    8,
    fc
      .tuple(oneOf("'a'", "'b'", "_"), oneOf("", "", "", ", at=(l1,)", ", at=(l1, l2)", ", at=~(l1,)"), reaction)
      .map(([first, at, more]) => [
        `def receive(msg=(${first}, x), from_=p${at}):`,
        ...indent(["seen += 1", "log.append((text(x), who(p)))", ...more]),
      ]),
  ],
  [1, code`def sent(msg=(${tag}, x)): log.append(('sent', text(x)))`],
  [1, code`def receive(msg=(_, (u, v)), clk=c): log.append((u, c))`],
);

const settings = fc
  .tuple(
    oneOf("channel='fifo'", "channel='fifo'", "channel is reliable", undefined),
    some(oneOf("handling='all'"), 3),
    some(oneOf("clock='lamport'"), 3),
    some(oneOf("unmatched='keep'"), 5),
  )
  .map((chosen) => (chosen.some(Boolean) ? [`config(${chosen.filter(Boolean).join(", ")})`] : []));

const processClass = (name) =>
  fc
    .record({
      setup: some(send, 8),
      handlers: listOf(handler, 0, 2),
      body: listOf(statement, 1, 4),
      last: some(look, 2),
      config: some(settings, 10),
    })
    .map(({ setup = ["pass"], handlers, body, last = [], config = [] }) => [
      `class ${name}(Base, process):`,
      ...indent([
        ...config,
        "def setup(peer):",
        ...indent(setup),
        ...handlers,
        "def run():",
        ...indent(["try:", ...indent([...body, last]), `finally: show('${name}', log)`]),
      ]),
    ]);

const PREAMBLE = `import collections, sys, time
Point = collections.namedtuple('Point', 'x y')
def show(*words):
    sys.stdout.write(' '.join([str(word) for word in words]) + '\\n')
    sys.stdout.flush()
def text(x): return 'function' if callable(x) else len(x) if isinstance(x, str) else repr(x)
class Child(process):
    def setup(greets):
        if greets: send(('a', 7), to=parent())
    def run(): send(('b', 8), to=parent())
class Base(process):
    def setup(peer):
        self.log = []
        self.box = [0]
        self.seen = 0
    def who(p): return 'me' if p == self else 'peer' if p == peer else 'main' if p == parent() else 'child'
    def helper():
        -- l2
        log.append('helper')
    def run(): pass`;

const fromMain = weighted(
  [4, code`send((${tag}, ${oneOf("3", "[4]")}), to=${oneOf("a", "b", "{a, b}")}${channel})`],
  [2, code`time.sleep(${pause})`],
);

const inMain = weighted(
  [4, fromMain],
  [1, code`end(${oneOf("a", "b")})`],
  [1, code`show('main', send(('a', 3), to=a))`],
  [1, code`if await(some(received((t, _)))): show('main', t)\nelif timeout(${pause}): show('main', 'late')`],
);

export const distalgoProgram = fc
  .record({
    classes: fc.tuple(processClass("A"), processClass("B")),
    config: settings,
    daemon: oneOf("", "", "", "", "", "", ", daemon=True"),
    before: listOf(fromMain, 0, 1),
    start: oneOf(["start({a, b})"], ["start(a)", "start(b)"], ["start(b)", "time.sleep(0.03)", "start(a)"]),
    after: listOf(inMain, 0, 2),
  })
  .map(({ classes, config, daemon, before, start, after }) => {
    const main = [
      config,
      "a = new(A)",
      `b = new(B${daemon})`,
      "setup(a, (b,))",
      "setup(b, (a,))",
      ...before,
      start,
      ...after,
    ];
    return [PREAMBLE, ...classes.flat(), "def main():", ...indent(main), ""].join("\n");
  });
