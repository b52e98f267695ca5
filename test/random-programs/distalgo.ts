import fc from "fast-check";
import { some } from "./parts.ts";

const indent = (lines) => lines.map((line) => `    ${line}`);
const tag = fc.constantFrom("'a'", "'b'");
const bit = fc.constantFrom(0, 1);

/** A program that loops has no queries, since a history that one can read would grow without end. */
function conditions(loops) {
  const onFields = fc.tuple(fc.constantFrom("x", "y"), bit).map(([field, value]) => `${field} == ${value}`);
  const onHistories = fc.tuple(tag, bit).chain(([name, value]) =>
    fc.constantFrom(
      `some(received((${name}, _)))`,
      `some(received((${name}, ${value})))`,
      `not some(sent((${name}, _)))`,
      `countof(v, received((${name}, v))) > 1`,
      `listof(v, received((_, v)))[:1] == [${value}]`,
      `each(p in others, has=some(received((${name}, _), from_=_p)))`,
    ),
  );
  return loops ? onFields : fc.oneof(onFields, onHistories);
}

function simple(loops) {
  const send = fc.tuple(tag, fc.constantFrom("x", "0", "1"), fc.constantFrom("others", "others", "boss", "self"));
  return fc.oneof(
    { weight: 4, arbitrary: send.map(([name, value, to]) => [`send((${name}, ${value}), to=${to})`]) },
    { weight: 3, arbitrary: fc.constantFrom(["x = 1 - x"], ["y = x"], ["y = 1"], ["x = random.choice([0, 1])"]) },
    fc.constantFrom(
      ["for p in others:", "    x = 1 - x", "    send(('a', x), to=p)"],
      ["send(('b', y), to=min(others))"],
      ["y = int(self > min(others))"],
      ["x = 1", "x = 0"],
      ["assert x + y < 2"],
    ),
    ...(loops ? [] : [fc.constantFrom(["output(x, y)"], ["output('here')"])]),
  );
}

function statements(loops) {
  const [plain, condition] = [simple(loops), conditions(loops)];
  return fc.oneof(
    { weight: 4, arbitrary: plain },
    condition.map((test) => [`await(${test})`]),
    fc.tuple(condition, plain).map(([test, body]) => [`if ${test}:`, ...indent(body)]),
    fc
      .tuple(condition, plain, plain)
      .map(([test, body, late]) => [`if await(${test}):`, ...indent(body), "elif timeout(1):", ...indent(late)]),
  );
}

function processClass(name, loops) {
  const block = fc.array(statements(loops), { maxLength: 2 }).map((all) => all.flat());
  const reaction = fc.constantFrom(
    ["y = v"],
    ["x = 1"],
    ["x = 1 - x"],
    ["if v == 1:", "    send(('b', 0), to=source)"],
    loops ? ["y = 1"] : ["output('got', v)"],
  );
  const handlers = fc.array(fc.tuple(tag, fc.constantFrom("", "", ", at=(spot,)"), reaction), { maxLength: 2 });
  const ending = loops ? fc.constantFrom("loop", "loop", "serve", "stop") : fc.constantFrom("serve", "stop");
  return fc.tuple(block, block, handlers, ending).map(([before, after, reactions, end]) => {
    const body = [...before, "-- spot", "pass", ...after];
    const run = end === "loop" ? ["while True:", ...indent(body)] : end === "serve" ? [...body, "await(False)"] : body;
    const methods = [
      ...["def setup(others, boss):", "    self.x = 0", "    self.y = 0", "def run():", ...indent(run)],
      ...reactions.flatMap(([label, at, lines]) => [`def receive(msg=(${label}, v), from_=source${at}):`, ...indent(lines)]),
    ];
    return [`class ${name}(process):`, ...indent(methods)];
  });
}

const kind = fc.constantFrom("Worker", "Boss");
const ofOne = fc.constantFrom("p.x == 1", "p.y == 1", "p.x == p.y", "p.x == 0", "at(p, 'spot')");
const expression = fc.tuple(kind, ofOne).chain(([name, test]) =>
  fc.constantFrom(
    `some(p in processes(${name}), has=${test})`,
    `each(p in processes(${name}), has=${test})`,
    `countof(p, p in processes(Worker), ${test}) < 2`,
    `not (some(p in processes(Worker), has=${test}) and some(q in processes(Boss), has=q.x == 1))`,
  ),
);
const ranging = fc.tuple(kind, ofOne, ofOne).map(([name, left, right]) => `each p in ${name}: ${left} ~> ${right}`);

const models = (loops) =>
  fc
    .record({
      channel: fc.constantFrom("fifo", "fifo", "reorder", "lossy-fifo", "lossy"),
      handling: fc.constantFrom("one", "one", "all"),
      maxQueue: loops ? fc.constantFrom(1, 2) : some(fc.constant(1), 8),
      timeouts: some(fc.constant("idle"), 4),
      maxTimeouts: some(bit, 6),
      maxLosses: some(bit, 6),
      crashes: some(fc.constant(1), 10),
      duplicates: some(fc.constant(1), 10),
    });

export const distalgo = {
  expression,
  ranging,
  place: fc.constant("spot"),
  programs: fc.tuple(fc.constantFrom(false, false, true), fc.constantFrom(1, 2)).chain(([loops, workers]) =>
    fc.tuple(processClass("Worker", loops), processClass("Boss", loops), models(loops)).map(([worker, boss, model]) => {
      const main = [
        ...[`workers = new(Worker, num=${workers})`, "boss = new(Boss)", "setup(boss, (workers, boss))"],
        ...["setup(workers, ({boss}, boss))", "start(workers | {boss})"],
      ];
      const text = ["import random", ...worker, ...boss, "def main():", ...indent(main), ""].join("\n");
      return { file: "random.da", text, model, loops };
    }),
  ),
};
