import { refuse, type Span } from "@allways/syntax";
import { Applied, Native } from "../machine/native.ts";
import { UNIT } from "../machine/values.ts";
import type { Expression, Identifier, Pattern, Rule } from "../syntax/ast.ts";
import { Overloading } from "../types/type.ts";
import {
  ANY,
  type Arm,
  apply,
  bind,
  constant,
  type Lambda,
  makesRef,
  nativeApplied,
  type Statement,
  type Term,
  useLambda,
  useVariable,
  Variable,
} from "./core.ts";
import { compileDeclarations } from "./declarations.ts";
import { group } from "./fixity.ts";
import { literalValue, PatternCompiler } from "./patterns.ts";
import { type Meaning, Scope } from "./scope.ts";
import { LIBRARY_FILE, lookUp, type Site } from "./unit.ts";
import { useUnsupported } from "./unsupported.ts";

/** These natives take the status cell before their own argument. */
export const STATUS_USERS: readonly string[] = [
  "RunCML.doit",
  "RunCML.shutdown",
  "OS.Process.exit",
  "OS.Process.terminate",
];

export function meaningOf(name: Identifier, site: Site): Meaning {
  const { typing, builtins } = site.unit;
  const operands = typing.numberTypes.get(name);
  if (operands?.isUnknown) return { kind: "unsupported", name: operands.text };
  // Other values carry their kinds and widths. An integer does not, so its type picks the operator.
  if (operands?.overloading === Overloading.Int) return builtins.meaning(`${operands.numeric?.structure}.${name.text}`);
  const binding = lookUp("value", name, site);
  return binding.kind === "lazy" ? binding.force() : binding;
}

function useName(name: Identifier, site: Site): Term {
  const [{ unit, lambda }, { at }] = [site, name];
  const meaning = meaningOf(name, site);
  if (meaning.kind === "unsupported") return useUnsupported(meaning.name, unit.typing.types.get(name), at, unit);
  if (meaning.kind === "variable") return useVariable(meaning.variable, lambda, at);
  if (meaning.kind === "function") return useLambda(meaning.lambda, lambda, at);
  if (meaning.kind === "form") return refuse("property", "this must be applied to its argument", at);
  if (meaning.kind === "exception") {
    const marked = [constant(meaning.tag, at), useVariable(meaning.mark, lambda, at)];
    const maker = apply(constant(unit.builtins.native("Machine.localException"), at), {
      kind: "tuple",
      items: marked,
      at,
    });
    return meaning.takesArgument ? maker : apply(maker, constant(UNIT, at));
  }
  const { value } = meaning;
  if (!(value instanceof Native)) return constant(value, at);
  unit.users.set(value.name, (unit.users.get(value.name) ?? new Set<Lambda>()).add(lambda));
  if (!STATUS_USERS.includes(value.name)) return constant(value, at);
  return apply(constant(value, at), useVariable(unit.statusCell, lambda, at));
}

export function compileArm(patterns: readonly Pattern[], body: Expression, site: Site): Arm {
  const scope = new Scope(site.scope);
  const compiler = new PatternCompiler(site, scope);
  const matches = patterns.map((pattern) => compiler.compile(pattern));
  for (const [name, binding] of scope.own("value")) {
    if (binding.kind !== "variable") continue;
    binding.variable.isParameter = true;
    site.unit.noteValue(name, patterns[0].at, site, binding);
  }
  return { matches, body: compileExpression(body, { ...site, scope }), at: patterns[0].at };
}

function compileRules(rules: readonly Rule[], site: Site): Arm[] {
  return rules.map(({ pattern, body }) => compileArm([pattern], body, site));
}

export function defineByRules(lambda: Lambda, rules: readonly Rule[], site: Site): void {
  const { at } = lambda;
  lambda.parent = site.lambda;
  const subjects = [useVariable(lambda.parameter, lambda, at)];
  lambda.body = { kind: "case", subjects, arms: compileRules(rules, { ...site, lambda }), at };
}

/** The user's function that a term ends by calling, so that `fn () => f x` can be called `f`. */
function lastCallee(term: Term): string | undefined {
  if (term.kind === "block") return lastCallee(term.result);
  if (term.kind === "handle") return lastCallee(term.body);
  if (term.kind === "case") return term.arms.length === 1 ? lastCallee(term.arms[0].body) : undefined;
  if (term.kind !== "apply") return undefined;
  let { callee } = term;
  while (callee.kind === "apply") callee = callee.callee;
  if (callee.kind === "variable") return callee.variable.name;
  if (callee.kind === "function") return callee.lambda.at.file === LIBRARY_FILE ? undefined : callee.lambda.label;
  const isIgnore = callee.kind === "constant" && callee.value instanceof Native && callee.value.name === "ignore";
  return isIgnore ? lastCallee(term.argument) : undefined;
}

function anonymousFunction(rules: readonly Rule[], at: Span, site: Site): Term {
  const lambda = site.unit.newLambda(`fn@${at.line}`, at);
  defineByRules(lambda, rules, site);
  lambda.isAnonymous = true;
  lambda.label = lastCallee(lambda.body) ?? lambda.label;
  return useLambda(lambda, site.lambda, at);
}

function whileLoop(test: Expression, body: Expression, at: Span, outer: Site): Term {
  const lambda = outer.unit.newLambda(`fn@${at.line}`, at);
  lambda.parent = outer.lambda;
  const site = { ...outer, lambda };
  const start = (from: Lambda): Term => apply(useLambda(lambda, from, at), constant(UNIT, at));
  const condition = compileExpression(test, site);
  const statements = [{ match: ANY, term: compileExpression(body, site) }];
  const yes: Term = { kind: "block", statements, result: start(lambda), at };
  lambda.body = { kind: "if", test: condition, yes, no: constant(UNIT, at), isWritten: false, at };
  return start(outer.lambda);
}

const MAKES_CHANNEL_OR_CELL = /^(CML\.channel|Mailbox\.mailbox|SyncVar\.[im]Var(Init)?)$/;

/** A ref or channel that is made as a record's field is called after it, as if it had been bound by `val`. */
function field(label: string, term: Term, site: Site): Term {
  const { unit, lambda } = site;
  const isNewRef = makesRef(term);
  if (!isNewRef && !MAKES_CHANNEL_OR_CELL.test(nativeApplied(term) ?? "")) return term;
  const { at } = term;
  const variable = new Variable(label, lambda);
  variable.isNewRef = isNewRef;
  unit.noteValue(label, at, site, { variable });
  return {
    kind: "block",
    statements: [{ match: bind(variable), term }],
    result: useVariable(variable, lambda, at),
    at,
  };
}

function application([head, ...rest]: readonly Expression[], site: Site): Term {
  const meaning = head.kind === "name" ? meaningOf(head, site) : undefined;
  const isForm = meaning?.kind === "form" && rest.length > 0;
  const callee = isForm
    ? meaning.expand(compileExpression(rest.shift() as Expression, site))
    : compileExpression(head, site);
  return rest.reduce((applied, argument) => apply(applied, compileExpression(argument, site)), callee);
}

function operators(atoms: readonly Expression[], site: Site): Term {
  return group<Expression, Term>(atoms, site.scope, {
    application: (run) => application(run, site),
    infix: (operator, left, right) => {
      return apply(compileExpression(operator, site), { kind: "tuple", items: [left, right], at: left.at }, left.at);
    },
  });
}

export function compileExpression(expression: Expression, site: Site): Term {
  const { at } = expression;
  const inner = (part: Expression): Term => compileExpression(part, site);
  switch (expression.kind) {
    case "constant":
      return constant(literalValue(expression, site), at);
    case "name":
      return useName(expression, site);
    case "atoms":
      return operators(expression.items, site);
    case "tuple":
    case "list":
      if (expression.items.length === 0) return constant(expression.kind === "tuple" ? UNIT : null, at);
      return { kind: expression.kind, items: expression.items.map(inner), at };
    case "vector":
      return apply(constant(site.unit.builtins.native("Vector.fromList"), at), inner({ ...expression, kind: "list" }));
    case "record":
      return {
        kind: "record",
        fields: expression.fields.map(({ label, value }) => [label, field(label, inner(value), site)]),
        at,
      };
    case "selector":
      return constant(new Applied(site.unit.builtins.native("Machine.select"), [expression.label]), at);
    case "andalso":
    case "orelse": {
      const [test, right] = [inner(expression.left), inner(expression.right)];
      const [yes, no] = expression.kind === "andalso" ? [right, constant(false, at)] : [constant(true, at), right];
      return { kind: "if", test, yes, no, isWritten: false, at };
    }
    case "if":
      return {
        kind: "if",
        test: inner(expression.test),
        yes: inner(expression.yes),
        no: inner(expression.no),
        isWritten: true,
        at,
      };
    case "let": {
      const statements: Statement[] = [];
      const block = { ...site, scope: new Scope(site.scope), statements };
      compileDeclarations(expression.declarations, block);
      return { kind: "block", statements, result: compileExpression(expression.body, block), at };
    }
    case "while":
      return whileLoop(expression.test, expression.body, at, site);
    case "case":
      return { kind: "case", subjects: [inner(expression.subject)], arms: compileRules(expression.rules, site), at };
    case "handle":
      return { kind: "handle", body: inner(expression.subject), arms: compileRules(expression.rules, site), at };
    case "fn":
      return anonymousFunction(expression.rules, at, site);
    case "raise":
      return { kind: "raise", exception: inner(expression.exception), at };
  }
}
