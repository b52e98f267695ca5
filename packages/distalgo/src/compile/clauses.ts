import { didYouMean, refuse } from "@allways/syntax";
import { type HistoryName, type HistorySite, type Loop, NONE, Op, type Operand } from "../code/instruction.ts";
import { ANY, type Pattern, registersOf } from "../code/pattern.ts";
import type { ProcessClass } from "../code/process-class.ts";
import type * as ast from "../syntax/ast.ts";
import type { Builder, Target } from "./builder.ts";
import { expression, isOwnProcess, literal, readable } from "./expressions.ts";
import { forEach, type LoopKind, newLoop, repeat } from "./loops.ts";
import { load, store, type Variable } from "./scope.ts";
import { calledName } from "./walk.ts";

/** `received(…)`, `sent(…)`, or a pattern `in` one of them. A missing part matches anything. */
export interface HistoryClause {
  readonly history: HistoryName;
  readonly message: ast.Expression;
  readonly from?: ast.Expression;
  readonly to?: ast.Expression;
  readonly clock?: ast.Expression;
  /** In a property: the process whose history it is. */
  readonly owner?: ast.Expression;
  readonly ownerClasses?: readonly ProcessClass[];
}

export function isHistoryName(name: string | undefined): name is HistoryName {
  return name === "received" || name === "sent";
}

export function clauseOfCall(node: ast.Call, history: HistoryName, message: ast.Expression): HistoryClause {
  const known = ["from_", "to", "clk"];
  for (const { name, span } of node.keywords) {
    if (known.includes(name as string)) continue;
    refuse("invalid", `${history}(…) takes only from_, to and clk`, span, name && didYouMean(name, known));
  }
  const [from, to, clock] = known.map((name) => node.keywords.find((keyword) => keyword.name === name)?.value);
  return { history, message, from, to, clock };
}

export function historyClause(builder: Builder, node: ast.Expression): HistoryClause | undefined {
  if (builder.context.property) return builder.context.property.history(builder, node);
  if (!builder.process) return undefined;
  const name = calledName(node);
  if (node.kind === "Call" && isHistoryName(name)) {
    if (node.args.length === 1) return clauseOfCall(node, name, node.args[0]);
    refuse("invalid", `${name}(…) takes one message`, node.span, `write a tuple, as in ${name}(('tag', x))`);
  }
  if (node.kind !== "Compare" || node.ops.length > 1 || node.ops[0] !== "in") return undefined;
  const [collection] = node.comparators;
  if (collection.kind !== "Name" || !isHistoryName(collection.id)) return undefined;
  const { left } = node;
  if (builder.dialect === "dap") return { history: collection.id, message: left };
  if (left.kind !== "Tuple" || left.elements.length !== 2) {
    refuse("invalid", `an entry of ${collection.id} is a pair of a message and its sender`, left.span);
  }
  return { history: collection.id, message: left.elements[0], from: left.elements[1] };
}

/** The same forms, and `not in`, as a test. */
export function historyTest(
  builder: Builder,
  node: ast.Expression,
): { clause: HistoryClause; isNegated: boolean } | undefined {
  const isNegated = node.kind === "Compare" && node.ops.length === 1 && node.ops[0] === "not in";
  const clause = historyClause(builder, isNegated ? { ...node, ops: ["in"] } : node);
  return clause && { clause, isNegated };
}

/** Says what a plain name in a pattern is: the variable that it binds, or `undefined` if it is to be compared. */
export type Binder = (name: string, node: ast.Located) => Variable | undefined;

/** Turns the patterns of one clause into `Pattern`s. What those can't do by themselves waits in `finish`. */
class PatternCompiler {
  private readonly registers = new Map<string, number>();
  private readonly afterwards: ((fail: Target) => void)[] = [];

  constructor(
    private readonly builder: Builder,
    /** Without one, the pattern is a plain value. */
    private readonly binder: Binder | undefined,
    /** Over a history, the values to compare with are computed once, before the loop. */
    private readonly over: "history" | "collection",
  ) {}

  compile(node: ast.Expression | undefined): Pattern {
    const { builder, binder } = this;
    if (node === undefined) return ANY;
    const value = literal(node);
    if (value !== undefined) return { kind: "constant", value };
    if (
      (node.kind === "Tuple" || (node.kind === "List" && binder)) &&
      !node.elements.some((e) => e.kind === "Starred")
    ) {
      const unpacks = this.over === "collection" && builder.dialect !== "dap";
      const kind = unpacks ? "unpack" : node.kind === "Tuple" ? "tuple" : "list";
      return { kind, items: node.elements.map((element) => this.compile(element)) };
    }
    if (isOwnProcess(builder, node)) return { kind: "self" };
    // A property's test binds nothing, but it may hold `_` and `_x` as a clause does.
    const isPattern = node.kind === "Name" && (binder || (builder.context.property && node.id.startsWith("_")));
    if (!isPattern) return this.equalTo(node, () => expression(builder, node));
    if (node.id === "_") return ANY;
    const isBound = node.id.startsWith("_") && builder.dialect !== "dap";
    const name = isBound ? node.id.slice(1) : node.id;
    const earlier = this.registers.get(name);
    if (earlier !== undefined) return { kind: "equal", register: earlier };
    const variable = isBound ? undefined : binder?.(name, node);
    if (!variable) return this.equalTo(node, () => load(builder, readable(builder, name, node), node));
    const register = variable.kind === "register" ? variable.register : builder.temporary();
    if (variable.kind !== "register") this.afterwards.push(() => store(builder, variable, node, register));
    this.registers.set(name, register);
    return { kind: "bind", register };
  }

  private equalTo(node: ast.Expression, evaluate: () => Operand): Pattern {
    const { builder } = this;
    if (this.over === "history") return { kind: "equal", register: builder.hold(node, evaluate()) };
    const register = builder.temporary();
    this.afterwards.push((fail) => {
      const same = builder.compute(Op.Compare, node, { a: register, b: evaluate(), data: "==" });
      builder.emit(Op.JumpUnless, node, { a: same }, fail);
    });
    return { kind: "bind", register };
  }

  finish(fail: Target): void {
    for (const emit of this.afterwards) emit(fail);
  }
}

function registerUses(pattern: Pattern): { args: number[]; defines: number[] } {
  const defines = registersOf(pattern, "bind");
  return { args: registersOf(pattern, "equal").filter((register) => !defines.includes(register)), defines };
}

function match(builder: Builder, node: ast.Located, pattern: Pattern, a: Operand, fail: Target): void {
  if (pattern.kind === "bind") builder.emit(Op.Move, node, { dst: pattern.register, a });
  else if (pattern.kind !== "any") builder.emit(Op.Match, node, { a, data: pattern, ...registerUses(pattern) }, fail);
}

export function forEachMatch(
  builder: Builder,
  pattern: ast.Expression,
  collection: Operand,
  binder: Binder,
  kind: LoopKind,
  body: (again: Target) => void,
): void {
  const compiler = new PatternCompiler(builder, binder, "collection");
  const compiled = compiler.compile(pattern);
  forEach(builder, pattern, collection, kind, (element, again) => {
    match(builder, pattern, compiled, element, again);
    compiler.finish(again);
    body(again);
  });
}

/** The runtime takes two patterns for one only if they consist of the same variables of the same function. */
function copyKeyOf({ code }: Builder, loop: Loop, pattern: Pattern): string {
  const hasOnlyVariables = (part: Pattern): boolean =>
    "items" in part ? part.items.every(hasOnlyVariables) : part.kind === "bind" || part.kind === "any";
  return loop.quantifier && hasOnlyVariables(pattern) ? `${code.index} ${JSON.stringify(pattern)}` : loop.id;
}

export function forEachEntry(
  builder: Builder,
  clause: HistoryClause,
  binder: Binder | undefined,
  kind: LoopKind,
  body: (again: Target) => void,
): void {
  const { history, message: node } = clause;
  const owner = clause.owner ? expression(builder, clause.owner) : NONE;
  const compiler = new PatternCompiler(builder, binder, "history");
  const [peer, other] = history === "received" ? [clause.from, clause.to] : [clause.to, clause.from];
  const items = [node, peer, clause.clock].map((part) => compiler.compile(part));
  // To a property, a message that went to a set was sent to each member. The paper's histories say so themselves.
  if (clause.owner && history === "sent" && items[1].kind === "equal" && builder.dialect !== "dap")
    items[1] = { ...items[1], orMember: true };
  const pattern: Pattern = { kind: "tuple", items };
  const otherPattern = compiler.compile(other);
  const loop = newLoop(builder, kind);
  const site: HistorySite = {
    history,
    pattern,
    needsOrder: true,
    needsRepeats: true,
    isMonotone: false,
    copyKey: clause.owner || builder.dialect === "dap" ? undefined : copyKeyOf(builder, loop, pattern),
    ownerClasses: clause.ownerClasses,
  };
  loop.history = site;
  const cursor = builder.compute(Op.Iterate, node, { a: owner, data: loop });
  kind.quantifier?.iterators.push(cursor);
  repeat(builder, node, loop, (again, done) => {
    builder.emit(Op.NextEntry, node, { a: cursor, data: site, ...registerUses(pattern) }, done);
    if (other) {
      // An entry of `sent` is from its own process, and one of `received` is to nobody.
      const self = history === "received" ? NONE : clause.owner ? owner : builder.compute(Op.LoadSelf, node);
      match(builder, other, otherPattern, self, again);
    }
    compiler.finish(again);
    body(again);
  });
}
