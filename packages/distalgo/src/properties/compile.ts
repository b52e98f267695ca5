import type { Expression, Source } from "@allways/kernel";
import { refuse } from "@allways/syntax";
import type { Code } from "../code/code.ts";
import type { ProcessClass } from "../code/process-class.ts";
import type { GlobalSlot, Unit, UserModule } from "../code/unit.ts";
import { bindingsOf, clausePatterns } from "../compile/bindings.ts";
import { Builder } from "../compile/builder.ts";
import { expression } from "../compile/expressions.ts";
import { checkDefined } from "../compile/modules.ts";
import { Scope } from "../compile/scope.ts";
import { checkCondition } from "../compile/truisms.ts";
import { isCallOf, walk } from "../compile/walk.ts";
import type * as ast from "../syntax/ast.ts";
import { parseExpression } from "../syntax/index.ts";
import { Forms, placeText, type Read } from "./forms.ts";

export interface ParsedProperty {
  readonly expression: Expression;
  readonly tree: ast.Expression;
}

export interface Property {
  readonly expression: Expression;
  readonly code: Code;
  /** The classes that it names. */
  readonly classes: ReadonlySet<ProcessClass>;
  readonly reads: readonly Read[];
  /** The variables of the module of properties. No process has a copy of them. */
  readonly constants: readonly GlobalSlot[];
}

/** In a pattern of a property, `_x` means what the paper writes as `=x`. */
export function markBoundNames(tree: ast.Expression | ast.Block): void {
  const mark = (node: ast.Expression): void => {
    if (node.kind === "Tuple") node.elements.forEach(mark);
    else if (node.kind === "Name" && /^_[^_]/.test(node.id))
      Object.assign(node, { kind: "Bound", value: { ...node, id: node.id.slice(1) } });
  };
  walk(tree, (node) => {
    if (node.kind === "Call" || node.kind === "Compare") clausePatterns(node).forEach(mark);
    return true;
  });
}

/** The compiler must know the places that a property names before it compiles the program. */
export function parseProperty(unit: Unit, expression: Expression, dialect: ast.Dialect): ParsedProperty {
  const source = { file: expression.option, text: expression.text };
  const [, name, kind] = /^\s*each\s+(\w+)\s+in\s+(\w+)\s*:/.exec(expression.text) ?? [];
  if (kind !== undefined) {
    const hint = `write each(${name} in processes(${kind}), has=…)`;
    refuse("property", "only a liveness formula can begin this way", { file: source.file, line: 1, column: 1 }, hint);
  }
  let tree: ast.Expression;
  try {
    tree = parseExpression(source, dialect);
  } catch (error) {
    // The documented forms, such as has=…, work for a program in the paper's notation too.
    if (dialect !== "dap") throw error;
    try {
      tree = parseExpression(source, "da");
    } catch {
      throw error;
    }
  }
  if (dialect === "dap") markBoundNames(tree);
  notePlaces(unit, tree, source);
  return { expression, tree };
}

export function notePlaces(unit: Unit, tree: ast.Expression | ast.Block, { file, text }: Source): void {
  walk(tree, (node) => {
    if (!isCallOf(node, "at")) return true;
    if (node.args.length !== 2) refuse("property", "at takes a process and a place, as in at(p, 'label')", node.span);
    unit.places.add(placeText(node.args[1], text), file, true);
    return true;
  });
}

/** Its names are those of `module`. */
export function compileProperty(unit: Unit, parsed: ParsedProperty, module: UserModule, gathered: Code[]): Property {
  const { expression: written, tree } = parsed;
  const property = new Forms(unit, gathered, tree, written.variables, written.option);
  const context = {
    unit,
    module,
    property,
    text: written.text,
    importSibling: () => undefined,
    expect: (name: string, at: ast.Located["span"], known: readonly string[], hint?: string) => {
      const owner = unit.classes.find((klass) => klass.hasField(name));
      checkDefined(
        module,
        name,
        at,
        known,
        owner ? `it is a field, so write each(p in processes(${owner.name}), has=p.${name} …)` : hint,
      );
    },
  };
  const builder = new Builder(context, unit.newCode("<property>", tree.span, undefined), undefined);
  builder.scope = new Scope("function", builder, bindingsOf(tree, module.dialect));
  for (const { name } of written.variables) builder.scope.declare(name);
  builder.quantified = written.variables.map(({ name }) => name);
  checkCondition(builder, tree);
  const code = builder.finish(tree, expression(builder, tree));
  const constants = [...module.slots.values()].filter((slot) => unit.modules[0].slots.get(slot.name) !== slot);
  return { expression: written, code, classes: property.classes, reads: property.reads, constants };
}
