import type { Name, Value } from "@allways/kernel";
import type { Context } from "../machine/native.ts";
import { show } from "../machine/show.ts";
import { itemsOf, listOf } from "../machine/values.ts";
import { cell, type Members, on } from "./members.ts";
import { readRef, writeRef } from "./refs.ts";

/** An entry of a hash table. Its rank is negative until the program has seen an order. */
type Entry = readonly [key: Value, value: Value, rank: number];

/** The largest table whose orders are all tried. */
const MOST_PERMUTED = 6;

function factorial(count: number): number {
  return count < 2 ? 1 : count * factorial(count - 1);
}

/** The permutation with this number, read as digits in the factorial base. */
function permutation<T>(items: readonly T[], number: number): T[] {
  const left = [...items];
  let digits = number;
  return items.map(() => {
    const index = digits % left.length;
    digits = Math.floor(digits / left.length);
    return left.splice(index, 1)[0];
  });
}

function chooseOrder(entries: readonly Entry[], context: Context): readonly Entry[] {
  const isSmall = entries.length <= MOST_PERMUTED;
  const order = (choice: number): readonly Entry[] =>
    isSmall ? permutation(entries, choice) : choice === 0 ? entries : entries.toReversed();
  const explain = (choice: number): string =>
    `finds the keys of a hash table in the order ${show(listOf(order(choice).map(([key]) => key)), context.port.narrator)}`;
  const choice = context.choose(isSmall ? factorial(entries.length) : 2, explain);
  if (!isSmall) {
    const what = `only two orders are tried of a hash table with more than ${MOST_PERMUTED} entries`;
    context.port.approximates(what, false, context.at);
  }
  return order(choice);
}

/** A table promises no order, so each is tried. The one that the program sees is kept in the entries' ranks. */
function inSomeOrder(table: Name, context: Context): Value {
  const entries = itemsOf(readRef(table, context)) as Entry[];
  if (entries.length < 2 || entries[0][2] >= 0) return listOf(entries.sort((a, b) => a[2] - b[2]));
  const order = chooseOrder(entries, context);
  const ranks = new Map(order.map((entry, rank) => [entry, rank]));
  const ranked = (entry: Entry): Value => [entry[0], entry[1], ranks.get(entry)];
  writeRef(table, () => listOf(entries.map(ranked)), context);
  return listOf(order.map(ranked));
}

export function hashing(): Members {
  return { inSomeOrder: on(cell, inSomeOrder) };
}
