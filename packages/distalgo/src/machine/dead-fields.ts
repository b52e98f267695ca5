// What a state keeps of the fields that a process will not read again.
import type { Value } from "@allways/kernel";
import { PyDict, PyList, PySet, type PyValue } from "@allways/python";
import type { Future, Remnant } from "../code/process-class.ts";
import type { Unit } from "../code/unit.ts";
import { zeroed } from "./clocks.ts";
import { reachableFrom } from "./heap.ts";
import type { Process } from "./state.ts";

/** An empty collection that can stand for the value, unless that is empty already. */
function emptied(value: PyValue, remnant: Remnant): PyValue | undefined {
  const type = (value as object | null)?.constructor;
  if (remnant === "number") return undefined;
  if (type === PyDict) return (value as PyDict).keys.length > 0 ? new PyDict() : undefined;
  // To assign to an item of a list depends on its length.
  if (remnant === "entries" || (type !== PyList && type !== PySet)) return undefined;
  return (value as PyList | PySet).items.length === 0 ? undefined : type === PyList ? new PyList([]) : new PySet();
}

/** Adds the fields to the other `parts` of a state. Those in `clocks` hold clocks that have been dropped. */
export function addFields(
  unit: Unit,
  { klass, fields }: Process,
  future: Future | undefined,
  clocks: ReadonlySet<string> | undefined,
  parts: Value[],
): void {
  let collections: [position: number, collection: PyValue][] | undefined;
  for (let slot = 0; slot < fields.length; slot++) {
    const { isWatched, remnant, name } = klass.fields[slot];
    const value = fields[slot];
    if (isWatched || value === undefined) parts.push(value);
    else if (future?.fields[slot] !== false) parts.push(clocks?.has(name) ? zeroed(value) : value);
    else if (remnant === "presence") parts.push(null);
    else {
      const empty = emptied(value, remnant);
      if (empty) collections = [...(collections ?? []), [parts.length, value]];
      parts.push(empty ?? zeroed(value));
    }
  }
  if (collections === undefined) return;
  // What is added through the field shows wherever else the collection is held.
  const contents = collections.map(([, each]) => (each instanceof PyDict ? each.values : (each as PyList).items));
  const held = reachableFrom(unit, [parts, contents]);
  for (const [position, collection] of collections) if (held.has(collection as object)) parts[position] = collection;
}
