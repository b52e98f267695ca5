import type { Name, Value } from "@allways/kernel";
import { labelOf } from "../machine/inspect.ts";
import type { Context } from "../machine/native.ts";
import { show } from "../machine/show.ts";
import { UNIT } from "../machine/values.ts";
import { holdsWatchedCell, Watched, watchedCellOf } from "../machine/watched.ts";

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

export function newBinding(value: Value, keys: readonly string[], context: Context): Name {
  const binding = freshName("watched", context);
  context.port.write(binding, new Watched(value, keys, "binding"));
  return binding;
}

/**
 * Lets properties find a variable's value. A ref carries the key itself, so to bind it again adds no state. Data that
 * holds refs is kept, as it may yet change. Anything else is seen once, and then gives way to the next in `latest`.
 */
export function publish(argument: Value, context: Context): Value {
  const [key, isParameter, latest, value] = argument as [string, boolean, Name | null, Value];
  const { port, runtime } = context;
  const cell = watchedCellOf(value);
  if (cell) {
    context.need(cell);
    const { value: content, keys, form } = port.read(cell) as Watched;
    if (!keys.includes(key)) port.write(cell, new Watched(content, [...keys, key].sort(), form));
  } else if (latest && (isParameter || !holdsWatchedCell(value))) {
    context.need(latest);
    port.write(latest, new Watched(value, [key], "binding"));
  } else if (!runtime.refKeys.has(key)) newBinding(value, [key], context);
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
  const value = contentOf(cell, context);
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
