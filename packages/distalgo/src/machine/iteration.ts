// How loops take the members of sets and the entries of histories, and how a quantifier comes by its witness.
import { Name } from "@allways/kernel";
import { elements, ForgottenOrder, iterate, PySet, type PyValue, show, type Tuple } from "@allways/python";
import { ignoresOrder } from "../code/assumption-names.ts";
import { type HistorySite, type Loop, Order, type Quantifier } from "../code/instruction.ts";
import { hasOtherTag, tagOf } from "../code/pattern.ts";
import { confirmCommuting } from "./commuting-turns.ts";
import { canSetUpAtOnce } from "./creation.ts";
import { entryFor } from "./history.ts";
import { matches } from "./match.ts";
import type { Frame, Slots } from "./state.ts";
import type { Vm } from "./vm.ts";
import { AnyOrder, Cursor } from "./walks.ts";

/** The iterator of a loop. Over a history, `collection` is its owner if a property reads it. */
export function startLoop(vm: Vm, loop: Loop, collection: PyValue): PyValue {
  if (loop.history) return startHistoryLoop(vm, loop, loop.history, collection);
  if (!(collection instanceof PySet)) return iterate(vm, loop.isSnapshot ? [...elements(vm, collection)] : collection);
  const order = orderOver(vm, loop, collection);
  if (order === Order.Blind) {
    if (collection.items.length > 1) vm.blindWalks.push(loop);
    return new AnyOrder([...collection.items], collection);
  }
  if (vm.setOrder === "sorted") return iterate(vm, loop.isSnapshot ? [...collection.inOrder(vm)] : collection);
  // In the paper, each loop takes a snapshot in an order of its own.
  if (loop.isSnapshot) return new AnyOrder([...collection.items]);
  if (order === Order.Kept || collection.observed > 0 || collection.constraint) return iterate(vm, collection);
  if (order === Order.Forgotten && collection.isOpen) collection.constraint = new ForgottenOrder(ignoresOrder(loop));
  return new AnyOrder([...collection.items]);
}

function startHistoryLoop(vm: Vm, loop: Loop, site: HistorySite, owner: PyValue): Cursor {
  const history = vm.propertyContext
    ? vm.propertyContext.history((owner ?? vm.self) as Name, loop)
    : vm.process[site.history];
  const entries = history?.entries ?? [];
  if (!site.needsOrder && entries.length > 1) vm.blindWalks.push(loop);
  return new Cursor(entries, 0, !site.needsOrder);
}

/** Checks what the analysis has proposed for the loop against the set at hand. */
function orderOver(vm: Vm, loop: Loop, set: PySet): Order.Blind | Order.Any | Order.Forgotten | Order.Kept {
  const { order } = loop;
  if (order === Order.Kept) return order;
  // Turns that send to their own members commute only if no two members stand for the same process.
  if (order === Order.Unconfirmed || (loop.addressesMembers && !set.items.every((item) => item instanceof Name))) {
    if (vm.propertyContext) return loop.isSearch ? Order.Blind : Order.Kept;
    return set.isOpen && vm.setOrder === "any" ? confirmCommuting(vm, loop, set) : Order.Kept;
  }
  if (order === Order.Setups) {
    if (set.items.every((item) => canSetUpAtOnce(vm, item))) return Order.Blind;
    return vm.unit.classes.every(({ hasQuietSetup }) => hasQuietSetup) ? Order.Any : Order.Forgotten;
  }
  return vm.setOrder === "sorted" && loop.quantifier?.witness?.length ? Order.Kept : order;
}

export function nextEntry(vm: Vm, cursor: Cursor | null, site: HistorySite, registers: Slots): boolean {
  if (cursor === null) return false;
  const { pattern } = site;
  const { entries } = cursor;
  const first = cursor.position;
  let position = first;
  let isFound = false;
  const tag = tagOf(pattern);
  while (!isFound && position < entries.length) {
    const entry = entries[position++];
    isFound = !hasOtherTag(entry[0], tag) && matches(vm, pattern, entryFor(site, entry), registers);
  }
  cursor.position = position;
  vm.budget -= position - first;
  return isFound;
}

/** The values of a quantifier's variables, and for each clause that walks a set blindly, the set and the member. */
type Witness = readonly [values: Tuple, path: readonly (readonly [PySet, PyValue] | null)[]];

/** The witnesses of a query that binds nothing which is used later. */
const NO_BINDINGS: readonly Witness[] = [[[], []]];

/**
 * Adds the current bindings to the witnesses, and ends each loop that has an order, since there the first one wins.
 * A blind loop goes on, for any of its elements might have come first.
 */
export function addWitness(vm: Vm, frame: Frame, quantifier: Quantifier, found: Tuple | null): Tuple {
  const { registers } = frame;
  const { witness, iterators, mayRaise } = quantifier;
  if (found === null) vm.witnesses?.set(quantifier, [...registers]);
  const isOneEnough = witness === undefined || (witness.length === 0 && !mayRaise);
  for (const register of iterators) {
    const iterator = registers[register];
    // While modules load, nothing tells yet whether the witness is read.
    if (witness === undefined && quantifier.bindsOutside && iterator instanceof AnyOrder && iterator.rest.length > 0)
      vm.approximates("a query at the top level of a module took one witness only; ask it in main", false);
    const isBlind = (iterator instanceof AnyOrder || iterator instanceof Cursor) && iterator.isBlind;
    if (isOneEnough || !isBlind) registers[register] = null;
  }
  if (!witness?.length) return NO_BINDINGS;
  const path = iterators.map((register) => {
    const walk = registers[register];
    return walk instanceof AnyOrder && walk.blindOver ? ([walk.blindOver, walk.current] as const) : null;
  });
  return [...(found ?? []), [witness.map((register) => registers[register]) as Tuple, path] satisfies Witness];
}

/** Takes the witness that the sets' orders put first. Where they leave that open it is a choice, which they then keep. */
export function pickWitness(
  vm: Vm,
  { code, registers }: Frame,
  { witness = [], iterators }: Quantifier,
  found: readonly Tuple[],
): void {
  if (witness.length === 0) return;
  const explain = ([values]: Witness): string => {
    const named = witness.map(
      (register, index) => `${code.names[register]} = ${show(values[index] ?? null, (name) => vm.describe(name))}`,
    );
    return `the query's witness is ${named.join(", ")}`;
  };
  const isAlike = (a: Witness, b: Witness): boolean => a[0].every((value, index) => value === b[0][index]);
  const keepsOrder = vm.process.klass.module.dialect !== "dap";
  let rivals = found as readonly Witness[];
  for (let clause = 0; keepsOrder && clause < iterators.length; clause++) {
    const all = rivals;
    const set = all[0][1][clause]?.[0];
    if (!set || all.every((rival) => isAlike(rival, all[0]))) continue;
    const memberOf = ([, path]: Witness): PyValue => path[clause]?.[1] ?? null;
    const from = (member: PyValue): Witness[] => all.filter((rival) => Object.is(memberOf(rival), member));
    rivals = from(set.firstOf(vm, [...new Set(all.map(memberOf))], (member) => explain(from(member)[0])));
  }
  const distinct = rivals.filter((rival, at) => rivals.findIndex((other) => isAlike(other, rival)) === at);
  const [values] = distinct[vm.choose(distinct.length, (choice) => explain(distinct[choice]))];
  for (const [index, register] of witness.entries()) registers[register] = values[index];
}
