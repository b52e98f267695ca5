// What properties can ask about faults, and the messages of `--forge`.
import { Halt, Name } from "@allways/kernel";
import { elements, type PyValue, raise, show, type Tuple, typeName } from "@allways/python";
import { readingProperty, refuse } from "@allways/syntax";
import type { Operand, Operation } from "../code/instruction.ts";
import type { Unit } from "../code/unit.ts";
import { bindingsOf } from "../compile/bindings.ts";
import { Builder, type Context } from "../compile/builder.ts";
import { expression } from "../compile/expressions.ts";
import { checkDefined } from "../compile/modules.ts";
import { findLocal, Scope } from "../compile/scope.ts";
import { calledName } from "../compile/walk.ts";
import { runAtLoad } from "../machine/detached.ts";
import { Failed } from "../machine/observation.ts";
import { Network, separates } from "../machine/partitions.ts";
import type { Failure } from "../machine/state.ts";
import type { Vm } from "../machine/vm.ts";
import type * as ast from "../syntax/ast.ts";
import { parseExpression } from "../syntax/index.ts";

function idOf(value: PyValue): Name {
  return value instanceof Name ? value : raise("TypeError", `'${typeName(value)}' object is not a process`);
}

function failureOf({ unit }: Vm, process: PyValue): Failure | undefined {
  const id = idOf(process);
  const view = unit.fullWorld?.processes.find(({ name }) => name === id)?.view;
  return view instanceof Failed ? view.failure : undefined;
}

function areConnected({ unit }: Vm, a: PyValue, b: PyValue): boolean {
  const cuts = unit.fullWorld?.processes.flatMap(({ view }) => (view instanceof Network ? view.cuts : [])) ?? [];
  const [from, to] = [idOf(a), idOf(b)];
  return !cuts.some((cut) => separates(cut, from, to));
}

const FORMS = new Map<string | undefined, Operation & { readonly usage: string }>([
  ["crashed", { usage: "crashed(p)", run: (vm: Vm, process) => failureOf(vm, process) === "crashed" }],
  ["correct", { usage: "correct(p)", run: (vm: Vm, process) => failureOf(vm, process) === undefined }],
  ["connected", { usage: "connected(p, q)", run: areConnected }],
]);

/** Compiles `crashed`, `correct` or `connected`, unless the program has its own function of that name. */
export function faultForm(builder: Builder, node: ast.Call): Operand | undefined {
  const name = calledName(node) as string;
  const form = FORMS.get(name);
  if (!form || builder.context.module.bound.has(name) || findLocal(builder, name)) return undefined;
  if (node.args.length !== form.usage.split(",").length || node.keywords.length > 0)
    refuse("property", `${name} is written ${form.usage}`, node.span);
  builder.unit.readsFaults = true;
  return builder.apply(form, node, ...node.args.map((arg) => expression(builder, arg)));
}

/** In an order that does not depend on how a set stores them, so that every load numbers the choices alike. */
const members: Operation = {
  run: (host, collection) =>
    elements(host, collection)
      .map((member) => ({ member, text: show(member, String) }))
      .sort((a, b) => (a.text < b.text ? -1 : Number(a.text > b.text)))
      .map(({ member }) => member),
};

/** Evaluates `--forge` once, as the last statement of the main module. */
export function loadForgeries(unit: Unit): void {
  const { byzantine, forge: text } = unit.request.model;
  if (text === undefined && !byzantine) return;
  if (text === undefined)
    refuse(
      "usage",
      "--byzantine needs --forge",
      undefined,
      `name its messages, as in --forge "{('vote', 0), ('vote', 1)}"`,
    );
  if (byzantine === undefined)
    refuse("usage", "--forge means nothing without --byzantine", undefined, "add --byzantine 1");
  const [module] = unit.modules;
  const forgeries = readingProperty({ option: "--forge", text }, () => {
    const tree = parseExpression({ file: "--forge", text }, "da");
    const context: Context = {
      unit,
      module,
      text,
      importSibling: () => undefined,
      expect: (name, at, known, hint) => checkDefined(module, name, at, known, hint),
    };
    const builder = new Builder(context, unit.newCode("<module>", tree.span, undefined), undefined);
    builder.scope = new Scope("module", builder, bindingsOf(tree, "da"));
    try {
      return runAtLoad(unit, builder.finish(tree, builder.apply(members, tree, expression(builder, tree)))) as Tuple;
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      return refuse("property", `the messages can't be worked out: ${error.message}`, tree.span);
    }
  });
  if (byzantine > 0) unit.forgeries = forgeries ?? [];
}
