import { raise } from "@allways/python";
import { refuse } from "@allways/syntax";
import { NONE, Op, type Operand, type Operation, type YieldPoint } from "../code/instruction.ts";
import { startTimer } from "../machine/waiting.ts";
import type * as ast from "../syntax/ast.ts";
import { isAggregate, mentions } from "./bindings.ts";
import { type Builder, Target } from "./builder.ts";
import { historyClause } from "./clauses.ts";
import { expression, jumpIf, pack } from "./expressions.ts";
import { block } from "./statements.ts";
import { checkCondition } from "./truisms.ts";
import { calledName, holds, isCallOf, keywordOf, soleArgument } from "./walk.ts";

/** Any of the forms of await. */
export interface Waiting {
  readonly branches: readonly ast.Branch[];
  readonly timeout?: ast.Branch;
}

export function awaitOf(builder: Builder, node: ast.Statement): Waiting | undefined {
  const written =
    node.kind === "If" ? node.branches : node.kind === "Expr" ? [{ ...node, test: node.value, body: [] }] : [];
  const first = written[0]?.test;
  if (first?.kind !== "Await") return undefined;
  if (!builder.process) refuse("invalid", "only a process can await", first.span);
  if (node.kind === "If" && node.orElse.length > 0) {
    refuse(
      "invalid",
      "an await has no 'else'",
      node.orElse[0].span,
      "write 'elif timeout(0):' to go on when no condition holds",
    );
  }
  const branches: ast.Branch[] = [];
  let timeout = first.timeout && { ...written[0], test: first.timeout, body: [] as ast.Block };
  for (const branch of written) {
    const test = branch.test.kind === "Await" ? branch.test.value : branch.test;
    if (!isCallOf(test, "timeout")) branches.push({ ...branch, test });
    else if (timeout) refuse("invalid", "an await can have only one timeout", test.span);
    else
      timeout = { ...branch, test: soleArgument(test) ?? refuse("invalid", "timeout takes one duration", test.span) };
  }
  return { branches, timeout };
}

const NESTED_YIELD = "DistAlgo can't yield in a nested function";

/** The compiled yield calls `super()`, which takes the function's first argument for the process. */
const failAtNestedYield: Operation = {
  run: (_, hasArgument) => raise(hasArgument ? "TypeError" : "RuntimeError", NESTED_YIELD),
};

function openYield(builder: Builder, node: ast.Located, label: string | undefined): YieldPoint {
  if (builder.dialect === "da" && !builder.code.isMethod && !builder.code.handler) {
    builder.unit.warn(NESTED_YIELD, node.span, "make the function a method");
    builder.apply(failAtNestedYield, node, builder.constant(builder.code.parameters.positional.length > 0));
  }
  const point: YieldPoint = { label, start: builder.pc, handle: NONE };
  if (builder.unit.followsPapers) builder.emit(Op.Handle, node, { data: point });
  builder.emit(Op.Yield, node, { data: point });
  point.handle = builder.pc;
  builder.emit(Op.Handle, node, { data: point });
  return point;
}

export function labelYield(builder: Builder, label: ast.Label): void {
  if (builder.process) openYield(builder, label, label.name);
}

export function awaitStatement(
  builder: Builder,
  node: ast.Statement,
  { branches, timeout }: Waiting,
  label: ast.Label | undefined,
  depart: () => void,
): void {
  const isTimed = timeout ? builder.apply(startTimer, timeout.test, expression(builder, timeout.test)) : NONE;
  const start = builder.place();
  const point = openYield(builder, node, label?.name);
  const firstLoop = builder.code.loops.length;
  const [bodies, timedOut, end] = [branches.map(() => new Target()), new Target(), new Target()];
  const parts: { start: number; text: string }[] = [];
  const isAnyBranch = builder.dialect === "dap" && branches.length > 1;
  const verdicts = branches.map(({ test }, index) => {
    const [verdict, fails, next] = [
      isAnyBranch ? builder.hold(test, builder.constant(false)) : NONE,
      new Target(),
      new Target(),
    ];
    checkCondition(builder, test);
    for (const conjunct of test.kind === "BoolOp" && test.op === "and" ? test.values : [test]) {
      parts.push({ start: builder.pc, text: builder.textOf(conjunct) });
      builder.withTemporaries(() => jumpIf(builder, conjunct, false, fails));
      builder.emit(Op.PartEnd, conjunct, { data: true });
    }
    if (isAnyBranch) builder.emit(Op.Move, test, { dst: verdict, a: builder.constant(true) });
    builder.jump(test, isAnyBranch ? next : bodies[index]);
    builder.place(fails);
    builder.emit(Op.PartEnd, test, { data: false });
    builder.place(next);
    return verdict;
  });
  if (isAnyBranch) chooseBranch(builder, node, verdicts, bodies);
  if (branches.length === 1 && staysTrue(builder, branches[0].test)) {
    for (const { history } of builder.code.loops.slice(firstLoop)) if (history) history.isMonotone = true;
  }
  const conditions = branches.map(({ test }) => builder.textOf(test));
  const awaited = conditions.map((text) => `await(${text})`);
  if (timeout) awaited.push(`timeout(${builder.textOf(timeout.test)})`);
  const isForever = branches.every(({ test }) => test.kind === "Constant" && test.value === false);
  point.await = {
    text: awaited.join(" or "),
    block: builder.pc,
    parts,
    isForever,
    isPure: false,
  };
  builder.emit(Op.Block, node, { a: isTimed, data: point }, timeout && timedOut);
  builder.jump(node, start);

  for (const [index, branch] of branches.entries()) {
    builder.place(bodies[index]);
    builder.emit(Op.Pass, branch, { data: conditions[index] });
    if (isAnyBranch) bindWitnesses(builder, branch.test);
    branchBody(builder, branch, depart, end, !isForever && (branches.length > 1 || timeout) ? "true" : undefined);
  }
  if (timeout) {
    builder.place(timedOut);
    branchBody(builder, timeout, depart, end, "timeout");
  }
  builder.place(end);
}

function branchBody(
  builder: Builder,
  branch: ast.Branch,
  depart: () => void,
  end: Target,
  side: string | undefined,
): void {
  if (side) builder.reach(Op.Reach, branch, { kind: "branch", name: side });
  depart();
  if (branch.span.line !== builder.lastLine) builder.lastLine = 0;
  block(builder, branch.body);
  builder.jump(branch, end);
}

const pickTrue: Operation = {
  run(host, verdicts) {
    const open = (verdicts as readonly boolean[]).flatMap((holds, index) => (holds ? [index] : []));
    if (open.length < 2) return open[0] ?? null;
    return open[host.choose(open.length, (choice) => `branch ${open[choice] + 1} of the await runs`)];
  },
};

/** In the paper's notation, any branch whose condition holds may run. */
function chooseBranch(
  builder: Builder,
  node: ast.Located,
  verdicts: readonly Operand[],
  bodies: readonly Target[],
): void {
  const chosen = builder.apply(pickTrue, node, pack(builder, node, verdicts));
  for (const [index, body] of bodies.entries()) {
    const a = builder.compute(Op.Compare, node, { a: chosen, b: builder.constant(index), data: "==" });
    builder.emit(Op.JumpIf, node, { a }, body);
  }
}

/** Tests the chosen condition again, since the test of a later one may have changed its variables. */
function bindWitnesses(builder: Builder, test: ast.Expression): void {
  if (!mentions(test, "some", "each")) return;
  const next = new Target();
  jumpIf(builder, test, true, next);
  builder.place(next);
}

/** Whether a condition that holds goes on holding while `received` grows and nothing else changes. */
function staysTrue(builder: Builder, node: ast.Expression): boolean {
  if (!mentions(node, "received") || isGrowingClause(builder, node)) return true;
  if (node.kind === "BoolOp") return node.values.every((value) => staysTrue(builder, value));
  if (node.kind === "Compare") {
    const isLowerBound = node.ops.length === 1 && (node.ops[0] === ">" || node.ops[0] === ">=");
    return isLowerBound && !mentions(node.comparators, "received") && countGrows(builder, node.left);
  }
  if (!isCallOf(node, "some", "each")) return false;
  const condition = keywordOf(node, "has");
  const isSome = calledName(node) === "some";
  const clausesFit = node.args.every(
    (clause) => !mentions(clause, "received") || (isSome && isGrowingClause(builder, clause)),
  );
  const first = node.args.findIndex((clause) => mentions(clause, "received"));
  if (first >= 0 && mayRaise([node.args.slice(first + 1), condition])) return false;
  return clausesFit && (!condition || staysTrue(builder, condition));
}

/** What is computed for each entry of a history could fail on one that is taken early, and is else never looked at. */
function mayRaise(nodes: unknown): boolean {
  return holds(nodes, (node) => {
    if (node.kind === "Compare") return node.ops.some((op) => /[<>]/.test(op));
    if (node.kind === "Call") return !isCallOf(node, "received", "sent", "some", "each");
    return !/^(Name|Constant|Str|Int|Tuple|BoolOp|Bound)$/.test(node.kind);
  });
}

function isGrowingClause(builder: Builder, node: ast.Expression): boolean {
  const clause = historyClause(builder, node);
  return clause !== undefined && !mentions([clause.message, clause.from, clause.to, clause.clock], "received");
}

function countGrows(builder: Builder, node: ast.Expression): boolean {
  const query = isCallOf(node, "len") ? soleArgument(node) : node;
  if (query?.kind !== "Call" || !isAggregate(query, builder.dialect)) return false;
  const [element, ...clauses] = query.args;
  const counts = query === node ? ["countof", "lenof"] : ["setof", "listof"];
  const isCount = counts.includes(calledName(query) as string) && !mentions(element, "received");
  const first = clauses.findIndex((clause) => mentions(clause, "received"));
  return (
    isCount && !mayRaise([element, clauses.slice(first + 1)]) && clauses.every((clause) => staysTrue(builder, clause))
  );
}
