import { refuse } from "@allways/syntax";
import { NONE, Op, type Operand } from "../code/instruction.ts";
import { delegateOf, resultOf, takeInput, takeNoInput } from "../machine/generators.ts";
import type * as ast from "../syntax/ast.ts";
import { assign } from "./assignments.ts";
import { bindingsOf, isAggregate, namedIn, targetNames } from "./bindings.ts";
import type { Builder, Target } from "./builder.ts";
import { expression, jumpIf, pack } from "./expressions.ts";
import { closureOf, innerBuilder } from "./functions.ts";
import { exists, forEach, type LoopKind, newLoop } from "./loops.ts";
import * as operations from "./operations.ts";
import { aggregate } from "./queries.ts";
import { bindInBlock, inScope, isBuiltin } from "./scope.ts";
import { calledName, isCallOf, soleArgument } from "./walk.ts";

/** Emits the `for` and `if` parts around `body`. The first collection is evaluated outside their scope. */
function generate(
  builder: Builder,
  generators: readonly ast.Generator[],
  first: Operand,
  kind: LoopKind,
  body: (again: Target) => void,
): void {
  const level = (index: number): void => {
    const { target, iterable, conditions, isAsync } = generators[index];
    if (isAsync) refuse("unsupported", "'async for' is not supported", target.span);
    forEach(builder, target, index === 0 ? first : expression(builder, iterable), kind, (element, again) => {
      assign(builder, target, element);
      for (const condition of conditions) jumpIf(builder, condition, false, again);
      if (index + 1 < generators.length) level(index + 1);
      else body(again);
    });
  };
  inScope(builder, "block", () => {
    for (const { target } of generators) for (const name of targetNames(target)) bindInBlock(builder, name, target);
    builder.withQuantified(
      generators.flatMap(({ target }) => targetNames(target)),
      () => level(0),
    );
  });
}

/** A generator expression gives a list here. */
export function comprehension(
  builder: Builder,
  node: ast.Comprehension | ast.DictComp,
  shows: "sequence" | "bag" | "set",
): Operand {
  const first = expression(builder, node.generators[0].iterable);
  const make = node.kind === "SetComp" ? operations.makeSet : operations.makeList;
  const result = builder.apply(make, node, builder.constant([]));
  generate(builder, node.generators, first, { shows, isQuery: false }, () => {
    const element =
      node.kind === "DictComp"
        ? pack(builder, node, [expression(builder, node.key), expression(builder, node.value)])
        : expression(builder, node.element);
    builder.emit(Op.Collect, node, { a: result, b: element });
  });
  return node.kind === "DictComp" ? builder.apply(operations.pairsToDict, node, result) : result;
}

/** Compiles a sequence that is built on the spot for a user that can't see its order, if `node` is one. */
export function unorderedArgument(builder: Builder, node: ast.Expression): Operand | undefined {
  if (node.kind === "ListComp" || node.kind === "GeneratorExp") return comprehension(builder, node, "bag");
  if (isAggregate(node, builder.dialect)) return aggregate(builder, node as ast.Call, true);
  if (!isCallOf(node, "list", "tuple") || !isBuiltin(builder, node.callee.id)) return undefined;
  const source = soleArgument(node);
  if (!source) return undefined;
  const collection = unorderedArgument(builder, source) ?? expression(builder, source);
  const list = builder.apply(operations.makeList, node, builder.constant([]));
  forEach(builder, node, collection, { shows: "bag", isQuery: true }, (element) => {
    builder.emit(Op.Collect, node, { a: list, b: element });
  });
  return list;
}

export function isAnyOrAll(builder: Builder, node: ast.Expression): boolean {
  return (
    isCallOf(node, "any", "all") && soleArgument(node)?.kind === "GeneratorExp" && isBuiltin(builder, node.callee.id)
  );
}

export function testAnyOrAll(builder: Builder, node: ast.Call, wanted: boolean, target: Target): void {
  const { generators, element } = node.args[0] as ast.Comprehension;
  const isAny = calledName(node) === "any";
  const first = expression(builder, generators[0].iterable);
  exists(builder, node, wanted === isAny, target, (kind, found) => {
    generate(builder, generators, first, kind, (again) => {
      jumpIf(builder, element, !isAny, again);
      found();
    });
  });
}

export function generatorExpression(builder: Builder, node: ast.Comprehension): Operand {
  const kind = { shows: "sequence", isQuery: false } as const;
  const collection = expression(builder, node.generators[0].iterable);
  const iterator = builder.compute(Op.Iterate, node, { a: collection, data: newLoop(builder, kind) });
  const bindings = bindingsOf([node.element, node.generators], builder.dialect);
  for (const name of namedIn(node)) bindings.nonlocals.add(name);
  const inner = innerBuilder(builder, "<genexpr>", node, bindings);
  inner.code.isGenerator = true;
  inner.code.parameters = { ...inner.code.parameters, positional: [".0"] };
  generate(inner, node.generators, inner.register(), kind, () => {
    inner.emit(Op.Produce, node, { a: expression(inner, node.element) });
    inner.apply(takeInput, node);
  });
  inner.finish(node);
  return builder.apply(operations.startGenerator, node, closureOf(builder, inner, node, []), iterator);
}

export function yieldExpression(builder: Builder, node: ast.Yield): Operand {
  if (builder.scope.kind !== "function") refuse("invalid", "'yield' must be directly in a function", node.span);
  builder.code.isGenerator = true;
  const value = node.value ? expression(builder, node.value) : NONE;
  if (!node.isFrom) {
    builder.emit(Op.Produce, node, { a: value });
    return builder.apply(takeInput, node);
  }
  const delegate = builder.apply(delegateOf, node, value);
  forEach(builder, node, delegate, { shows: "sequence", isQuery: false }, (a) => {
    builder.emit(Op.Produce, node, { a });
    builder.apply(takeNoInput, node);
  });
  return builder.apply(resultOf, node, delegate);
}
