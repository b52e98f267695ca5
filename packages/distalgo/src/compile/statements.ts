import { refuse } from "@allways/syntax";
import { type Mark, NONE, Op } from "../code/instruction.ts";
import { giveResult } from "../machine/generators.ts";
import type * as ast from "../syntax/ast.ts";
import { assign, augmentedAssign } from "./assignments.ts";
import { type Builder, Target } from "./builder.ts";
import { classDefinition } from "./classes.ts";
import { forEachEntry, forEachMatch, isHistoryName } from "./clauses.ts";
import { leaveEnclosures, tryStatement, withStatement } from "./cleanup.ts";
import { configure, isConfiguration } from "./configuration.ts";
import { expression, jumpIf } from "./expressions.ts";
import { functionDefinition } from "./functions.ts";
import { importFrom, importStatement } from "./imports.ts";
import { forEach } from "./loops.ts";
import * as operations from "./operations.ts";
import { memberSite, resolveTarget, type Variable } from "./scope.ts";
import { checkCondition } from "./truisms.ts";
import { awaitOf, awaitStatement, labelYield } from "./waiting.ts";
import { isCallOf } from "./walk.ts";

export function block(builder: Builder, statements: ast.Block): void {
  builder.depth++;
  for (let index = 0; index < statements.length; index++) {
    const node = statements[index];
    builder.withTemporaries(() => {
      if (node.kind !== "Label") return statement(builder, node, undefined);
      const next = statements[index + 1];
      if (next && next.kind !== "Label" && next.kind !== "While") return statement(builder, statements[++index], node);
      const depart = arrive(builder, undefined, node);
      // DistAlgo's compiler drops a label that another follows. It is still a place.
      if (builder.dialect === "dap" || next?.kind !== "Label") labelYield(builder, node);
      depart();
    });
  }
  builder.depth--;
}

/** Emits the coming to a statement or label. The result emits the going on from there. */
export function arrive(builder: Builder, node: ast.Located | undefined, label: ast.Label | undefined): () => void {
  const { unit, context } = builder;
  const first = (label ?? node) as ast.Located;
  const isPlace = builder.scope.kind === "function";
  const file = context.module === unit.modules[0] ? undefined : first.span.file;
  const lines = [label, node].flatMap((each) =>
    each && isPlace && each.span.line !== builder.lastLine ? [each.span.line] : [],
  );
  builder.lastLine = (node ?? first).span.line;
  const { points, starts, ends } = unit.places.at({ label: label?.name, lines, file });
  const mark = (data: Mark): void => {
    if (data.enters.length + data.leaves.length > 0 || data.announces) builder.emit(Op.Mark, first, { data });
  };
  mark({ enters: [...points, ...starts], leaves: ends.filter((end) => !starts.includes(end)), cause: "arrival" });
  if (label) {
    const unreached = label.name && `no run reaches the label '${label.name}'`;
    builder.reach(Op.Statement, label, { kind: "label", name: label.name, unreached });
  }
  if (node) {
    const isNamed = !label?.name && points.length + starts.length + ends.length > 0;
    builder.reach(Op.Statement, node, {
      kind: "line",
      unreached: isNamed ? `no run reaches line ${node.span.line}` : undefined,
    });
  }
  const announces = unit.request.demand.visible.labels.find((name) => name === label?.name);
  return () => mark({ enters: [], leaves: points, cause: "departure", announces });
}

function statement(builder: Builder, node: ast.Statement, label: ast.Label | undefined): void {
  if (node.kind === "While") {
    whileLoop(builder, node);
    return;
  }
  const depart = arrive(builder, node, label);
  const waiting = awaitOf(builder, node);
  if (waiting) {
    awaitStatement(builder, node, waiting, label, depart);
    return;
  }
  if (label) labelYield(builder, label);
  depart();
  switch (node.kind) {
    case "Expr":
      expressionStatement(builder, node.value);
      return;
    case "Assign": {
      const value = expression(builder, node.value);
      const held = node.targets.length > 1 ? builder.hold(node, value) : value;
      for (const target of node.targets) assign(builder, target, held);
      return;
    }
    case "AugAssign":
      augmentedAssign(builder, node);
      return;
    case "AnnAssign":
      if (node.value) assign(builder, node.target, expression(builder, node.value));
      return;
    case "Delete":
      for (const target of node.targets) {
        if (target.kind === "Name") builder.hold(target, expression(builder, target));
        assign(builder, target, undefined);
      }
      return;
    case "Break":
    case "Continue":
      leaveEnclosures(builder, true, (loop) => builder.jump(node, node.kind === "Break" ? loop.exit : loop.again));
      return;
    case "Return": {
      const value = node.value ? expression(builder, node.value) : NONE;
      const a =
        value >= 0 && builder.enclosures.some(({ kind }) => kind === "cleanup") ? builder.hold(node, value) : value;
      leaveEnclosures(builder, false, () => {
        if (builder.code.isGenerator && node.value) builder.apply(giveResult, node, a);
        builder.emit(Op.Return, node, { a });
      });
      return;
    }
    case "Raise":
      raiseStatement(builder, node);
      return;
    case "Assert":
      assertStatement(builder, node);
      return;
    case "Import":
      importStatement(builder, node);
      return;
    case "ImportFrom":
      importFrom(builder, node);
      return;
    case "If":
      ifStatement(builder, node);
      return;
    case "For":
    case "ForMatch":
      forLoop(builder, node);
      return;
    case "Try":
      tryStatement(builder, node);
      return;
    case "With":
      withStatement(builder, node);
      return;
    case "FunctionDef":
      functionDefinition(builder, node);
      return;
    case "ClassDef":
      classDefinition(builder, node);
      return;
  }
}

function expressionStatement(builder: Builder, node: ast.Expression): void {
  if (isConfiguration(builder, node)) configure(builder, node as ast.Call);
  else if (builder.process && isCallOf(node, "reset")) {
    const names = node.args.map((arg) =>
      (arg.kind === "Name" ? arg.id : arg.kind === "Str" ? arg.value : "").toLowerCase(),
    );
    const stray = node.args.find((_, index) => !isHistoryName(names[index]));
    if (stray) refuse("invalid", "reset takes received, sent or nothing", stray.span);
    const args = (names.length > 0 ? names : ["received", "sent"]).map((name) => builder.constant(name));
    builder.compute(Op.CallMember, node, { args, data: Object.assign(memberSite(builder, "reset"), { isBare: true }) });
  } else {
    const value = expression(builder, node);
    if (node.kind === "Name") builder.hold(node, value);
  }
}

function raiseStatement(builder: Builder, node: ast.Raise): void {
  if (!node.exception && builder.handling === NONE) {
    builder.emit(Op.Raise, node, { a: builder.apply(operations.refuseBareRaise, node) });
    return;
  }
  const raised = node.exception ? expression(builder, node.exception) : builder.handling;
  const a = node.cause ? builder.apply(operations.withCause, node, raised, expression(builder, node.cause)) : raised;
  builder.emit(Op.Raise, node, { a });
}

function assertStatement(builder: Builder, node: ast.Assert): void {
  const holds = new Target();
  checkCondition(builder, node.test);
  jumpIf(builder, node.test, true, holds);
  const message = node.message ? [expression(builder, node.message, "text")] : [];
  builder.unit.assertions.set(node.span, builder.textOf(node.test));
  builder.apply(operations.failAssertion, node, ...message);
  builder.emit(Op.Raise, node);
  builder.place(holds);
}

function ifStatement(builder: Builder, node: ast.If): void {
  const end = new Target();
  for (const branch of node.branches) {
    const otherwise = new Target();
    if (branch !== node.branches[0]) arrive(builder, branch, undefined)();
    builder.withTemporaries(() => jumpIf(builder, branch.test, false, otherwise));
    builder.reach(Op.Reach, branch, { kind: "branch", name: "true" });
    block(builder, branch.body);
    builder.jump(branch, end);
    builder.place(otherwise);
    builder.reach(Op.Reach, branch, { kind: "branch", name: "false" });
  }
  block(builder, node.orElse);
  builder.place(end);
}

function loopBody(builder: Builder, body: ast.Block, exit: Target, again: Target): void {
  const { enclosures } = builder;
  builder.enclosures = [...enclosures, { kind: "loop", exit, again }];
  block(builder, body);
  builder.enclosures = enclosures;
}

function whileLoop(builder: Builder, node: ast.While): void {
  if (node.test.kind === "Await") {
    refuse(
      "invalid",
      "'while await' does not compile in DistAlgo",
      node.test.span,
      "put the await inside a plain loop",
    );
  }
  const [head, again, otherwise, exit] = [builder.place(), new Target(), new Target(), new Target()];
  arrive(builder, node, undefined)();
  jumpIf(builder, node.test, false, otherwise);
  loopBody(builder, node.body, exit, again);
  builder.place(again);
  builder.emit(Op.Repeat, node, {}, head);
  builder.place(otherwise);
  block(builder, node.orElse);
  builder.place(exit);
}

function forLoop(builder: Builder, node: ast.For | ast.ForMatch): void {
  const exit = new Target();
  const kind = { shows: "statements", isQuery: false, isSnapshot: builder.dialect === "dap" } as const;
  const body = (again: Target): void => loopBody(builder, node.body, exit, again);
  const { iterable } = node;
  if (node.kind === "For") {
    if (node.isAsync) refuse("unsupported", "'async for' is not supported", node.span);
    forEach(builder, node, expression(builder, iterable), kind, (element, again) => {
      assign(builder, node.target, element);
      body(again);
    });
  } else {
    const binder = (name: string, at: ast.Located): Variable => resolveTarget(builder, name, at);
    if (iterable.kind === "Name" && isHistoryName(iterable.id) && builder.process) {
      forEachEntry(builder, { history: iterable.id, message: node.pattern }, binder, kind, body);
    } else forEachMatch(builder, node.pattern, expression(builder, iterable), binder, kind, body);
  }
  block(builder, node.orElse);
  builder.place(exit);
}
