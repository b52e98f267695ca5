import type { Name, Value } from "@allways/kernel";
import { labelOf } from "../machine/inspect.ts";
import type { Context } from "../machine/native.ts";
import { show } from "../machine/show.ts";
import { recordOf, type SmlRecord } from "../machine/values.ts";

// A ref is a cell of the kernel. One that a property reads is watched, and holds its variable's name beside its value.

export function watchedContent(content: Value): { readonly name: string; readonly value: Value } {
  const [name, value] = (content as SmlRecord).values;
  return { name: name as string, value };
}

/** Makes a channel or cell, which reports will call by the variable that it is bound to. */
export function freshName(kind: "channel" | "cell" | "watched", context: Context, called?: string): Name {
  context.need("fresh");
  if (kind === "watched") context.need("visible");
  const name = context.port.fresh(kind);
  const { narrator } = context.port;
  const label = narrator && (called ?? context.boundName);
  if (label) narrator.nameOf(name, label);
  return name;
}

export function newRef(value: Value, context: Context): Name {
  const { watchedRefs } = context.runtime;
  const name = watchedRefs.size > 0 ? context.boundName : undefined;
  const isWatched = name !== undefined && watchedRefs.has(name);
  const cell = freshName(isWatched ? "watched" : "cell", context);
  context.port.write(cell, isWatched ? recordOf({ name, value }) : value);
  return cell;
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
  return cell.kind === "watched" ? watchedContent(content).value : content;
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
  port.write(cell, cell.kind === "watched" ? recordOf({ name: watchedContent(port.read(cell)).name, value }) : value);
  if (isTold(cell, context)) narrate(cell, context, (name, shown) => `sets ${name} to ${shown(value)}`);
}
