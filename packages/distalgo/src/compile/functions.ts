import { refuse } from "@allways/syntax";
import { CallSite, type Mark, Op, type Operand } from "../code/instruction.ts";
import { giveResult } from "../machine/generators.ts";
import type * as ast from "../syntax/ast.ts";
import { type Bindings, bindingsOf } from "./bindings.ts";
import { Builder, type ProcessContext } from "./builder.ts";
import { withCleanup } from "./cleanup.ts";
import { expression } from "./expressions.ts";
import { define, Scope } from "./scope.ts";
import { block } from "./statements.ts";
import { isName, walk } from "./walk.ts";

export function innerBuilder(
  outer: Builder,
  name: string,
  node: ast.Located,
  bindings: Bindings,
  process: ProcessContext | undefined = outer.process,
): Builder {
  const inner = new Builder(outer.context, outer.unit.newCode(name, node.span, process?.klass), process, outer);
  if (process && inner.dialect === "da") {
    for (const ignored of [...bindings.globals].filter((each) => bindings.assigned.has(each))) {
      const message = `DistAlgo ignores 'global' in main and in a process, so '${ignored}' is local here`;
      outer.unit.warn(message, node.span, "pass the value to setup, or assign it in a plain function");
    }
    bindings.globals.clear();
  }
  inner.scope = new Scope("function", inner, bindings, outer.scope);
  return inner;
}

export function closureOf(outer: Builder, inner: Builder, node: ast.Located, defaults: readonly Operand[]): Operand {
  return outer.compute(Op.MakeFunction, node, { data: inner.code, args: [...defaults, ...inner.closure] });
}

export function defaultsOf(builder: Builder, parameters: readonly ast.Parameter[]): Operand[] {
  return parameters.flatMap((parameter) => (parameter.default ? [expression(builder, parameter.default)] : []));
}

/** Gives the parameters their registers, after one for the process if the code is a method. */
export function declareParameters(builder: Builder, parameters: readonly ast.Parameter[]): number[] {
  const { code } = builder;
  if (code.isMethod) builder.register();
  const registers = parameters.map(({ name }) => builder.scope.declare(name).register);
  const named = (mode: ast.Parameter["mode"]): string[] =>
    parameters.flatMap((each) => (each.mode === mode ? [each.name] : []));
  code.parameters = {
    positional: [...(code.isMethod ? [""] : []), ...named("positional")],
    positionalOnly: Number(code.isMethod) + parameters.filter((each) => each.isPositionalOnly).length,
    hasRest: named("rest").length > 0,
    keywordOnly: named("keyword-only"),
    hasKeywords: named("keywords").length > 0,
    defaulted: registers.filter((_, index) => parameters[index].default),
  };
  return registers;
}

function yields(body: ast.Block): boolean {
  let found = false;
  walk(body, ({ kind }) => {
    found ||= kind === "Yield";
    return !found && !/Def$|^Lambda$/.test(kind);
  });
  return found;
}

/** For the scope of each plain class's body, the name of the class. */
export const classNames = new WeakMap<Scope, string>();

/** Emits the statements of a function, and the coming and going if a property asks who is inside it. */
export function functionBody(builder: Builder, node: ast.FunctionDef): void {
  if (node.isAsync) refuse("unsupported", "'async def' is not supported", node.span);
  builder.code.isGenerator = yields(node.body);
  builder.code.isDecorated = node.decorators.length > 0;
  const { parent } = builder.scope;
  const owner = (parent && classNames.get(parent)) ?? builder.process?.klass.name;
  const places = builder.unit.places.inside(owner ? [owner, node.name] : [node.name], builder.context.module.name);
  const mark = (enters: number[], leaves: number[]): void => {
    builder.emit(Op.Mark, node, { data: { enters, leaves, cause: "call" } satisfies Mark });
  };
  if (places.length === 0) block(builder, node.body);
  else {
    mark(places, []);
    builder.reach(Op.Reach, node, { kind: "line", unreached: `no run calls ${node.name}()` });
    withCleanup(
      builder,
      node,
      () => block(builder, node.body),
      () => mark([], places),
    );
  }
  builder.finish(node.body.at(-1) ?? node);
}

/** Evaluates the decorators, then `make`, and applies them to its result from the last to the first. */
export function decorated(builder: Builder, decorators: readonly ast.Expression[], make: () => Operand): Operand {
  const operands = decorators.map((decorator) => expression(builder, decorator));
  const apply = (value: Operand, a: Operand, index: number): Operand =>
    builder.compute(Op.Call, decorators[index], { a, args: [value], data: new CallSite("") });
  return operands.reduceRight(apply, make());
}

export function functionDefinition(builder: Builder, node: ast.FunctionDef): void {
  const value = decorated(builder, node.decorators, () => {
    const defaults = defaultsOf(builder, node.parameters);
    const inner = innerBuilder(builder, node.name, node, bindingsOf(node.body, builder.dialect));
    declareParameters(inner, node.parameters);
    functionBody(inner, node);
    return closureOf(builder, inner, node, defaults);
  });
  define(builder, node.name, node, value);
}

export function lambda(builder: Builder, node: ast.Lambda): Operand {
  const defaults = defaultsOf(builder, node.parameters);
  const inner = innerBuilder(builder, "<lambda>", node, bindingsOf(node.body, builder.dialect));
  declareParameters(inner, node.parameters);
  const result = expression(inner, node.body);
  if (inner.code.isGenerator) inner.apply(giveResult, node, result);
  inner.finish(node, result);
  return closureOf(builder, inner, node, defaults);
}

export function isProcessClass(node: ast.Statement, dialect: ast.Dialect): node is ast.ClassDef {
  return dialect !== "py" && node.kind === "ClassDef" && node.bases.some((base) => isName(base, "process"));
}
