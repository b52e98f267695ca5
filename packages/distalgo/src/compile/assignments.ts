import { Op, type Operand } from "../code/instruction.ts";
import type * as ast from "../syntax/ast.ts";
import type { Builder } from "./builder.ts";
import { expression, ownMember } from "./expressions.ts";
import * as operations from "./operations.ts";
import { load, resolve, resolveTarget, store } from "./scope.ts";

/** Assigns `value` to `target`, or deletes that if there is no value. */
export function assign(builder: Builder, target: ast.Expression, value: Operand | undefined): void {
  const values = value === undefined ? [] : [value];
  if (target.kind === "Name") store(builder, resolveTarget(builder, target.id, target), target, value);
  else if (target.kind === "Starred") assign(builder, target.value, value);
  else if (target.kind === "Attribute") {
    const member = ownMember(builder, target);
    // `self.id` is the process itself, and DistAlgo's compiler accepts an assignment that can't change that.
    if (member?.kind === "self")
      builder.unit.warn("self.id always means the process, so this has no effect", target.span);
    else if (member) store(builder, member, target, value);
    else {
      builder.unit.assignedAttributes.add(target.name);
      const operation = value === undefined ? operations.deleteAttribute : operations.setAttribute;
      builder.apply(operation, target, expression(builder, target.value), builder.constant(target.name), ...values);
    }
  } else if (target.kind === "Subscript") {
    const operation = value === undefined ? operations.deleteItem : operations.setItem;
    builder.apply(operation, target, expression(builder, target.value), expression(builder, target.index), ...values);
  } else if (target.kind === "Tuple" || target.kind === "List") {
    const { elements } = target;
    const defines = value === undefined ? [] : elements.map(() => builder.temporary());
    const star = elements.findIndex(({ kind }) => kind === "Starred");
    if (value !== undefined) builder.emit(Op.Unpack, target, { a: value, defines, data: star < 0 ? undefined : star });
    for (const [index, element] of elements.entries()) assign(builder, element, defines[index]);
  }
}

export function augmentedAssign(builder: Builder, node: ast.AugAssign): void {
  const { target } = node;
  const update = (a: Operand): Operand =>
    builder.compute(Op.InPlace, node, { a, b: expression(builder, node.value), data: node.op });
  const variable =
    target.kind === "Name" ? resolve(builder, target.id) : target.kind === "Attribute" && ownMember(builder, target);
  if (variable) assign(builder, target, update(load(builder, variable, target)));
  else if (target.kind === "Attribute") {
    builder.unit.assignedAttributes.add(target.name);
    const a = expression(builder, target.value);
    const value = update(builder.compute(Op.GetAttribute, target, { a, data: target.name }));
    builder.apply(operations.setAttribute, target, a, builder.constant(target.name), value);
  } else if (target.kind === "Subscript") {
    const [a, b] = [expression(builder, target.value), expression(builder, target.index)];
    builder.apply(operations.setItem, target, a, b, update(builder.compute(Op.GetItem, target, { a, b })));
  }
}
