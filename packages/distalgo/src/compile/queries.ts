import { refuse } from "@allways/syntax";
import { type Loop, NONE, Op, type Operand, type Operation } from "../code/instruction.ts";
import type * as ast from "../syntax/ast.ts";
import { clausePatterns, patternNames, targetNames } from "./bindings.ts";
import type { Builder, Target } from "./builder.ts";
import { type Binder, forEachEntry, forEachMatch, type HistoryClause, historyClause } from "./clauses.ts";
import { expression, jumpIf } from "./expressions.ts";
import { exists, gatherFor, type LoopKind } from "./loops.ts";
import * as operations from "./operations.ts";
import { bindInBlock, inScope, resolveTarget, store, type Variable } from "./scope.ts";
import { checkCondition } from "./truisms.ts";
import { calledName, holds, isName, type SyntaxNode } from "./walk.ts";

/** What each aggregate can see of its values, and what it makes of their list. */
const AGGREGATES: ReadonlyMap<string, readonly [Loop["shows"], Operation?]> = new Map([
  ["setof", ["set"]],
  ["listof", ["sequence"]],
  ["tupleof", ["sequence", operations.toTuple]],
  ["dictof", ["sequence", operations.pairsToDict]],
  ["countof", ["bag", operations.countItems]],
  ["lenof", ["bag", operations.countItems]],
  ["sumof", ["bag", operations.sumItems]],
  ["prodof", ["bag", operations.multiplyItems]],
  ["minof", ["set", operations.leastItem]],
  ["maxof", ["set", operations.greatestItem]],
]);

/** Emits the clauses of one query, nested from left to right, around its body. */
class Clauses {
  /** The names that the query has bound or compared with so far. To repeat one is to compare with it. */
  private readonly seen = new Set<string>();

  constructor(
    private readonly builder: Builder,
    private readonly query: ast.Call,
    private readonly kind: LoopKind,
    private readonly variableFor: (name: string, node: ast.Located) => Variable,
  ) {}

  /** To bind an outer query's name again and then not use it is a slip. */
  private bind(name: string, node: ast.Located): Variable {
    const { quantified, unit, dialect, context } = this.builder;
    const isUse = (other: SyntaxNode): boolean => other !== node && (isName(other, name) || isName(other, `_${name}`));
    if (quantified.includes(name) && !holds(this.query, isUse)) {
      const hint = `write ${dialect === "dap" && !context.property ? "=" : "_"}${name} to mean the outer one`;
      unit.warn(`this binds '${name}' afresh, so it matches any value`, node.span, hint);
    }
    return this.variableFor(name, node);
  }

  emit(clauses: readonly ast.Expression[], again: Target | undefined, body: (again: Target) => void): void {
    const { builder, kind } = this;
    const [clause, ...rest] = clauses;
    if (clause === undefined) {
      body(again as Target);
      return;
    }
    const history = historyClause(builder, clause);
    const patterns = history || clause.kind === "Compare" ? clausePatterns(clause) : [];
    const names = patterns.flatMap(targetNames);
    const binder: Binder = (name, node) => (this.seen.has(name) ? undefined : this.bind(name, node));
    const next = (inner: Target): void => {
      for (const name of names) this.seen.add(builder.dialect === "dap" ? name : name.replace(/^_/, ""));
      builder.withQuantified(names, () => this.emit(rest, inner, body));
    };
    if (history) {
      forEachEntry(builder, history, binder, kind, next);
      return;
    }
    if (patterns.length > 0) {
      const [pattern] = patterns;
      const free = patternNames(pattern, builder.dialect);
      const isPlainValue = names.every((name) => name === "self") && !kind.quantifier && again;
      if (!isPlainValue) {
        const collection = expression(builder, (clause as ast.Compare).comparators[0]);
        const bindsNothing = free.every((name) => this.seen.has(name)) && kind.shows === "sequence";
        forEachMatch(builder, pattern, collection, binder, bindsNothing ? { ...kind, shows: "bag" } : kind, next);
        return;
      }
    }
    if (!again || (kind.quantifier && builder.dialect !== "dap")) {
      refuse(
        "invalid",
        "this is not a clause",
        clause.span,
        `a clause is PATTERN in COLLECTION, ${builder.context.property ? "p.received(…) or p.sent(…)" : "received(…) or sent(…)"}; a condition goes after has=`,
      );
    }
    jumpIf(builder, clause, false, again);
    this.emit(rest, again, body);
  }
}

/** `some` looks for a binding that meets the condition, and `each` for one that fails it. */
export function testQuantifier(builder: Builder, node: ast.Call, wanted: boolean, target: Target): void {
  const isSome = calledName(node) === "some";
  const stray = node.keywords.find(({ name }) => name !== "has");
  if (stray) refuse("invalid", `${calledName(node)}(…) takes no keyword but 'has'`, stray.span);
  const condition = node.keywords[0]?.value;
  const { scope } = builder;
  const hidden = new Map(scope.kind === "block" ? scope.variables : []);
  const variables = new Map<string, Variable>();
  for (const name of node.args.flatMap(clausePatterns).flatMap((pattern) => patternNames(pattern, builder.dialect))) {
    if (variables.has(name)) continue;
    if (hidden.has(name)) scope.variables.delete(name);
    variables.set(name, scope.kind === "block" ? bindInBlock(builder, name, node) : resolveTarget(builder, name, node));
  }
  for (const variable of variables.values()) store(builder, variable, node, NONE);
  exists(builder, node, wanted === isSome, target, (kind, found) => {
    kind.quantifier.bindsOutside = scope.kind !== "block" && variables.size > 0;
    kind.quantifier.mayRaise = condition !== undefined || node.args.length > 1 || !historyClause(builder, node.args[0]);
    new Clauses(builder, node, kind, (name) => variables.get(name) as Variable).emit(node.args, undefined, (again) => {
      if (condition) {
        checkCondition(builder, condition);
        jumpIf(builder, condition, !isSome, again);
      }
      if (condition || isSome) found();
    });
  });
  for (const [name, variable] of hidden) if (!scope.witnesses.has(name)) scope.variables.set(name, variable);
  for (const name of variables.keys()) if (!hidden.has(name)) scope.witnesses.add(name);
}

/** Outside a query, `received(m)` asks whether that very message is there. */
export function testHistory(
  builder: Builder,
  node: ast.Located,
  clause: HistoryClause,
  wanted: boolean,
  target: Target,
): void {
  exists(builder, node, wanted, target, (kind, found) => {
    kind.quantifier.mayRaise = false;
    forEachEntry(builder, clause, undefined, kind, found);
  });
}

export function aggregate(builder: Builder, node: ast.Call, ignoresOrder: boolean): Operand {
  const name = calledName(node) as string;
  const [shows, finish] = AGGREGATES.get(name) as [Loop["shows"], Operation?];
  const [element, ...clauses] = node.args;
  if (node.keywords.length > 0) refuse("invalid", `${name}(…) takes no keywords`, node.keywords[0].span, KEYWORD_HINT);
  if (name === "dictof" && (element.kind !== "Tuple" || element.elements.length !== 2)) {
    refuse("invalid", "the first argument of dictof must be a pair (key, value)", element.span);
  }
  const kind = { shows: ignoresOrder && /list|tuple/.test(name) ? "bag" : shows, isQuery: true } as const;
  const gather = (): Operand => {
    const all = builder.apply(name === "setof" ? operations.makeSet : operations.makeList, node, builder.constant([]));
    inScope(builder, "block", () => {
      new Clauses(builder, node, kind, (each, at) => bindInBlock(builder, each, at)).emit(clauses, undefined, () => {
        builder.emit(Op.Collect, node, { a: all, b: expression(builder, element) });
      });
    });
    return all;
  };
  const values = gatherFor(builder, node, name, gather);
  return finish ? builder.apply(finish, node, values) : values;
}

const KEYWORD_HINT = "write a condition as one more argument";
