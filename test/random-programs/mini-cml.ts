import fc from "fast-check";
import { some } from "./parts.ts";

const channel = fc.constantFrom("a", "a", "b");
const value = fc.constantFrom(0, 1);
const report = (loops) => (loops ? fc.constant("()") : fc.constantFrom("()", "print 1", "print 2"));

function events(loops) {
  const base = fc.oneof(
    fc.tuple(channel, value).map(([on, sent]) => `sendEvt (${on}, ${sent})`),
    channel.map((on) => `recvEvt ${on}`),
    fc.constantFrom("alwaysEvt 0", "recvEvt a", "neverEvt ()"),
  );
  const nacked = fc.tuple(base, report(loops)).map(([event, action]) => {
    const waiter = loops ? "()" : `spawn (fn () => (sync nack; ${action}))`;
    return `withNack (fn nack => (${waiter}; ${event}))`;
  });
  const branch = fc.oneof(
    base,
    fc.tuple(base, report(loops)).map(([event, action]) => `wrap (${event}, fn v => ${action})`),
    fc.tuple(base, report(loops)).map(([event, action]) => `guard (fn () => (${action}; ${event}))`),
    nacked,
  );
  return fc.tuple(branch, branch).map(([left, right]) => `choose (${left}, ${right})`);
}

function statements(loops) {
  return fc.oneof(
    fc.tuple(channel, value).map(([on, sent]) => `send (${on}, ${sent})`),
    channel.map((on) => (loops ? `recv ${on}` : `print (recv ${on})`)),
    events(loops).map((event) => `sync (${event})`),
    fc.constantFrom(
      "inside ()",
      "inside ()",
      "assert (recv a = 0)",
      "(let reply = channel () in (send (calls, reply); recv reply))",
      "send (recv calls, 1)",
    ),
    report(loops),
  );
}

const kind = fc.constantFrom("worker", "other");

/** The threads of both dialects have these functions. */
export const threadProperties = {
  expression: kind.chain((name) =>
    fc.constantFrom(
      `List.exists (fn t => at (t, "inside")) (threads "${name}")`,
      `List.all (fn t => finished t) (threads "${name}")`,
      `List.exists (fn t => finished t) (threads "${name}")`,
      `length (threadsAt "inside") < 2`,
    ),
  ),
  ranging: kind.chain((name) =>
    fc.constantFrom(
      `each t in ${name}: at (t, "inside") ~> finished t`,
      `each t in ${name}: not (finished t) ~> at (t, "inside")`,
    ),
  ),
  place: fc.constant("inside"),
};

export const miniCml = {
  ...threadProperties,
  programs: fc.constantFrom(false, false, true).chain((loops) => {
    const body = fc.array(statements(loops), { minLength: 1, maxLength: 3 });
    const again = loops ? some(fc.constant(true), 2) : fc.constant(undefined);
    return fc
      .tuple(body, body, fc.array(statements(loops), { maxLength: 2 }), fc.constantFrom(1, 2, 2), again)
      .map(([worker, other, main, workers, otherLoops]) => {
        const define = (name, lines, repeats) =>
          `let fun ${name} u = (${[...lines, repeats ? `${name} ()` : "()"].join(";\n  ")}) in`;
        const text = [
          "let a = channel () in let b = channel () in let calls = channel () in",
          "let fun inside u = sync (alwaysEvt ()) in",
          define("worker", worker, loops),
          define("other", other, otherLoops),
          `(${[...Array(workers).fill("spawn worker"), "spawn other", ...main].join(";\n  ")})\n`,
        ].join("\n");
        return { file: "random.cml", text, model: {}, loops };
      });
  }),
};
