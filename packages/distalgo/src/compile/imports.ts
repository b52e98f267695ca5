import { exportedNames, importModule, PyList, type PyValue } from "@allways/python";
import { refuse } from "@allways/syntax";
import { UserModule } from "../code/unit.ts";
import type * as ast from "../syntax/ast.ts";
import type { Builder } from "./builder.ts";
import * as operations from "./operations.ts";
import { define } from "./scope.ts";

/** A sibling module is loaded as soon as its import is compiled, so a module is a constant of the code. */
function moduleNamed(builder: Builder, name: string, level: number, node: ast.Located): PyValue {
  const sibling = builder.context.importSibling(name, level, node.span);
  if (!sibling && level > 0) refuse("file", `there is no module '${name}' beside this one`, node.span);
  return sibling ?? importModule(name);
}

export function importStatement(builder: Builder, node: ast.Import): void {
  for (const alias of node.names) {
    const [first] = alias.name.split(".");
    const whole = moduleNamed(builder, alias.name, 0, alias);
    const module = alias.asName ? whole : moduleNamed(builder, first, 0, alias);
    define(builder, alias.asName ?? first, alias, builder.constant(module));
  }
}

export function importFrom(builder: Builder, node: ast.ImportFrom): void {
  const { context } = builder;
  const submodule = (name: string): UserModule | undefined =>
    context.importSibling(node.module ? `${node.module}.${name}` : name, node.level, node.span);
  const isWhole = node.names[0].name === "*";
  const submodules = node.names.map(({ name }) => (isWhole ? undefined : submodule(name)));
  const module = submodules.every(Boolean) ? null : moduleNamed(builder, node.module, node.level, node);
  const names = isWhole ? publicNames(module, node).map((name) => ({ name, asName: undefined })) : node.names;
  for (const [index, { name, asName }] of names.entries()) {
    if (isWhole) context.module.bound.add(name);
    const found = submodules[index];
    const value = found
      ? builder.constant(found)
      : builder.apply(operations.importFrom, node, builder.constant(module), builder.constant(name));
    define(builder, asName ?? name, node, value);
  }
}

function publicNames(module: PyValue, node: ast.ImportFrom): readonly string[] {
  if (!(module instanceof UserModule)) {
    if (node.module === "da") return [];
    return (
      exportedNames(node.module) ?? refuse("unsupported", `the module '${node.module}' is not supported`, node.span)
    );
  }
  const listed = module.slots.get("__all__")?.value;
  if (listed instanceof PyList) return listed.items.map(String);
  return [...module.slots.values()].flatMap(({ name, value }) =>
    value === undefined || name[0] === "_" ? [] : [name],
  );
}
