import type { Source } from "@allways/kernel";
import { guardStack, type SourceText, type Span } from "@allways/syntax";
import { UNIT } from "../machine/values.ts";
import type { Expression } from "../syntax/ast.ts";
import { parseDeclarations, parseExpression } from "../syntax/parser.ts";
import type { Dialect } from "../syntax/scanner.ts";
import { ANY, apply, bind, constant, reachableFrom, type Term } from "./core.ts";
import { compileDeclarations } from "./declarations.ts";
import { compileExpression, STATUS_USERS } from "./expressions.ts";
import type { BlockSite, Unit } from "./unit.ts";

export function startOf({ file }: SourceText): Span {
  return { file, line: 1, column: 1 };
}

function compileWhole(source: SourceText, dialect: Dialect, site: BlockSite): Term {
  const expression: Expression = parseExpression(source, dialect);
  return guardStack(
    () => expression.at,
    () => compileExpression(expression, site),
  );
}

export function compileFile(source: Source, dialect: Dialect, site: BlockSite): void {
  if (dialect === "mini") site.statements.push({ match: ANY, term: compileWhole(source, dialect, site) });
  else
    guardStack(
      () => startOf(source),
      () => compileDeclarations(parseDeclarations(source), site),
    );
}

/** If the entry is a function, it is called. */
export function compileEntry(source: SourceText, site: BlockSite): void {
  const term = compileWhole(source, "sml", site);
  const through = (name: string, argument: Term): Term =>
    apply(constant(site.unit.builtins.native(name), term.at), argument);
  site.statements.push({ match: ANY, term: through("Machine.checkStarted", through("Machine.start", term)) });
}

/** Whether a run of the program could call one of these natives. */
export function mayCall(unit: Unit, natives: readonly string[]): boolean {
  const reachable = reachableFrom(unit.root);
  return natives.some((name) => [...(unit.users.get(name) ?? [])].some((user) => reachable.has(user)));
}

export const STARTS_THREADS: readonly string[] = ["RunCML.doit", "CML.spawn", "CML.spawnc"];

/** Whether the top level is sure to leave the program's concurrent code alone or, if there is none, to do nothing. */
export function runsNothing(unit: Unit): boolean {
  const used = [...unit.users.keys()];
  const starts = used.filter((name) => STARTS_THREADS.includes(name));
  const waits = used.filter((name) =>
    /^(CML\.(send|recv|sync|select)|Mailbox\.recv|SyncVar\.[im](Get|Take|Swap))$/.test(name),
  );
  const concurrent = starts.length > 0 ? starts : waits;
  return concurrent.length > 0 ? !mayCall(unit, concurrent) : !unit.hasCommand;
}

export function mayShutDown(unit: Unit): boolean {
  return mayCall(
    unit,
    STATUS_USERS.filter((name) => name !== "RunCML.doit"),
  );
}

/** Gives the root its body. It needs a cell for the status only if it can both start CML and shut it down. */
export function finishRoot({ unit, statements }: BlockSite): void {
  const at = statements[0]?.term.at ?? unit.root.at;
  const hasStatus = mayCall(unit, ["RunCML.doit"]) && mayShutDown(unit);
  const newCell = apply(constant(unit.builtins.native("Machine.newCell"), at), constant(UNIT, at));
  const status = { match: bind(unit.statusCell), term: hasStatus ? newCell : constant(null, at) };
  const result = constant(UNIT, statements.at(-1)?.term.at ?? at);
  unit.root.body = { kind: "block", statements: [status, ...unit.librarySetup, ...statements], result, at };
}
