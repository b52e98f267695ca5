import type { Name, Value, World } from "@allways/kernel";
import { cell, int, on, on2, text, thread } from "../library/members.ts";
import type { View } from "../machine/machine.ts";
import type { Context } from "../machine/native.ts";
import { listOf } from "../machine/values.ts";

/** The context in which a property runs. */
export interface Observer extends Context {
  readonly world: World;
}

function threadsWhere(context: Context, holds: (view: View, name: Name) => boolean): Name[] {
  const { processes } = (context as Observer).world;
  return processes.filter(({ view, name }) => holds(view as View, name)).map(({ name }) => name);
}

/** What a property can ask about threads and mailboxes. Places have become indexes. */
export const QUERIES = {
  threads: on(text, (wanted, context) => listOf(threadsWhere(context, ([kind]) => kind === wanted))),
  threadsAt: on(int, (place, context) => listOf(threadsWhere(context, ([, places]) => places[place] === 1))),
  at: on2(thread, int, (tid, place, context) => {
    return threadsWhere(context, ([, places], name) => name === tid && places[place] === 1).length > 0;
  }),
  finished: on(thread, (tid, context) => threadsWhere(context, (_view, name) => name === tid).length === 0),
  /** Of a mailbox, or of a multicast port, which is a pair with its mailbox first. */
  messages: (given: Value, context: Context): Value => {
    const mailbox = cell(Array.isArray(given) ? given[0] : given);
    context.need(mailbox);
    return listOf((context.port.read(mailbox) ?? []) as readonly Value[]);
  },
};
