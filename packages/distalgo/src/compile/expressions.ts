import { builtin, ELLIPSIS, normalizeInt, PyBytes, PyFloat, type PyValue } from "@allways/python";
import { didYouMean, refuse } from "@allways/syntax";
import { type Instruction, NONE, Op, type Operand } from "../code/instruction.ts";
import type * as ast from "../syntax/ast.ts";
import { assign } from "./assignments.ts";
import { isQuantifier } from "./bindings.ts";
import { type Builder, Target } from "./builder.ts";
import { call, isPrimitive } from "./calls.ts";
import { historyTest } from "./clauses.ts";
import { comprehension, generatorExpression, isAnyOrAll, testAnyOrAll, yieldExpression } from "./comprehensions.ts";
import { lambda } from "./functions.ts";
import * as operations from "./operations.ts";
import { testHistory, testQuantifier } from "./queries.ts";
import { load, resolve, type Variable, visibleNames } from "./scope.ts";
import { isName } from "./walk.ts";

export type Feeds = Instruction["feeds"];

/** Emits the code of `node`, and returns where its value is. `feeds` says that the value goes only to an output. */
export function expression(builder: Builder, node: ast.Expression, feeds?: Feeds): Operand {
  const value = literal(node);
  if (value !== undefined) return builder.constant(value);
  const text = feeds && "text";
  switch (node.kind) {
    case "Name":
      return read(builder, readable(builder, node.id, node), node, feeds);
    case "Bound":
      return expression(builder, node.value);
    case "FString":
      return formatted(builder, node, node.parts, text);
    case "Tuple":
      return tuple(builder, node, node.elements, text);
    case "List":
      return builder.apply(operations.makeList, node, tuple(builder, node, node.elements));
    case "Set":
      return setDisplay(builder, node);
    case "Dict":
      return dictDisplay(builder, node, node.entries);
    case "ListComp":
    case "SetComp":
    case "DictComp":
      return comprehension(builder, node, node.kind === "SetComp" ? "set" : "sequence");
    case "GeneratorExp":
      return generatorExpression(builder, node);
    case "Attribute":
      return attribute(builder, node, feeds);
    case "Subscript":
      return builder.compute(Op.GetItem, node, {
        a: expression(builder, node.value),
        b: expression(builder, node.index),
      });
    case "Slice": {
      const bounds = [node.lower, node.upper, node.step].map((bound) => (bound ? expression(builder, bound) : NONE));
      return builder.apply(operations.makeSlice, node, ...bounds);
    }
    case "Call":
      return isTest(builder, node) ? truthValue(builder, node) : call(builder, node, text);
    case "UnaryOp":
      if (node.op === "not") return truthValue(builder, node);
      return builder.apply(operations.unary, node, builder.constant(node.op), expression(builder, node.operand));
    case "BinOp": {
      const inner = node.op === "+" || node.op === "%" ? text : undefined;
      const [a, b] = [expression(builder, node.left, inner), expression(builder, node.right, inner)];
      return builder.compute(Op.Binary, node, { a, b, data: node.op, feeds: inner });
    }
    case "BoolOp":
      return shortCircuit(builder, node);
    case "Compare":
      return isTest(builder, node) ? truthValue(builder, node) : comparison(builder, node);
    case "IfExp":
      return either(builder, node, node.test, (side) => expression(builder, side ? node.body : node.orElse, text));
    case "NamedExpr": {
      if (builder.context.property) refuse("property", "a property can't assign with ':='", node.span);
      const held = builder.hold(node, expression(builder, node.value));
      assign(builder, node.target, held);
      return held;
    }
    case "Lambda":
      return lambda(builder, node);
    case "Yield":
      return yieldExpression(builder, node);
    case "Await":
      return refuse("invalid", "an await must be a statement, or the whole test of an 'if'", node.span, AWAIT_HINT);
    case "Starred":
      return refuse("invalid", "a starred expression can't stand here", node.span);
    default:
      return refuse("unsupported", "complex numbers are not supported", node.span);
  }
}

const AWAIT_HINT = "put the whole condition in parentheses, as in await(a and b)";

/** The value of a constant as written, signs and tuples included. */
export function literal(node: ast.Expression): PyValue | undefined {
  switch (node.kind) {
    case "Int":
      return normalizeInt(node.value);
    case "Float":
      return new PyFloat(node.value);
    case "Str":
    case "Constant":
      return node.value;
    case "Bytes":
      return new PyBytes(node.value);
    case "Ellipsis":
      return ELLIPSIS;
    case "UnaryOp":
      return node.op === "-" && node.operand.kind === "Int" ? normalizeInt(-node.operand.value) : undefined;
    default:
      return undefined;
  }
}

/** Resolves a name that is read, and sees to it that an unknown one is reported. */
export function readable(builder: Builder, name: string, node: ast.Located): Variable {
  const variable = resolve(builder, name);
  if (variable.kind === "global" && !builder.context.module.bound.has(name)) {
    builder.context.expect(name, node.span, visibleNames(builder), hintFor(builder, name));
  }
  return variable;
}

function hintFor(builder: Builder, name: string): string | undefined {
  if (builder.dialect === "py") return undefined;
  if (name === "received" || name === "sent") return `a history is no value: write listof(m, ${name}(m))`;
  if (builder.process?.allFields.has(name)) return `it is a field only below its first 'self.${name} = …'`;
  if (name.startsWith("_") && !name.startsWith("__"))
    return "only the clauses of a query, such as some(…), are patterns";
  if (name === "timeout") return "timeout(…) can only be a condition of an await";
  return isPrimitive(name) ? `only a process can use ${name}, by calling it` : undefined;
}

function read(builder: Builder, variable: Variable, node: ast.Located, feeds: Feeds): Operand {
  const operand = load(builder, variable, node);
  if (variable.kind === "member") builder.code.instructions[builder.pc - 1].feeds = feeds;
  return operand;
}

export function isOwnProcess(builder: Builder, node: ast.Expression): boolean {
  return isName(node, "self") && resolve(builder, "self").kind === "self";
}

/** The member that `self.name` means in a process. */
export function ownMember(builder: Builder, node: ast.Attribute): Variable | undefined {
  const { process } = builder;
  if (!process || !isOwnProcess(builder, node.value)) return undefined;
  const { name } = node;
  if (name === "id" || name === "_id") return { kind: "self" };
  const { mro } = process.klass;
  const tables = [process.allFields, ...mro.flatMap((base) => [base.ownFields, base.ownMethods, base.attributes])];
  const isMember = tables.some((table) => table.has(name));
  // DistAlgo's compiler looks for `self.name` among the built-ins too, and in the module as far as it has read that.
  if (builder.dialect === "da" && !process.klass.hasField(name) && !process.klass.findMethod(name)) {
    const slot = builder.context.module.slots.get(name);
    if (slot?.value !== undefined && !isMember) return { kind: "global", slot };
    const other = slot?.value !== undefined ? "the module's" : builtin(name) !== undefined && "the built-in";
    if (other && isMember) {
      const message = `DistAlgo takes self.${name} for ${other} '${name}', and makes no field; here it is one`;
      builder.unit.warn(message, node.span, "give the field another name");
    }
  }
  if (!isMember) {
    const known = tables.flatMap((table) => [...table.keys()]);
    const hint = didYouMean(name, known) ?? `assign self.${name} in setup`;
    builder.unit.warn(`${process.klass.name} has no field '${name}'`, node.nameSpan, hint);
  }
  return { kind: "member", member: builder.unit.member(name) };
}

function attribute(builder: Builder, node: ast.Attribute, feeds: Feeds): Operand {
  const member = ownMember(builder, node);
  if (member) return read(builder, member, node, feeds);
  return (
    builder.context.property?.attribute(builder, node) ??
    builder.compute(Op.GetAttribute, node, { a: expression(builder, node.value), data: node.name })
  );
}

export function tuple(
  builder: Builder,
  node: ast.Located,
  elements: readonly ast.Expression[],
  feeds?: Feeds,
): Operand {
  if (elements.some(({ kind }) => kind === "Starred")) {
    const list = builder.apply(operations.makeList, node, builder.constant([]));
    for (const element of elements) {
      if (element.kind === "Starred")
        builder.apply(operations.extendList, node, list, expression(builder, element.value));
      else builder.emit(Op.Collect, node, { a: list, b: expression(builder, element) });
    }
    return builder.apply(operations.toTuple, node, list);
  }
  return pack(
    builder,
    node,
    elements.map((element) => expression(builder, element, feeds)),
  );
}

export function pack(builder: Builder, node: ast.Located, args: readonly Operand[]): Operand {
  if (args.every((operand) => operand < 0))
    return builder.constant(args.map((arg) => builder.constantOf(arg) as PyValue));
  return builder.compute(Op.Tuple, node, { args });
}

function setDisplay(builder: Builder, node: ast.SetDisplay): Operand {
  if (!node.elements.some(({ kind }) => kind === "Starred")) {
    return builder.apply(operations.makeSet, node, tuple(builder, node, node.elements));
  }
  const set = builder.apply(operations.makeSet, node, builder.constant([]));
  for (const element of node.elements) {
    if (element.kind === "Starred") builder.apply(operations.extendSet, node, set, expression(builder, element.value));
    else builder.emit(Op.Collect, node, { a: set, b: expression(builder, element) });
  }
  return set;
}

export function dictDisplay(builder: Builder, node: ast.Located, entries: readonly ast.DictEntry[]): Operand {
  if (entries.every(({ key }) => key)) {
    const flat = entries.flatMap(({ key, value }) => [key as ast.Expression, value]);
    return builder.apply(operations.makeDict, node, tuple(builder, node, flat));
  }
  const dict = builder.apply(operations.makeDict, node, builder.constant([]));
  for (const { key, value } of entries) {
    if (key) builder.apply(operations.putEntry, node, dict, expression(builder, key), expression(builder, value));
    else builder.apply(operations.mergeDict, node, dict, expression(builder, value));
  }
  return dict;
}

function formatted(builder: Builder, node: ast.Located, parts: readonly ast.FStringPart[], feeds: Feeds): Operand {
  const texts = parts.map((part) => {
    if (typeof part === "string") return builder.constant(part);
    const value = expression(builder, part.value, feeds);
    const spec = part.format ? formatted(builder, node, part.format, undefined) : builder.constant("");
    const args = [value, builder.constant(part.conversion ?? null), spec];
    return builder.compute(Op.Apply, part.value, { data: operations.formatValue, args, feeds });
  });
  return builder.apply(operations.joinTexts, node, pack(builder, node, texts));
}

function shortCircuit(builder: Builder, node: ast.BoolOp): Operand {
  const [result, end] = [builder.temporary(), new Target()];
  for (const value of node.values) {
    const isLast = value === node.values.at(-1);
    if (!isLast && isTest(builder, value)) {
      // Jumps keep a witness dead on the side where its query failed.
      builder.emit(Op.Move, value, { dst: result, a: builder.constant(node.op === "or") });
      jumpIf(builder, value, node.op === "or", end);
      continue;
    }
    builder.emit(Op.Move, value, { dst: result, a: expression(builder, value) });
    if (!isLast) builder.emit(node.op === "or" ? Op.JumpIf : Op.JumpUnless, value, { a: result }, end);
  }
  builder.place(end);
  return result;
}

function comparison(builder: Builder, node: ast.Compare): Operand {
  const [result, end] = [builder.temporary(), new Target()];
  let a = expression(builder, node.left);
  node.ops.forEach((op, index) => {
    if (index > 0) builder.emit(Op.JumpUnless, node, { a: result }, end);
    const b = expression(builder, node.comparators[index]);
    builder.emit(Op.Compare, node, { dst: result, a, b, data: op });
    a = b;
  });
  builder.place(end);
  return result;
}

/** Whether `node` is a query that is compiled as jumps. */
function isTest(builder: Builder, node: ast.Expression): boolean {
  return isQuantifier(node, builder.dialect) || isAnyOrAll(builder, node) || historyTest(builder, node) !== undefined;
}

function truthValue(builder: Builder, node: ast.Expression): Operand {
  return either(builder, node, node, (side) => builder.constant(side));
}

function either(builder: Builder, node: ast.Located, test: ast.Expression, value: (side: boolean) => Operand): Operand {
  const [result, otherwise, end] = [builder.temporary(), new Target(), new Target()];
  jumpIf(builder, test, false, otherwise);
  builder.emit(Op.Move, node, { dst: result, a: value(true) });
  builder.jump(node, end);
  builder.place(otherwise);
  builder.emit(Op.Move, node, { dst: result, a: value(false) });
  builder.place(end);
  return result;
}

/** Jumps to `target` if the truth of `node` is `wanted`, and else goes on. */
export function jumpIf(builder: Builder, node: ast.Expression, wanted: boolean, target: Target): void {
  const history = historyTest(builder, node);
  if (history) testHistory(builder, node, history.clause, wanted !== history.isNegated, target);
  else if (isQuantifier(node, builder.dialect)) testQuantifier(builder, node as ast.Call, wanted, target);
  else if (isAnyOrAll(builder, node)) testAnyOrAll(builder, node as ast.Call, wanted, target);
  else if (node.kind === "UnaryOp" && node.op === "not") jumpIf(builder, node.operand, !wanted, target);
  else if (node.kind === "Constant") {
    if ((node.value === true) === wanted) builder.jump(node, target);
  } else if (node.kind === "BoolOp") {
    const deciding = node.op === "or";
    const decided = wanted === deciding ? target : new Target();
    for (const value of node.values.slice(0, -1)) jumpIf(builder, value, deciding, decided);
    jumpIf(builder, node.values[node.values.length - 1], wanted, target);
    if (decided !== target) builder.place(decided);
  } else if (node.kind === "IfExp") {
    const [otherwise, end] = [new Target(), new Target()];
    jumpIf(builder, node.test, false, otherwise);
    jumpIf(builder, node.body, wanted, target);
    builder.jump(node, end);
    builder.place(otherwise);
    jumpIf(builder, node.orElse, wanted, target);
    builder.place(end);
  } else builder.emit(wanted ? Op.JumpIf : Op.JumpUnless, node, { a: expression(builder, node) }, target);
}
