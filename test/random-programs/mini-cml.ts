import fc from "fast-check";
import { listOf, weighted } from "./parts.ts";

const channel = fc.constantFrom("a", "a", "b");
const value = fc.constantFrom(0, 1);
const report = fc.constantFrom("()", "print 1", "print 2", "inside ()");

function events(loops) {
  const base = fc.oneof(
    fc.tuple(channel, value).map(([on, sent]) => `sendEvt (${on}, ${sent})`),
    channel.map((on) => `recvEvt ${on}`),
    fc.constantFrom("alwaysEvt 0", "recvEvt a", "neverEvt ()"),
  );
  const nacked = fc.tuple(base, report).map(([event, action]) => {
    const waiter = loops ? "()" : `spawn (fn () => (sync nack; ${action}))`;
    return `withNack (fn nack => (${waiter}; ${event}))`;
  });
  const branch = fc.oneof(
    base,
    fc.tuple(base, report).map(([event, action]) => `wrap (${event}, fn v => ${action})`),
    fc.tuple(base, report).map(([event, action]) => `guard (fn () => (${action}; ${event}))`),
    nacked,
  );
  return fc.tuple(branch, branch).map(([left, right]) => `choose (${left}, ${right})`);
}

function statements(loops) {
  const send = fc.tuple(channel, value).map(([on, sent]) => `send (${on}, ${sent})`);
  const receive = channel.map((on) => `show (recv ${on})`);
  const handsOver = fc.constantFrom(
    "(let reply = channel () in (send (calls, reply); show (recv reply)))",
    "send (recv calls, 1)",
    "send (calls, b)",
    "(let reply = recv calls in (send (reply, recv a)))",
    "(let own = channel () in (spawn (fn () => send (own, 1)); show (recv own)))",
  );
  const spawns = fc.oneof(send, receive).map((body) => `spawn (fn () => ${body})`);
  return weighted(
    [4, send],
    [4, receive],
    [4, events(loops).map((event) => `sync (${event})`)],
    [3, handsOver],
    [loops ? 0 : 1, spawns],
    [3, report],
    [1, fc.constant("assert (recv a = 0)")],
  );
}

const kind = fc.constantFrom("worker", "other");

/** The threads of both dialects have these functions. `more` are further conditions. */
export function threadProperties(...more) {
  const ofThreads = kind.chain((name) =>
    fc.constantFrom(
      `List.exists (fn t => at (t, "inside")) (threads "${name}")`,
      `List.exists (fn t => finished t) (threads "${name}")`,
      `List.exists (fn t => not (finished t)) (threads "${name}")`,
      `length (threadsAt "inside") = 2`,
    ),
  );
  const condition = fc.oneof(ofThreads, ...more);
  return {
    not: (text) => `not (${text})`,
    expression: listOf(condition, 1, 3).map((all) => all.join(" andalso ")),
    ranging: kind.chain((name) =>
      fc.constantFrom(
        `each t in ${name}: at (t, "inside") ~> finished t`,
        `each t in ${name}: not (finished t) ~> at (t, "inside")`,
      ),
    ),
    place: fc.constant("inside"),
  };
}

/** A function that runs these statements, once or for ever. A loop that never waits would only hit a limit. */
export function threadBody(name, lines, repeats) {
  const pause = lines.some((line) => /^(sync|send|select|inside|show \(recv )/.test(line))
    ? []
    : ["sync (alwaysEvt ())"];
  return `(${[...lines, ...(repeats ? [...pause, `${name} ()`] : ["()"])].join(";\n      ")})`;
}

function programs(loops) {
  const body = listOf(statements(loops), 1, 3);
  return fc
    .tuple(
      body,
      body,
      listOf(statements(loops), 0, 2),
      fc.constantFrom(1, 2, 2, 3),
      fc.constantFrom([1, 1], [1, 0], [0, 1]),
    )
    .map(([worker, other, main, workers, repeats]) => {
      const text = [
        "let a = channel () in let b = channel () in let calls = channel () in",
        "let fun inside u = sync (alwaysEvt ()) in",
        "let fun show v = (if v = 0\n  then print 0\n  else print v) in",
        `let fun worker u = ${threadBody("worker", worker, loops && repeats[0])} in`,
        `let fun other u = ${threadBody("other", other, loops && repeats[1])} in`,
        `(${[...Array(workers).fill("spawn worker"), "spawn other", ...main].join(";\n  ")})\n`,
      ].join("\n");
      return { file: "random.cml", text, model: {} };
    });
}

export const miniCml = { ...threadProperties(), programs };
