import { BoundMethod, isImmutable, linearize, type PyValue, TYPES, Unsupported } from "@allways/python";
import { refuse } from "@allways/syntax";
import { NONE, Op, type Operand } from "../code/instruction.ts";
import { ProcessClass } from "../code/process-class.ts";
import { GlobalSlot } from "../code/unit.ts";
import type * as ast from "../syntax/ast.ts";
import { bindingsOf, fieldsAssignedIn, mentions } from "./bindings.ts";
import type { Builder, Context, ProcessContext } from "./builder.ts";
import { readSettings } from "./configuration.ts";
import { expression } from "./expressions.ts";
import { closureOf, declareParameters, decorated, defaultsOf, functionBody, innerBuilder } from "./functions.ts";
import { compileHandler, isHandler } from "./handlers.ts";
import { withOperationBounds } from "./operation-bounds.ts";
import * as operations from "./operations.ts";
import { load, memberSite, store, type Variable } from "./scope.ts";
import { withoutShadowedFields } from "./shadowed-fields.ts";
import { holds, isCallOf, isName, type SyntaxNode, walk } from "./walk.ts";
import { withPlainYields } from "./yield-forms.ts";

/** Compiles some code at the top level of the module, runs it, and gives its value unless it failed. */
export type Evaluate = (node: ast.Located, emit: (builder: Builder) => Operand) => PyValue | undefined;

function newClass({ unit, module }: Context, name: string, node: ast.Located): ProcessClass {
  const klass = new ProcessClass(unit.classes.length, name, node.span, module);
  unit.classes.push(klass);
  return klass;
}

/** `main` is the `run` of a process that has no fields and no handlers. */
export function defineMain(context: Context, node: ast.FunctionDef, evaluate: Evaluate): void {
  const klass = newClass(context, "main", node);
  context.unit.main = klass;
  const slot = new GlobalSlot("main");
  slot.value = evaluate(node, (builder) =>
    method(builder, withPlainYields(node, klass), { klass, allFields: new Set() }),
  );
  klass.ownMethods.set("run", slot);
}

export function defineProcessClass(context: Context, node: ast.ClassDef, evaluate: Evaluate): void {
  const bases = node.bases.filter((base) => !isName(base, "process")).flatMap((base) => baseClass(base, evaluate));
  const klass = newClass(context, node.name, node);
  klass.mro =
    linearize(klass, bases, ({ mro }) => mro) ?? refuse("invalid", "these bases have no consistent order", node.span);
  const process = { klass, allFields: fieldsAssignedIn(node.body) };
  if (context.module.dialect === "dap") for (const name of process.allFields) klass.ownFields.add(name);

  const functions = node.body.filter((member) => member.kind === "FunctionDef");
  for (const member of functions)
    if (!isHandler(member)) klass.ownMethods.set(member.name, new GlobalSlot(member.name));
  for (const member of node.body) if (member.kind !== "FunctionDef") classStatement(context, klass, member, evaluate);
  // Bare names are resolved in one pass, which starts with setup.
  for (const member of functions.toSorted((a, b) => Number(b.name === "setup") - Number(a.name === "setup"))) {
    // No method has a `self` in the text, so a static one differs only in that the class can call it too.
    const decorators = member.decorators.filter((each) => !isName(each, "staticmethod"));
    const value = evaluate(member, (builder) => {
      const plain = withOperationBounds(
        context.unit,
        withPlainYields(withoutShadowedFields(context.unit, member, klass), klass),
        klass,
      );
      if (!isHandler(member)) return method(builder, { ...plain, decorators }, process);
      klass.ownHandlers.push(compileHandler(builder, plain, process));
      return NONE;
    });
    if (!isHandler(member)) (klass.ownMethods.get(member.name) as GlobalSlot).value = value;
    if (value && decorators.length < member.decorators.length)
      klass.attributes.set(member.name, new BoundMethod(null, value));
  }
  for (const handler of functions.filter(isHandler)) warnOfLostAssignments(context, handler, functions, klass);
  const value = evaluate(node, (builder) => decorated(builder, node.decorators, () => builder.constant(klass)));
  context.module.slot(node.name).value = value ?? klass;
}

/** A handler that sets a name which only other methods read was meant to set a field. */
function warnOfLostAssignments(
  { unit }: Context,
  handler: ast.FunctionDef,
  functions: readonly ast.FunctionDef[],
  klass: ProcessClass,
): void {
  const others = functions.filter((each) => !isHandler(each));
  const targets: ast.Expression[] = [];
  walk(handler.body, (node) => {
    if (node.kind === "Assign") targets.push(...node.targets);
    return true;
  });
  for (const target of targets) {
    if (target.kind !== "Name" || klass.hasField(target.id) || !mentions(others, target.id)) continue;
    const isRead = (node: SyntaxNode): boolean =>
      (isName(node, target.id) || isName(node, `_${target.id}`)) && !targets.includes(node as ast.Expression);
    if (holds(handler, isRead)) continue;
    const hint = `assign self.${target.id} in setup, so that all the methods share it`;
    unit.warn(`'${target.id}' is local to this handler, so nothing reads what it assigns`, target.span, hint);
  }
}

function baseClass(node: ast.Expression, evaluate: Evaluate): ProcessClass[] {
  const base = evaluate(node, (builder) => expression(builder, node));
  if (base instanceof ProcessClass) return [base];
  if (base === TYPES.object || base === undefined) return [];
  if (base instanceof Unsupported) refuse("unsupported", base.diagnosis.message, node.span, base.diagnosis.hint);
  return refuse("unsupported", "a process class can inherit only from process classes", node.span);
}

/** Of a process class's body, DistAlgo's compiler keeps only the functions and `config`. */
function classStatement(context: Context, klass: ProcessClass, node: ast.Statement, evaluate: Evaluate): void {
  if (node.kind === "Pass" || (node.kind === "Expr" && node.value.kind === "Str")) return;
  if (node.kind === "Expr" && isCallOf(node.value, "config")) {
    readSettings(context.unit, node.value, klass.ownSettings);
    return;
  }
  // Methods take the names that it binds for fields, which are unset until they assign them.
  const { dialect } = context.module;
  const { assigned } = bindingsOf(node, dialect);
  for (const name of [...assigned, ...fieldsAssignedIn(node)]) klass.ownFields.add(name);
  if (dialect === "dap" && node.kind === "Assign") {
    const value = evaluate(node, (builder) => expression(builder, node.value));
    if (value !== undefined && isImmutable(value)) for (const name of assigned) klass.attributes.set(name, value);
  } else {
    const what = node.kind === "Assign" ? "assignment" : "statement";
    const hint = node.kind === "Assign" ? "move it to setup" : "move it to setup, or to the top level of the module";
    context.unit.warn(`DistAlgo ignores this ${what}, since it is outside any method`, node.span, hint);
  }
}

function method(outer: Builder, node: ast.FunctionDef, process: ProcessContext): Operand {
  const descriptor = node.decorators.find((each) => isName(each, "property") || isName(each, "classmethod"));
  if (descriptor)
    refuse("unsupported", `@${outer.textOf(descriptor)} in a process class is not supported`, descriptor.span);
  process.klass.hasDecorators ||= node.decorators.length > 0;
  return decorated(outer, node.decorators, () => {
    const defaults = defaultsOf(outer, node.parameters);
    const builder = innerBuilder(outer, node.name, node, bindingsOf(node.body, outer.dialect), process);
    builder.code.isMethod = true;
    const [first] = node.parameters;
    if (first?.name === "self")
      refuse("invalid", "a method of a process has no 'self' parameter", first.span, "remove it");
    if (node.name === "setup" && builder.dialect === "da") setupPrologue(builder, node, process.klass);
    else declareParameters(builder, node.parameters);
    functionBody(builder, node);
    return closureOf(outer, builder, node, defaults);
  });
}

/** The parameters of `setup` go by name to the bases' `setup`, and then become fields. */
function setupPrologue(builder: Builder, node: ast.FunctionDef, klass: ProcessClass): void {
  const rest = node.parameters.find(({ mode }) => mode === "keywords");
  const hidden: ast.Parameter = { ...node, mode: "keywords", name: "", default: undefined };
  declareParameters(builder, rest ? node.parameters : [...node.parameters, hidden]);
  const { variables } = builder.scope;
  const given = (name: string): Operand => load(builder, variables.get(name) as Variable, node);

  const named = node.parameters.filter(({ mode }) => mode === "positional" || mode === "keyword-only");
  const keywords = builder.apply(operations.makeDict, node, builder.constant([]));
  for (const { name } of named) builder.apply(operations.putEntry, node, keywords, builder.constant(name), given(name));
  builder.apply(operations.mergeDict, node, keywords, given(rest?.name ?? ""));
  const site = Object.assign(memberSite(builder, "setup"), { after: klass, isSpread: true });
  builder.compute(Op.CallMember, node, { args: [builder.constant([]), keywords], data: site });

  for (const { name } of node.parameters) {
    store(builder, { kind: "member", member: builder.unit.member(name) }, node, given(name));
    variables.delete(name);
  }
}
