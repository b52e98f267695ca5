import fc from "fast-check";
import { call, type Term, unit } from "./slides.ts";

// In every scope, x is an integer, c and d are channels of integers, k is a channel of channels, and n is an event.

const name = (text): Term => ["var", text];
const then = (first, second): Term => ["let", "_", first, second];
const thunk = (body): Term => ["fn", "_", body];
const number = fc.integer({ min: 0, max: 2 }).map((value): Term => ["base", value]);
const channel = fc.constantFrom("c", "c", "d").map(name);
const from = (build, ...parts) => fc.tuple(...parts).map((values) => build(...values));
const often = (weight, arbitrary) => ({ weight, arbitrary });

const { action } = fc.letrec((tie) => {
  const [int, event, action] = ["int", "event", "action"].map((kind) => tie(kind));
  const oneOf = (...choices) => fc.oneof({ maxDepth: 5, depthSize: "large", depthIdentifier: "term" }, ...choices);
  const small = fc.oneof(number, fc.constant(name("x")));
  return {
    int: oneOf(
      often(3, small),
      often(
        2,
        from((c) => call("recv", c), channel),
      ),
      often(
        4,
        from((e) => ["sync", e], event),
      ),
      from((op, a, b) => call(op, a, b), fc.constantFrom("+", "-"), int, int),
      from((op, a, b) => call(op, a, b), fc.constantFrom("fst", "snd"), int, small),
    ),
    event: oneOf(
      often(
        3,
        from((c) => call("recvEvt", c), channel),
      ),
      often(
        3,
        from((c, v, r) => call("wrap", call("sendEvt", c, v), thunk(r)), channel, small, number),
      ),
      often(
        2,
        from((v) => call("alwaysEvt", v), small),
      ),
      often(
        2,
        from((v) => call("wrap", name("n"), thunk(v)), number),
      ),
      fc.constant(call("neverEvt", unit)),
      often(
        6,
        from((a, b) => call("choose", a, b), event, event),
      ),
      often(
        2,
        from((e, a) => call("wrap", e, ["fn", "x", then(a, name("x"))]), event, action),
      ),
      often(
        2,
        from((a, e) => call("guard", thunk(then(a, e))), action, event),
      ),
      often(
        2,
        from((a, e) => call("withNack", ["fn", "n", then(["spawn", thunk(a)], e)]), action, event),
      ),
      often(
        3,
        from(
          (v, e) =>
            call("withNack", ["fn", "n", then(["spawn", thunk(then(["sync", name("n")], call("print", v)))], e)]),
          number,
          event,
        ),
      ),
    ),
    action: oneOf(
      often(
        2,
        from((v) => call("print", v), small),
      ),
      often(
        8,
        from((e) => call("print", ["sync", e]), event),
      ),
      often(
        4,
        from((c, v) => call("send", c, v), channel, int),
      ),
      often(3, from(then, action, action)),
      often(
        2,
        from((v, a) => ["let", "x", v, a], int, action),
      ),
      often(
        2,
        from((a) => ["spawn", thunk(a)], action),
      ),
      from((v, a, b) => ["if", call("<", name("x"), v), a, b], int, action, action),
      from((v) => call("assert", call("<", v, ["base", 2])), int),
      from((a) => ["let", "c", call("channel", unit), then(call("send", name("k"), name("c")), a)], action),
      from((a) => ["let", "c", call("recv", name("k")), a], action),
      from((e) => ["let", "e", e, call("print", ["pair", ["sync", name("e")], ["sync", name("e")]])], event),
      from((a) => {
        const again = ["app", name("loop"), call("-", name("x"), ["base", 1])];
        return [
          "app",
          ["rec", "loop", "x", ["if", call("<", name("x"), ["base", 1]), unit, then(a, again)]],
          ["base", 2],
        ];
      }, action),
      from(
        (v, wrong) => ["if", call("<", v, ["base", 2]), unit, wrong],
        int,
        fc.constantFrom(["sync", name("x")], call("recv", name("x")), ["app", name("x"), unit]),
      ),
    ),
  };
});

export const programs = fc.array(action, { minLength: 2, maxLength: 3 }).map(([main, ...others]): Term => {
  const body = others.reduce((rest, other) => then(["spawn", thunk(other)], rest), main);
  const withChannels = ["c", "d", "k"].reduce((rest, text) => ["let", text, call("channel", unit), rest], body);
  return ["let", "x", ["base", 0], ["let", "n", call("neverEvt", unit), withChannels]];
});

/** The program as a .cml file. */
export function sourceOf(e): string {
  const [a, b, c] = e.slice(1).map((part) => (Array.isArray(part) ? sourceOf(part) : part));
  switch (e[0]) {
    case "base":
      return a === null ? "()" : String(a);
    case "op":
      return /\w/.test(a) ? a : `(op ${a})`;
    case "fn":
      return `(fn ${a} => ${b})`;
    case "rec":
      return `(let fun ${a} ${b} = ${c} in ${a})`;
    case "let":
      return a === "_" ? `(${b};\n${c})` : `(let ${a} = ${b} in\n${c})`;
    case "if":
      return `(if ${a} then ${b} else ${c})`;
    case "pair":
      return `(${a}, ${b})`;
    case "app":
      return `(${a} ${b})`;
    case "var":
      return a;
    default:
      return `(${e[0]} ${a})`;
  }
}
