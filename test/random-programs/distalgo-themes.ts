// What the random DistAlgo programs are made of. A theme adds fields, statements, conditions and bodies of handlers, and
// `atoms` for properties to test of a worker `p`.
import { block } from "./parts.ts";

/** Marks a line whose branch only picks between numbers. Once those are forgotten, either side may count as reached. */
export const EITHER = "# either";

/** Shows the truth of a condition at once: to `outcomes` by a print, and to `check` by the line that it reaches. */
const shown = (condition) => `${block(`if ${condition}:`, "output('yes')")}\n${block("else:", "y = 1")}`;

/** The process sends itself these messages, waits for them all, and then shows the condition. */
const afterOwn = (messages, condition) =>
  [`for m in [${messages}, ('end',)]: send(m, to=self)`, "await(received(('end',)))", shown(condition)].join("\n");

export const PLAIN = {
  fields: [],
  actions: [
    "send(('a', x), to=others)",
    "send(('a', 1), to=others)",
    "send(('b', 0), to=others)",
    "send(('b', y), to=others)",
    "send(('a', 0), to=others)\nsend(('a', 1), to=others)",
    "x = 1 - x",
    "x = 1",
    "y = x",
    "y = 1",
    "x = 1\nx = 0",
    "x = random.choice([0, 1])",
    "send(('a', y), to=self)",
    "work()",
  ],
  tests: ["x == 1", "y == 1", "x == 0", "x != y", "min(x, y) == 0", "len(others) > x"],
  reactions: ["y = v", "x = 1", "x = 1 - x", "x = v", "y = x", "if v == 1:\n    send(('b', 0), to=source)"],
};

/** Ids are only compared for equality and used as keys, so the workers stay interchangeable. */
const IDS = {
  fields: ["self.last = self", "self.seen = set()", "self.table = {}"],
  actions: [
    "send(('b', x), to=last)",
    "send(('a', 1), to=seen)",
    "send(('who', last), to=others)",
    "send(('who', self), to=others)",
    "y = table.get(last, 0)",
    "seen.discard(last)",
    "for p in list(table):\n    x = 1 - x\n    send(('b', x), to=p)",
    "last = random.choice(list(others))",
  ],
  tests: ["last == self", "last != self", "last in seen", "len(seen) == len(others)", "len(table) > 1"],
  reactions: [
    "last = source",
    "seen.add(source)",
    "table[source] = v\nlast = source",
    "y = int(last == source)\nlast = source",
    "if not seen:\n    send(('b', 1), to=source)\nseen.add(source)",
  ],
  handlers: [block("def receive(msg=('who', p)):", "x = int(p == last)", "last = p")],
};

/** Ids are ordered, often only late in a run. */
const RANKS = {
  fields: ["self.last = self", "self.first = None"],
  actions: [
    "send(('b', y), to=min(others))",
    "y = int(last == max(others))",
    "y = int(first == sorted(others)[0])",
    "y = int(max((x, p) for p in others)[1] == last)",
  ],
  tests: ["last > self", "last == min(others)", "first is not None and first < last", "first is not None"],
  reactions: [
    "last = source",
    "first = first or source\nlast = source",
    "y = int(source > last)\nlast = source",
    "first = first or source\nlast = source\nif first != last:\n    x = int(first < last)",
  ],
};

/** Ids are formatted and never ordered, so that nothing else turns symmetry off. */
const TEXTS = {
  fields: RANKS.fields,
  actions: ["x = int(str(last) == min(str(p) for p in others))", "x = int('%s' % (last,) > f'{first}')"],
  tests: ["first is not None", "first is not None and first != last"],
  reactions: [
    "first = first or source\nlast = source",
    "first = first or source\nlast = source\nif first != last:\n    y = int(repr(first) < repr(last))",
    "first = first or source\nif first != source:\n    x = int(f'{first}' < f'{source}')",
  ],
};

const HISTORIES = {
  fields: [],
  actions: [
    "if some(received(('a', w))):\n    y = w",
    "if some(received((_, w), from_=p)):\n    send(('b', w), to=p)",
    "x = countof(w, received(('a', w))) % 2",
    "y = sumof(w, received((_, w))) % 2",
    "for w in listof(w, received(('a', w))):\n    y = w",
    "x = len(setof(p, received(('a', _), from_=p))) % 2",
    afterOwn("('d',), ('d',)", "len(setof(random.choice([0, 1]), received(('d',)))) == 2"),
    afterOwn("('d',), ('d',)", "len(setof(list({0, 1})[0], received(('d',)))) == 2"),
    afterOwn("('d',), ('d',)", "len(setof(w, received(('d',)), w in list({0, 1})[:1])) == 2"),
    "reset(received)",
    "reset(sent)",
  ],
  tests: [
    "some(received(('a', _)))",
    "some(received(('b', 0)))",
    "received(('a', 1))",
    "not some(received(('b', _)))",
    "some(sent(('a', 1)))",
    "countof(w, sent((_, w))) > 1",
    "countof(w, received(('a', w))) > 1",
    "listof(w, received((_, w)))[:1] == [1]",
    "each(p in others, has=some(received(('a', _), from_=_p)))",
    "some(received(('a', w)), received(('b', w)))",
    "each(received(('a', w)), has=w == x)",
  ],
  reactions: [
    "y = int(some(received(('b', _))))",
    "x = countof(w, received(('a', w))) % 2",
    "y = len(setof(random.choice([0, 1]), received(('a', _)))) // 2",
    "y = len(setof(list({0, 1})[0], received(('a', _)))) // 2",
  ],
};

const CLOCKS = {
  fields: [],
  actions: ["x = logical_clock() % 2", "send(('a', logical_clock() % 2), to=others)"],
  tests: ["logical_clock() > 2", "some(received(('a', _), clk=c), has=c > 1)"],
  reactions: ["y = logical_clock() % 2"],
  main: "config(clock='Lamport')",
};

/** A clock that the program keeps by hand, and a counter. Some programs read them late, or through a message. */
const COUNTERS = {
  fields: [
    "self.time = 0",
    "self.count = 0",
    "self.left = 0",
    "self.best = None",
    "self.stock = self.level = self.secret = 1",
  ],
  actions: [
    "time += 1\nsend(('t', time), to=others)",
    "send(('t', time + 2), to=others)",
    "send(('u', time), to=others)",
    "send(('ask', time), to=others)",
    "x = time % 2",
    "y = count % 2",
    "send(('a', time % 2), to=others)",
    "old = count\ncount = 0\n-- turn\ncount = old + 1\ny = count % 2",
    "old = time\n-- turn\ny = old % 2",
    "turns = 0\nwhile turns < 2:\n    turns += 1\n    y = (count + time) % 2\n    -- turn\n    pass",
    "left = 1\nwhile left > 0:\n    left -= 1\n    y = count % 2\n    send(('a', 1), to=others)\n    -- turn\n    pass",
    "left = 0\n-- turn\nleft = 0\n-- again\nif left > 0:\n    y = count % 2",
    "send(('t', tick()), to=others)",
    "y = tick() % 2",
    `-- turn\n${shown("spare() == 1")}`,
    "-- turn\nif level > 0: best = level\nbest += 1",
    `-- turn\nleft = 0\nsend(('arm',), to=self)\n-- again\n${block("if left > 0:", shown("secret == 1"))}`,
  ],
  tests: ["time > 1", "count > 0", "some(received(('t', w)), has=w > 1)", "some(received(('t', _)))"],
  reactions: [
    "time += 1\nsend(('t', time), to=source)",
    "send(('u', time), to=source)",
    "count += v",
    "count = max(count, v) + 1",
    "merge(v + 1)",
    `if v + 1 > count: count = v + 1 ${EITHER}`,
    `count = count + 1 if count >= v else v ${EITHER}`,
    "count += v\nif count > 0: y = 1",
    "count += v\nif count > 0: best = count\nbest += 1",
    "count += 1\nleft = 1",
    "y = time % 2",
  ],
  handlers: [
    "def merge(other): time = max(time, other) + 1",
    "def spare(): return stock",
    "def receive(msg=('arm',)): left = 1",
    block("def tick():", "time += 1", "return time"),
    "def receive(msg=('t', w)): merge(w)",
    `def receive(msg=('ask', w), from_=source):\n    time = w if w > time else w + time ${EITHER}\n    send(('u', time), to=source)`,
    "def receive(msg=('u', w)): x = int(w > 0)",
  ],
};

/** Fields that most programs only write, and a few read. */
const LOGS = {
  fields: [
    "self.log = []",
    "self.count = 0",
    "self.note = 0",
    "self.alias = []",
    "self.shadow = self.alias",
    "self.got = set()",
    "self.table = {}",
  ],
  actions: [
    "log.append(x)",
    "count += 1",
    "note = y",
    "alias = log",
    "shadow.append(x)\n-- turn\ny = len(alias) % 2",
    "y = note",
    "y = len(alias) % 2",
    "for w in (0, 1):\n    -- turn\n    x = note\n    note = w",
    "try:\n    -- turn\n    y = 1 // x\nexcept ZeroDivisionError:\n    y = note",
    "recall()",
    "y = len(got) % 2",
    "got = set()",
    "y = len(table) % 2",
    `kept = got\ngot.add(2)\n-- turn\ngot.add(3)\n${shown("3 in kept")}`,
    "kept = table\nsend(('put', 1), to=self)\n-- turn\ny = len(kept) % 2",
    "kept = got\n-- turn\ny = len(kept) % 2",
    "kept = got\nsend(('put', 1), to=self)\n-- turn\ny = len(kept) % 2",
  ],
  tests: ["count > 1", "log[:1] == [1]", "note == 1", "1 in got", "some(w in got, has=w == x)"],
  reactions: [
    "got.add(v)",
    "got.discard(1 - v)\ngot.add(v)",
    "log.append(v)",
    "log += [v]",
    "table[v] = x",
    "shadow = shadow + [v]\nshadow[0] = v",
    "count += 1",
    "note = v",
    "shadow.append(v)",
    "y = note\nnote = v",
  ],
  handlers: [block("def recall():", "-- turn", "x = note"), "def receive(msg=('put', w)): got.add(w); table[w] = 0"],
};

const SETS = {
  fields: ["self.bits = {0, 1}"],
  actions: [
    "for p in others:\n    x = 1 - x\n    send(('a', x), to=p)",
    "for p in others:\n    send(('a', x), to=p)",
    "for p in others:\n    send(('b', 1), to=p)\n    break",
    "for w in bits:\n    y = w",
    "for w in bits:\n    send(('a', w), to=others)",
    "for w in bits:\n    if w == x:\n        break\n    y = 1 - y",
    "if some(w in bits):\n    x = w",
    "x = list(bits)[0] if bits else 0",
    "y = bits.pop() if bits else y",
  ],
  tests: ["some(w in bits, has=w != x)", "len(bits) < 2"],
  reactions: ["bits.discard(v)", "bits.add(v)"],
};

const CHILDREN = {
  fields: [],
  actions: [
    "start(new(Helper, (self,)))",
    "start(new(Helper, (others,)))",
    "helper = new(Helper, (self,))\nstart(helper)\nend(helper)",
  ],
  tests: [],
  reactions: ["exit()"],
  classes: [block("class Helper(process):", "def setup(target): pass", "def run(): send(('a', 1), to=target)")],
};

/** Objects with an identity and with comparisons of their own, in sets, messages and histories. */
const OBJECTS = {
  fields: ["self.bids = {Bid(0, 1), Bid(1, 1)}"],
  actions: [
    "send(('o', Bid(x, 0)), to=others)",
    afterOwn("('v', Bid(0, 0)), ('v', Bid(0, 0))", "len(setof(o, received(('v', o)))) == 2"),
    afterOwn("('t', Bid(1, 0)), ('t', Bid(0, 0))", "minof(o, received(('t', o))).who == 1"),
    "send(('o', Bid(0, 0)), to=others)\nsend(('o', Bid(1, 0)), to=others)\nsend(('a', 1), to=others)",
    "y = len(setof(o, received(('o', o)))) % 2",
    "y = minof(o, received(('o', o))).who if some(received(('o', _))) else y",
    shown("sorted(o for o in bids)[0].who == 1"),
    "y = max(bids).who",
    shown("maxof(o, o in bids).who == 1"),
    "if some(received(('o', o))):\n    o.who = 1 - o.who\n    y = o.who",
  ],
  tests: ["len(setof(o, received(('o', o)))) > 1", "some(received(('o', o)), has=o.who == 1)"],
  reactions: [
    "y = len(setof(o, received(('o', o)))) % 2",
    "y = sorted(listof(o, received(('o', o))))[0].who if some(received(('o', _))) else y",
    "bids.add(Bid(v, v))",
  ],
  classes: [
    block(
      "class Bid:",
      "def __init__(self, who, price): self.who, self.price = who, price",
      "def __lt__(self, other): return self.price < other.price",
    ),
  ],
};

/** State in closures, objects, classes and the module, which is written and read in ways that the text does not show. */
const FUNCTIONS = {
  fields: ["self.get, self.put = cell()", "self.box = Box()", "self.peer = self", "self.pile = []"],
  actions: [
    "put(1)\nput(0)",
    "put(1 - get())",
    "box.set(on=1)\nbox.set(on=0)",
    "box.set(on=x)",
    "box[0] = 1\nbox[0] = 0",
    "box.note(1)\nbox.log.pop()",
    "box.note(x)",
    "Box.level = 1\nBox.level = 0",
    "switch(1)\nswitch(0)",
    "switch(x)",
    "apply(pile.append, 1)\napply(list.pop, pile)",
    "list(map(pile.append, [1]))\npile.clear()",
  ],
  tests: ["get() == 1", "box.on == 1"],
  reactions: ["put(v)", "box.set(on=v)", "peer = source", "switch(v)", "box.note(v)"],
  handlers: [
    "def on(): return y",
    "def log(): return countof(w, received(('a', w)))",
    "def level(): return Box.level + mode()",
  ],
  classes: [
    "state = 0\ndef mode(): return state",
    block("def switch(v):", "global state", "state = v"),
    "def apply(f, v): return f(v)",
    block("def cell():", "v = 0", block("def put(w):", "nonlocal v", "v = w"), "return (lambda: v), put"),
    block(
      "class Box:",
      "log, level = [], 0",
      "def __init__(self): self.on = 0",
      "def set(self, **values): self.__dict__.update(values)",
      "def __setitem__(self, _, v): self.on = v",
      "def note(self, v): self.log.append(v)",
    ),
  ],
  atoms: [
    "p.get() == 1",
    "p.box.on == 1",
    "len(p.box.log) == 1",
    "p.level() == 1",
    "len(p.pile) == 1",
    "p.on() == 1",
    "p.log() == 1",
  ],
};

/** Sets whose order is used more than once, and sets of sets. */
const ORDERS = {
  fields: ["self.bits = {0, 1}", "self.groups = {frozenset(others), frozenset(others) | {self}}"],
  actions: [
    shown("rank(0, bits) == rank(1, bits)"),
    shown("rank(0, bits) == list(bits)[1]"),
    shown("some(w in bits) and some(u in bits) and w != u"),
    shown("some(w in bits) and w != list(bits)[0]"),
    "for group in groups:\n    send(('a', len(group) - len(others)), to=group)",
    [
      "for group in {frozenset([self]), (self,)}:\n    send(('g', type(group) == tuple), to=group)",
      "await(some(received(('g', w))))",
      shown("w"),
    ].join("\n"),
    "for w in bits:\n    y = max(y, w)",
    "for w in bits:\n    x = 1 - x\n    if w == x:\n        y = 1",
    "x = list(members(bits))[0]",
    `${block("try:", shown("some(w in bits, has=1 // w)"))}\nexcept ZeroDivisionError:\n    y = 0`,
    shown("type(maxof(w or True, w in bits)) == bool"),
  ],
  tests: ["rank(0, bits) == 0", "some(group in groups, has=self in group)"],
  reactions: ["y = int(rank(v, bits) == 0)", "if some(w in bits):\n    x = w"],
  classes: [
    block("def rank(who, group):", "i = 0", block("for q in group:", "if q == who: break", "i += 1"), "return i"),
    block("def members(group):", "for q in group: yield q"),
  ],
};

/** These keep a program that loops within finitely many states. */
export const FINITE_THEMES = [PLAIN, IDS, RANKS, TEXTS, SETS, ORDERS];

export const THEMES = {
  plain: PLAIN,
  ids: IDS,
  ranks: RANKS,
  texts: TEXTS,
  histories: HISTORIES,
  clocks: CLOCKS,
  counters: COUNTERS,
  logs: LOGS,
  sets: SETS,
  children: CHILDREN,
  objects: OBJECTS,
  functions: FUNCTIONS,
  orders: ORDERS,
};
