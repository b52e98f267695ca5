import { mayIgnoreOrder } from "../code/assumption-names.ts";
import { type Loop, NONE, Op, type Operand, type Operation, Order, type Quantifier } from "../code/instruction.ts";
import { checkEquals, checkFactors, checkTerms, checkTies, countBlindWalks } from "../machine/blind-walks.ts";
import type { Located } from "../syntax/ast.ts";
import { type Builder, Target } from "./builder.ts";

export interface LoopKind {
  readonly shows: Loop["shows"];
  readonly isQuery: boolean;
  readonly isSnapshot?: boolean;
  readonly quantifier?: Quantifier;
}

/** Linking settles a loop's order. Until then, while modules load, it follows from what the loop is for. */
export function newLoop(builder: Builder, kind: LoopKind): Loop {
  const { code, unit } = builder;
  const loop: Loop = { ...kind, id: `${code.index}.${code.loops.length}`, head: NONE, end: NONE, order: Order.Kept };
  if (kind.shows !== "statements" && kind.shows !== "sequence" && mayIgnoreOrder(unit.assumptions, loop))
    loop.order = Order.Blind;
  code.loops.push(loop);
  return loop;
}

/** Emits a loop. `turn` takes the next element or jumps to `done`, and may jump to `again` to skip the rest. */
export function repeat(builder: Builder, node: Located, loop: Loop, turn: (again: Target, done: Target) => void): void {
  const [head, again, done] = [builder.place(), new Target(), new Target()];
  turn(again, done);
  builder.place(again);
  builder.emit(Op.Repeat, node, { data: loop }, head);
  builder.place(done);
  [loop.head, loop.end] = [head.pc, done.pc];
}

export function forEach(
  builder: Builder,
  node: Located,
  collection: Operand,
  kind: LoopKind,
  body: (element: number, again: Target) => void,
): void {
  const loop = newLoop(builder, kind);
  const iterator = builder.compute(Op.Iterate, node, { a: collection, data: loop });
  kind.quantifier?.iterators.push(iterator);
  repeat(builder, node, loop, (again, done) => {
    body(builder.emit(Op.Next, node, { dst: builder.temporary(), a: iterator }, done).dst, again);
  });
}

/** The functions and queries that can see the order of some values, though not of most. */
const ORDER_CHECKS: ReadonlyMap<string | undefined, Operation> = new Map([
  ...["min", "max", "sorted", "minof", "maxof"].map((name) => [name, checkTies] as const),
  ...["sum", "sumof"].map((name) => [name, checkTerms] as const),
  ["prodof", checkFactors],
  ...["set", "frozenset"].map((name) => [name, checkEquals] as const),
]);

/** Emits the gathering of values, in no order, for the function or query `user`. */
export function gatherFor(builder: Builder, node: Located, user: string | undefined, gather: () => Operand): Operand {
  const check = ORDER_CHECKS.get(user);
  if (!check) return gather();
  const before = builder.apply(countBlindWalks, node);
  return builder.apply(check, node, gather(), before);
}

/** Jumps to `target` if whether `search` calls `found` is `wanted`. The variables then hold one of the finds. */
export function exists(
  builder: Builder,
  node: Located,
  wanted: boolean,
  target: Target,
  search: (kind: LoopKind & { quantifier: Quantifier }, found: () => void) => void,
): void {
  const quantifier: Quantifier = { iterators: [], witness: undefined, mayRaise: true, pick: NONE };
  const witnesses = builder.hold(node, NONE);
  search({ shows: "witness", isQuery: true, quantifier }, () => {
    builder.emit(Op.Found, node, { dst: witnesses, a: witnesses, data: quantifier });
  });
  const none = wanted ? new Target() : target;
  quantifier.pick = builder.pc;
  builder.emit(Op.Pick, node, { a: witnesses, data: quantifier }, none);
  if (!wanted) return;
  builder.jump(node, target);
  builder.place(none);
}
