import { Halt, type Value } from "@allways/kernel";
import { Event, event } from "../machine/events.ts";
import type { Context } from "../machine/native.ts";
import { show } from "../machine/show.ts";
import { UNIT } from "../machine/values.ts";
import { NEVER } from "./concurrency.ts";
import { any, bool, from, type Members, on, on2, unit } from "./members.ts";
import { joined } from "./strings.ts";
import { print } from "./system.ts";

function printed(value: Value, context: Context): string {
  if (typeof value === "string") return value;
  return Array.isArray(value)
    ? `(${joined(
        value.map((part) => printed(part, context)),
        ", ",
        context,
      )})`
    : show(value);
}

/** All that a mini-CML program can name. */
export function mini(): Members {
  return {
    ...from("", "+ - * div mod ~ = <> < <= > >= ^ not"),
    true: { tag: true },
    false: { tag: false },
    ...from("CML", "channel sync send recv sendEvt recvEvt alwaysEvt wrap guard withNack"),
    fst: on2(any, any, (first) => first),
    snd: on2(any, any, (_, second) => second),
    print: (value, context) => print(`${printed(value, context)}\n`, context),
    assert: on(bool, (holds, { at }) => {
      if (!holds) throw new Halt("assertion", "assertion failed", at);
      return UNIT;
    }),
    spawn: (body, context) => {
      context.spawn(body, UNIT, false);
      return UNIT;
    },
    neverEvt: on(unit, () => NEVER),
    choose: on2(event, event, (left, right) => new Event("choice", [left, right])),
  };
}
