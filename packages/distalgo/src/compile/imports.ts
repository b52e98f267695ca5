import {
  callMethod,
  describeMissing,
  exportedNames,
  importModule,
  isKnownModule,
  isLeftOut,
  isStandardModule,
  PyList,
  type PyValue,
  Unknown,
} from "@allways/python";
import { refuse, type Span } from "@allways/syntax";
import type { Operand, Operation } from "../code/instruction.ts";
import { type Unit, UserModule } from "../code/unit.ts";
import type * as ast from "../syntax/ast.ts";
import type { Builder } from "./builder.ts";
import { expression } from "./expressions.ts";
import * as operations from "./operations.ts";
import { define } from "./scope.ts";

/** A module that is not the program's own. One that we don't have either is refused where it is used. */
export function libraryModule(unit: Unit, name: string, at?: Span): PyValue {
  const { project } = unit;
  const stub = project.stubOf(name);
  const replacement = stub?.source && (project.compiler.stubFor(stub.module) as UserModule);
  if (replacement && at?.file !== replacement.source.file) {
    // One file stands for a package and all that is in it.
    for (const part of name.slice(replacement.name.length).split(".").filter(Boolean))
      replacement.slot(part).value ??= replacement;
    return replacement;
  }
  if (stub && !replacement) return new Unknown(name);
  const [top] = name.split(".");
  if (isLeftOut(name)) {
    project.leftOut.add(top);
    return new Unknown(name);
  }
  const hasStubs = unit.request.stubs.some(({ module }) => module.startsWith(`${top}.`));
  if (at && !isKnownModule(top) && !isStandardModule(top) && top !== "da" && !hasStubs) {
    const { message, hint } = describeMissing(top);
    if (!unit.warnings.some((warning) => warning.message === message)) unit.warn(message, at, hint);
  }
  return importModule(name);
}

/** Emits what makes sure that the module has been loaded. */
function load(builder: Builder, module: PyValue | undefined, node: ast.Located): void {
  if (!(module instanceof UserModule)) return;
  const { compiler } = builder.unit.project;
  if (builder.code.name !== "<module>") compiler.loadLater(module);
  const run = (): null => {
    compiler.load(module);
    return null;
  };
  builder.apply({ run }, node);
}

/** A module is found as soon as its import is compiled, so it is a constant of the code. */
function moduleNamed(builder: Builder, name: string, level: number, node: ast.Located): PyValue {
  const sibling = builder.context.importSibling(name, level, node.span);
  if (!sibling && level > 0) refuse("file", `there is no module '${name}' beside this one`, node.span);
  load(builder, sibling, node);
  return sibling ?? libraryModule(builder.unit, name, node.span);
}

/** `import_da(name)`. */
export function importByCall(builder: Builder, node: ast.Call): Operand {
  const [name] = node.args;
  if (name === undefined) refuse("invalid", "import_da needs the name of a module", node.span);
  if (name.kind === "Str") return builder.constant(moduleNamed(builder, name.value, 0, name));
  return builder.apply(importByName, node, expression(builder, name));
}

const importByName: Operation = {
  run: (host, name) => callMethod(host, importModule("importlib"), "import_module", [name]),
};

export function importStatement(builder: Builder, node: ast.Import): void {
  for (const alias of node.names) {
    const [first] = alias.name.split(".");
    const whole = moduleNamed(builder, alias.name, 0, alias);
    const module = alias.asName ? whole : moduleNamed(builder, first, 0, alias);
    // A package of the program's own may have a module in it that is stubbed.
    if (module instanceof UserModule && alias.name.split(".").length === 2)
      module.slot(alias.name.slice(first.length + 1)).value ??= whole;
    define(builder, alias.asName ?? first, alias, builder.constant(module));
  }
}

export function importFrom(builder: Builder, node: ast.ImportFrom): void {
  const { context } = builder;
  const submodule = (name: string): PyValue | undefined => {
    const qualified = node.module ? `${node.module}.${name}` : name;
    return context.importSibling(qualified, node.level, node.span) ?? builder.unit.project.compiler.stubFor(qualified);
  };
  const isWhole = node.names[0].name === "*";
  const submodules = node.names.map(({ name }) => (isWhole ? undefined : submodule(name)));
  const module = submodules.every(Boolean) ? null : moduleNamed(builder, node.module, node.level, node);
  for (const each of submodules) load(builder, each, node);
  if (isWhole && module instanceof UserModule) builder.unit.project.compiler.load(module);
  if (isWhole && module instanceof Unknown) builder.unit.project.openImports.set(context.module.index, module);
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
    if (node.module === "da" || module instanceof Unknown) return [];
    const { message, hint } = describeMissing(node.module);
    return exportedNames(node.module) ?? refuse("unsupported", message, node.span, hint);
  }
  const listed = module.slots.get("__all__")?.value;
  if (listed instanceof PyList) return listed.items.map(String);
  return [...module.slots.values()].flatMap(({ name, value }) =>
    value === undefined || name[0] === "_" ? [] : [name],
  );
}
