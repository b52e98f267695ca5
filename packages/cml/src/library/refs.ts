import { Name, type Value } from "@allways/kernel";
import { refuse } from "@allways/syntax";
import { labelOf } from "../machine/inspect.ts";
import type { Context } from "../machine/native.ts";
import { show } from "../machine/show.ts";
import { SmlArray, UNIT } from "../machine/values.ts";
import { Watched, watchedCellOf } from "../machine/watched.ts";

// A ref is a cell of the kernel. One that a property may read is watched, and holds more than its value.

/** Makes a channel or cell, which reports will call by the variable that it is bound to. */
export function freshName(kind: "channel" | "cell" | "watched", context: Context, called?: string): Name {
  context.need("fresh");
  if (kind === "watched") context.need("visible");
  const name = context.port.fresh(kind);
  const { narrator } = context.port;
  const label = narrator && (called ?? context.boundTo?.name);
  if (label) narrator.nameOf(name, label);
  return name;
}

export function newRef(value: Value, form: "ref" | "array", context: Context): Name {
  const { refKeys, watchesAllRefs } = context.runtime;
  const keys = (refKeys.size > 0 && context.boundTo?.watchedAs) || [];
  const isWatched = watchesAllRefs || keys.length > 0;
  const cell = freshName(isWatched ? "watched" : "cell", context);
  context.port.write(cell, isWatched ? new Watched(value, keys, form) : value);
  return cell;
}

/** Makes the cell of a `SyncVar` or mailbox. */
export function newSyncCell(context: Context, called?: string): Name {
  const { watchesAllSyncVars, watchesSyncVars } = context.runtime;
  const local = watchesSyncVars ? context.boundTo : undefined;
  const isNamed = local !== undefined && (local.watchedAs.length > 0 || local.tracking !== undefined);
  return freshName(watchesAllSyncVars || isNamed ? "watched" : "cell", context, called);
}

/** Lets properties find a variable's value for good. A ref carries the key itself, so to bind it again adds no state. */
export function publish(argument: Value, context: Context): Value {
  const [key, value] = argument as [string, Value];
  const { port, runtime } = context;
  const cell = watchedCellOf(value);
  if (cell) context.need(cell);
  const content = cell && port.read(cell);
  if (cell && content instanceof Watched) {
    const { keys, form } = content;
    if (!keys.includes(key)) port.write(cell, new Watched(content.value, [...keys, key].sort(), form));
  } else if (!runtime.refKeys.has(key)) {
    port.write(freshName("watched", context), new Watched(value, [key], "binding"));
  }
  return UNIT;
}

/** Refuses a property if a parameter with the name of a ref that it reads turns out to hold some other cell. */
export function checkClash(argument: Value, { runtime }: Context): Value {
  const [message, value] = argument as [string, Value];
  const cell = value instanceof SmlArray ? value.cell : value;
  if (cell instanceof Name && cell.kind === "cell" && !runtime.watchesAllRefs) {
    refuse("property", message, undefined, "write one of those");
  }
  return UNIT;
}

/** Adds a line to a trace, such as "reads 3 from count". */
export function narrate(
  cell: Name,
  context: Context,
  words: (name: string, shown: (value: Value) => string) => string,
): void {
  const { narrator } = context.port;
  narrator?.note(
    words(narrator.nameOf(cell, labelOf(cell, context.thread)), (value) => show(value, narrator)),
    context.at,
  );
}

/** Gets leave to use a cell, in what is one indivisible access. */
export function access(cell: Name, context: Context): void {
  context.need(cell);
  context.tookEffect();
}

/** A trace leaves out the refs that only the library knows of. */
function isTold(cell: Name, { port, thread }: Context): boolean {
  return port.narrator !== undefined && !(thread.frames.at(-1)?.code.isLibrary && !labelOf(cell, thread));
}

function contentOf(cell: Name, { port }: Context): Value {
  const content = port.read(cell);
  return content instanceof Watched ? content.value : content;
}

export function readRef(cell: Name, context: Context): Value {
  access(cell, context);
  const value = context.runtime.loosen(contentOf(cell, context));
  if (isTold(cell, context)) narrate(cell, context, (name, shown) => `reads ${shown(value)} from ${name}`);
  return value;
}

export function writeRef(cell: Name, update: (old: () => Value) => Value, context: Context): void {
  access(cell, context);
  const { port } = context;
  const value = update(() => contentOf(cell, context));
  const old = cell.kind === "watched" ? (port.read(cell) as Watched) : undefined;
  port.write(cell, old ? new Watched(value, old.keys, old.form) : value);
  if (isTold(cell, context)) narrate(cell, context, (name, shown) => `sets ${name} to ${shown(value)}`);
}
