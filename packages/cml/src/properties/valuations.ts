import type { Name, Value, World } from "@allways/kernel";
import type { View } from "../machine/machine.ts";
import { Ledger, type Sample, sameValue, type VariableGroup } from "../machine/samples.ts";
import { SmlArray, type Vector } from "../machine/values.ts";
import { Watched } from "../machine/watched.ts";

/** One value of a name, with the thread that has it in scope, if it comes from one. */
export interface Instance {
  readonly value: Value;
  readonly thread: Name | null;
}

/** A value for each key that has one. */
export type Valuation = ReadonlyMap<string, Instance>;

/** Some keys, and each way to give them values together. */
interface Relation {
  readonly keys: readonly string[];
  readonly rows: readonly { readonly thread: Name | null; readonly sample: Sample }[];
}

/** The values that a run has published under a key. */
export function valuesAt(key: string, { cells }: World): Value[] {
  return cells.flatMap(({ name, value: content }) => {
    if (!(content instanceof Watched && content.keys.includes(key))) return [];
    const { value, form } = content;
    return [form === "binding" ? value : form === "ref" ? name : new SmlArray(name, (value as Vector).items.length)];
  });
}

function rowsOf(group: number, { processes, cells }: World): Relation["rows"] {
  const viewed = processes.map(({ name, view }) => ({ thread: name, sample: (view as View)[2][group] }));
  const kept = cells
    .flatMap(({ value }) => (value instanceof Ledger ? value.entries : []))
    .map(([number, thread, sample]) => ({ thread, sample: number === group ? sample : undefined }));
  return [...viewed, ...kept].flatMap(({ thread, sample }) => (sample ? [{ thread, sample }] : []));
}

/** A thread that has variables of two groups, as a caller's and a callee's, gives both or neither. */
function mixesThreads(a: Relation, rowOfA: Relation["rows"][number], b: Relation, rowOfB: typeof rowOfA): boolean {
  if (rowOfA.thread === rowOfB.thread || rowOfA.thread === null || rowOfB.thread === null) return false;
  return a.rows.some(({ thread }) => thread === rowOfB.thread) || b.rows.some(({ thread }) => thread === rowOfA.thread);
}

/** Every way to give values to a property's names in this state: the natural join of what each group and key offers. */
export function* valuations(
  keys: readonly string[],
  groups: readonly (readonly [number, VariableGroup])[],
  world: World,
): Generator<Valuation> {
  const groupsWith = (key: string): number => groups.filter(([, group]) => group.keys.includes(key)).length;
  const sampled = groups.map(([number, group]): Relation => {
    const isOwn = (value: Value, at: number): boolean => value !== undefined && groupsWith(group.keys[at]) === 1;
    const all = rowsOf(number, world);
    const own = all.filter(({ sample }) => sample.some(isOwn));
    return { keys: group.keys, rows: own.length > 0 ? own : all };
  });
  const published = keys
    .filter((key) => groupsWith(key) === 0)
    .map(
      (key): Relation => ({ keys: [key], rows: valuesAt(key, world).map((one) => ({ thread: null, sample: [one] })) }),
    );
  const relations = [...sampled, ...published];

  function* extend(chosen: readonly (Relation["rows"][number] | undefined)[], so: Valuation): Generator<Valuation> {
    const relation = relations[chosen.length];
    if (relation === undefined) return yield so;
    const fitting = relation.rows.filter(
      (row) =>
        relation.keys.every(
          (key, at) => row.sample[at] === undefined || !so.has(key) || sameValue(so.get(key)?.value, row.sample[at]),
        ) && !chosen.some((other, at) => other && mixesThreads(relations[at], other, relation, row)),
    );
    if (fitting.length === 0) yield* extend([...chosen, undefined], so);
    for (const row of fitting) {
      const more = new Map(so);
      for (const [at, value] of row.sample.entries()) {
        if (value !== undefined) more.set(relation.keys[at], { value, thread: row.thread });
      }
      yield* extend([...chosen, row], more);
    }
  }
  yield* extend([], new Map());
}
