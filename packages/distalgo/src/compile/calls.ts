import { Native, PyModule, writesLog } from "@allways/python";
import { refuse } from "@allways/syntax";
import { CallSite, NONE, Op, type Operand } from "../code/instruction.ts";
import type * as ast from "../syntax/ast.ts";
import { consumesGenerator, isAggregate } from "./bindings.ts";
import type { Builder } from "./builder.ts";
import { comprehension, unorderedArgument } from "./comprehensions.ts";
import { dictDisplay, expression, type Feeds, isOwnProcess, readable, tuple } from "./expressions.ts";
import { importByCall } from "./imports.ts";
import { gatherFor } from "./loops.ts";
import * as operations from "./operations.ts";
import { aggregate } from "./queries.ts";
import { findLocal, isBuiltin, load, memberSite, resolve } from "./scope.ts";
import { calledName, isCallOf, keywordOf, soleArgument } from "./walk.ts";

const PRINTING = ["output", "debug", "error"];
const PRIMITIVES = [
  ..."send new setup start end exit work parent nodeof nameof resolve hanged".split(" "),
  ...["logical_clock", "incr_logical_clock", ...PRINTING],
];
/** Their result is the same for every order of their one argument. */
const ORDER_BLIND = "len sum min max sorted any all set frozenset random.choice".split(" ");
const FORMATTING = ["str", "repr", "format", "join"];

/** Whether DistAlgo gives every process a method of this name. */
export function isPrimitive(name: string): boolean {
  return PRIMITIVES.includes(name);
}

export function call(builder: Builder, node: ast.Call, feeds: Feeds): Operand {
  const special = builder.context.property?.call(builder, node) ?? specialForm(builder, node);
  if (special !== undefined) return special;
  const { callee } = node;
  if (callee.kind === "Attribute") return callAttribute(builder, node, callee, feeds);
  if (callee.kind !== "Name") return emitCall(builder, Op.Call, node, new CallSite(""), expression(builder, callee));
  if (builder.process && isPrimitive(callee.id)) return callPrimitive(builder, node, callee.id);
  if (
    isPrimitive(callee.id) &&
    builder.dialect !== "py" &&
    !builder.context.property &&
    isUnknown(builder, callee.id)
  ) {
    return builder.apply(operations.failName, node, builder.constant(`only a process can call ${callee.id}()`));
  }
  const variable = readable(builder, callee.id, callee);
  if (variable.kind === "member") return emitCall(builder, Op.CallMember, node, memberSite(builder, callee.id), NONE);
  const site = new CallSite(callee.id);
  if (variable.kind === "global") site.slot = variable.slot;
  site.prints = callee.id === "print" && variable.kind === "constant" && !mayPrintToFile(builder, node);
  const passes = variable.kind === "constant" && FORMATTING.includes(callee.id);
  return emitCall(builder, Op.Call, node, site, load(builder, variable, callee), passes ? feeds : undefined);
}

function mayPrintToFile({ context }: Builder, node: ast.Call): boolean {
  const file = keywordOf(node, "file");
  return file !== undefined && !/^sys\.std(out|err)$/.test(context.text.slice(file.start, file.end));
}

function isUnknown(builder: Builder, name: string): boolean {
  return resolve(builder, name).kind === "global" && !builder.context.module.bound.has(name);
}

function specialForm(builder: Builder, node: ast.Call): Operand | undefined {
  if (isAggregate(node, builder.dialect)) return aggregate(builder, node, false);
  const name = node.callee.kind === "Attribute" ? node.callee.name : calledName(node);
  if (name === "import_da") return importByCall(builder, node);
  if (isCallOf(node, "config") && builder.dialect !== "py" && isUnknown(builder, "config")) {
    refuse(
      "invalid",
      "config(…) must be a statement of main, of a process class, of its run, or of the module",
      node.span,
    );
  }
  if (isCallOf(node, "super") && node.args.length === 0 && isBuiltin(builder, "super")) {
    const type = findLocal(builder, "__class__");
    const self = findLocal(builder, builder.code.parameters.positional[0]);
    if (!type || !self) refuse("unsupported", "super() is supported only as super().method(…) here", node.span);
    return builder.apply(operations.makeSuper, node, load(builder, type, node), load(builder, self, node));
  }
  return undefined;
}

function callAttribute(builder: Builder, node: ast.Call, callee: ast.Attribute, feeds: Feeds): Operand {
  const { value: object, name } = callee;
  const isSuper = isCallOf(object, "super") && builder.process && !findLocal(builder, "__class__");
  if (isSuper || isOwnProcess(builder, object)) {
    const site = memberSite(builder, name);
    if (isSuper) site.after = builder.process?.klass;
    site.prints = PRINTING.includes(name);
    return emitCall(builder, Op.CallMember, node, site, NONE);
  }
  const site = new CallSite(name);
  const variable = object.kind === "Name" ? resolve(builder, object.id) : undefined;
  if (variable?.kind === "global") site.slot = variable.slot;
  if (writesLog(site.slot?.value, name))
    return emitCall(builder, Op.CallMethod, node, site, expression(builder, object), "text");
  const passes = FORMATTING.includes(name) && object.kind === "Str";
  return emitCall(builder, Op.CallMethod, node, site, expression(builder, object), passes ? feeds : undefined);
}

function callPrimitive(builder: Builder, node: ast.Call, name: string): Operand {
  const bare = (primitive: string): CallSite => Object.assign(memberSite(builder, primitive), { isBare: true });
  const [targets, args = node.keywords.find((keyword) => keyword.name === "args")?.value] = node.args;
  if (name === "start" && targets && args) {
    // These are two commands, and the caller waits for each.
    const operands = [argument(builder, targets, true), expression(builder, args)];
    builder.compute(Op.CallMember, node, { data: bare("setup"), args: operands });
    return builder.compute(Op.CallMember, node, { data: bare("start"), args: [operands[0]] });
  }
  const site = bare(name);
  site.prints = PRINTING.includes(name);
  return emitCall(builder, Op.CallMember, node, site, NONE);
}

/** The qualified name of the library function that is called, if the text makes that plain. */
function nativeName(builder: Builder, site: CallSite, op: Op, callee: Operand): string | undefined {
  const value = site.slot?.value ?? builder.constantOf(callee);
  if (op === Op.CallMethod) return value instanceof PyModule ? `${value.name}.${site.name}` : undefined;
  if (op === Op.Call && builder.constantOf(callee) !== undefined) return site.name;
  return value instanceof Native ? value.name : undefined;
}

function argument(builder: Builder, node: ast.Expression, ignoresOrder: boolean, feeds?: Feeds): Operand {
  return (ignoresOrder ? unorderedArgument(builder, node) : undefined) ?? expression(builder, node, feeds);
}

/** The first argument of a call, which is a generator expression. */
function generatorArgument(builder: Builder, node: ast.Call, native: string | undefined): Operand {
  const generator = node.args[0] as ast.Comprehension;
  if (!consumesGenerator(node)) return expression(builder, generator);
  const list = comprehension(builder, generator, "sequence");
  if (native !== calledName(node)) return builder.apply(operations.earlyGenerator, node, list);
  return list;
}

function emitCall(builder: Builder, op: Op, node: ast.Call, site: CallSite, a: Operand, feeds?: Feeds): Operand {
  const { args, keywords } = node;
  const key = keywordOf(node, "key");
  site.takesFunction =
    key !== undefined && key.kind !== "Lambda" && !(key.kind === "Name" && isBuiltin(builder, key.id));
  if (args.some(({ kind }) => kind === "Starred") || keywords.some(({ name }) => name === undefined)) {
    site.isSpread = true;
    const operands = [tuple(builder, node, args), dictDisplay(builder, node, [])];
    for (const { name, value, ...where } of keywords) {
      const key = { ...where, kind: "Str", value: name as string } as const;
      const more = name === undefined ? expression(builder, value) : dictDisplay(builder, node, [{ key, value }]);
      builder.apply(operations.mergeKeywords, node, operands[1], more);
    }
    return builder.compute(op, node, { a, args: operands, data: site });
  }
  const native = nativeName(builder, site, op, a);
  const isBlind =
    (ORDER_BLIND.includes(native as string) && soleArgument(node) !== undefined) ||
    (native === "random.sample" && keywords.length === 0) ||
    (site.isBare && ["setup", "start", "end"].includes(site.name));
  const isSend = site.isBare && site.name === "send" && !builder.unit.mayStopMidway;
  const inner = site.prints ? "argument" : feeds;
  const operands = args.map((arg, index) => {
    if (index === 0 && arg.kind === "GeneratorExp" && !site.isBare && !(isBlind && consumesGenerator(node)))
      return generatorArgument(builder, node, native);
    if (isBlind && index === 0 && arg.kind !== "Name")
      return gatherFor(builder, node, native, () => argument(builder, arg, true, inner));
    return argument(builder, arg, index === 0 ? isBlind : isSend && index === 1, inner);
  });
  for (const { name, value } of keywords) operands.push(argument(builder, value, isSend && name === "to"));
  site.keywords = keywords.map(({ name }) => name as string);
  return builder.compute(op, node, { a, args: operands, data: site, feeds });
}
