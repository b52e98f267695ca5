import type { LoadRequest, Source, Warning } from "@allways/kernel";
import { guardStack, refuse, type SourceText, type Span } from "@allways/syntax";
import { UNIT } from "../machine/values.ts";
import type { Expression } from "../syntax/ast.ts";
import { parseExpression } from "../syntax/parser.ts";
import type { Dialect } from "../syntax/scanner.ts";
import { ANY, apply, bind, constant, type Lambda, reachableFrom, type Term, useLambda, useVariable } from "./core.ts";
import { compileExpression, STATUS_USERS } from "./expressions.ts";
import { checkEntry, compileTopLevel } from "./top-level.ts";
import { type BlockSite, LIBRARY_FILE, type Unit } from "./unit.ts";

export function startOf({ file }: SourceText): Span {
  return { file, line: 1, column: 1 };
}

function compileWhole(source: SourceText, dialect: Dialect, site: BlockSite): Term {
  const expression: Expression = parseExpression(source, dialect);
  return guardStack(
    () => expression.at,
    () => {
      if (dialect === "sml") checkEntry(expression, site);
      return compileExpression(expression, site);
    },
  );
}

export function compileFile(source: Source, dialect: Dialect, site: BlockSite): void {
  if (dialect === "mini") site.statements.push({ match: ANY, term: compileWhole(source, dialect, site) });
  else
    guardStack(
      () => startOf(source),
      () => compileTopLevel(source, site),
    );
}

/** If the entry is a function, it is called. */
export function compileEntry(source: SourceText, site: BlockSite): void {
  const term = compileWhole({ ...source, text: source.text.replace(/;\s*$/, "") }, "sml", site);
  if (term.kind === "constant") refuse("usage", "the entry is a constant, and runs nothing", term.at);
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
  return concurrent.length > 0 ? !mayCall(unit, concurrent) : !(unit.hasCommand || callsItsWork(unit));
}

/** Whether declarations such as `val result = main ()` run a sequential program, and don't only set up a library. */
function callsItsWork(unit: Unit): boolean {
  const reachable = reachableFrom(unit.root);
  const own = unit.lambdas.filter(({ at, placeNames }) => at.file !== LIBRARY_FILE && placeNames.length > 0);
  const mains = own.filter(({ placeNames }) => placeNames[0] === "main");
  if (mains.length > 0) return mains.some((main) => reachable.has(main));
  return mayCall(unit, ["TextIO.print"]) || (own.length > 0 && own.every((lambda) => reachable.has(lambda)));
}

/** What the user probably wants to run. */
export function likelyEntry({ lambdas }: Unit): string {
  return lambdas.findLast(({ placeNames }) => placeNames[0] === "main")?.placeNames[1] ?? "main ()";
}

/** Signs that the program will be checked without its real work. */
export function idlenessWarnings(unit: Unit, { args, model }: LoadRequest): Warning[] {
  const warnings: Warning[] = [];
  if (args.length === 0 && mayCall(unit, ["CommandLine.arguments"])) {
    warnings.push({ message: "the program reads its arguments, and was given none", hint: "put them after --" });
  }
  const [starter] = unit.users.get("RunCML.doit") ?? [];
  if (starter && model.entry === undefined && !mayCall(unit, ["RunCML.doit"])) {
    const { file, line } = starter.at;
    warnings.push({
      message: "nothing calls the function that runs RunCML.doit",
      file,
      line,
      hint: "name it with --entry",
    });
  }
  return warnings;
}

/** Where our library follows the manual and the real one does not. */
export function libraryWarnings(unit: Unit): Warning[] {
  const isBarriers = ({ at, label, mentions }: Lambda): boolean =>
    at.file === LIBRARY_FILE && label === "wait" && [...mentions].some((helper) => helper.label === "settle");
  const user = [...reachableFrom(unit.root)].find(({ mentions }) => [...mentions].some(isBarriers));
  if (!user) return [];
  const message = "SML/NJ's own Barrier fails on a second round and after resign, but it is checked here as documented";
  return [{ message, file: user.at.file, line: user.at.line }];
}

function mayShutDown(unit: Unit): boolean {
  return mayCall(
    unit,
    STATUS_USERS.filter((name) => name !== "RunCML.doit"),
  );
}

/** The root thread outlives a shutdown, so a program that shuts down without a `doit` of its own is given one. */
export function isSupervised(unit: Unit): boolean {
  return mayShutDown(unit) && !mayCall(unit, ["RunCML.doit"]);
}

/** Gives the root and the launcher their bodies. Only a program that can shut down needs a cell for the status. */
export function finishRoot({ unit, statements }: BlockSite): void {
  const { root, launcher, statusCell, builtins } = unit;
  unit.isComplete = true;
  const at = statements[0]?.term.at ?? root.at;
  const end = constant(UNIT, statements.at(-1)?.term.at ?? at);
  root.body = { kind: "block", statements: [...unit.librarySetup, ...statements], result: end, at };

  const call = (name: string, argument: Term): Term => apply(constant(builtins.native(name), at), argument);
  const status = mayShutDown(unit) ? call("Machine.newCell", constant(UNIT, at)) : constant(null, at);
  const whole = useLambda(root, launcher, at);
  const result = isSupervised(unit)
    ? apply(call("RunCML.doit", useVariable(statusCell, launcher, at)), { kind: "tuple", items: [whole, end], at })
    : apply(whole, constant(UNIT, at));
  launcher.body = { kind: "block", statements: [{ match: bind(statusCell), term: status }], result, at };
}
