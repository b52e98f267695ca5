import { refuse, type Span } from "@allways/syntax";
import { Native } from "../machine/native.ts";
import { UNIT } from "../machine/values.ts";
import type {
  Clause,
  DataDeclaration,
  Declaration,
  Expression,
  Identifier,
  Pattern,
  Rule,
  Variant,
} from "../syntax/ast.ts";
import { fromBytes } from "../syntax/utf8.ts";
import { splitClauses } from "./clauses.ts";
import {
  ANY,
  apply,
  bind,
  constant,
  type Lambda,
  makesRef,
  nativeApplied,
  type Term,
  useLambda,
  useVariable,
  Variable,
} from "./core.ts";
import { compileArm, compileExpression, defineByRules, meaningOf } from "./expressions.ts";
import { compileModuleDeclaration } from "./modules.ts";
import { loneVariable, PatternCompiler } from "./patterns.ts";
import { type Binding, Scope } from "./scope.ts";
import { compileTopLevel } from "./top-level.ts";
import { type BlockSite, find, lookUp, openable, type Site } from "./unit.ts";

function namedLambda({ text, at }: Identifier, { unit, path }: Site): Lambda {
  const lambda = unit.newLambda(text, at);
  lambda.placeNames = [text, path + text];
  return lambda;
}

function defineByClauses(outermost: Lambda, clauses: readonly Clause[], site: Site): void {
  const { label, at } = outermost;
  const { parameters } = splitClauses(clauses, site.scope);
  const count = parameters[0].length;
  const chain = [outermost];
  outermost.parent = site.lambda;
  let lambda = outermost;
  while (chain.length < count) {
    const next = site.unit.newLambda(label, at);
    [next.placeNames, lambda.placeNames] = [lambda.placeNames, []];
    lambda.body = useLambda(next, lambda, at);
    next.parent = lambda;
    chain.push(next);
    lambda = next;
  }
  const subjects = chain.map(({ parameter }) => useVariable(parameter, lambda, at));
  const arms = clauses.map(({ body }, index) => compileArm(parameters[index], body, { ...site, lambda }));
  lambda.body = { kind: "case", subjects, arms, at };
}

function compileFunctions(functions: readonly (readonly Clause[])[], site: Site): void {
  const lambdas = functions.map((clauses) => namedLambda(splitClauses(clauses, site.scope).name, site));
  for (const lambda of lambdas) site.scope.define("value", lambda.label, { kind: "function", lambda });
  for (const [index, lambda] of lambdas.entries()) defineByClauses(lambda, functions[index], site);
}

/** The names in a pattern that a function can match, such as `f` or `f as g`. */
function namesOfFunction(pattern: Pattern): Identifier[] {
  if (pattern.kind === "as") return [pattern.left, pattern.right].flatMap(namesOfFunction);
  if (pattern.kind === "atoms") return pattern.items.flatMap(namesOfFunction);
  return pattern.kind === "name" ? [pattern] : [];
}

function compileRecursiveValues(bindings: readonly Rule[], site: Site): void {
  const definitions = bindings.map(({ pattern, body }) => {
    if (body.kind !== "fn") refuse("syntax", "'val rec' must bind a name to a 'fn'", pattern.at);
    const names = namesOfFunction(pattern);
    const lambda = names.length > 0 ? namedLambda(names[0], site) : site.unit.newLambda("_", pattern.at);
    for (const { text } of names) site.scope.define("value", text, { kind: "function", lambda });
    return { lambda, rules: body.rules };
  });
  for (const { lambda, rules } of definitions) defineByRules(lambda, rules, site);
}

function loneName(expression: Expression): Identifier | undefined {
  const [first, second] = expression.kind === "atoms" ? expression.items : [];
  return first?.kind === "name" && !second ? first : undefined;
}

/** A name for a function or for another name needs no variable, and so no room in any state. */
function staticBinding(name: Identifier, body: Expression, site: Site): Binding | undefined {
  if (body.kind === "fn") {
    const lambda = namedLambda(name, site);
    defineByRules(lambda, body.rules, site);
    return { kind: "function", lambda };
  }
  const original = loneName(body);
  const meaning = original && meaningOf(original, site);
  if (meaning?.kind === "variable" || meaning?.kind === "exception") return undefined;
  return meaning?.kind === "constructor" ? { kind: "constant", value: meaning.value } : meaning;
}

/** Whether this is a call such as `CM.make "x"`, or an assignment such as `Control.Print.printDepth := 9`. */
function setsUpCompiler(native: string, term: Term): boolean {
  const [target] = term.kind === "apply" && term.argument.kind === "tuple" ? term.argument.items : [];
  const isControl =
    target?.kind === "constant" && target.value instanceof Native && target.value.name.startsWith("Control.");
  return native.startsWith("CM.") || (native === ":=" && isControl);
}

/** `use "file"` at the top level reads that file there. Returns whether the term is only for the compiler. */
function loadsFile(term: Term, site: BlockSite): boolean {
  const native = nativeApplied(term);
  if (term.kind !== "apply" || native !== "use") return native !== undefined && setsUpCompiler(native, term);
  const { argument } = term;
  if (site.lambda !== site.unit.root || argument.kind !== "constant" || typeof argument.value !== "string")
    return false;
  const source = site.unit.readUsed(fromBytes(argument.value), argument.at);
  if (source) compileTopLevel(source, site);
  return true;
}

function compileCommand(term: Term, site: BlockSite, isIt = false): void {
  if (loadsFile(term, site)) return;
  if (site.lambda === site.unit.root && term.kind !== "constant") site.unit.hasCommand = true;
  const it = isIt ? new Variable("", site.lambda) : undefined;
  site.statements.push({ match: it ? bind(it) : ANY, term });
  if (it) site.scope.define("value", "it", { kind: "variable", variable: it });
}

/** Reads `val (a, b) = (x, y)` as `val a = x and b = y`, so that a channel made there gets a name. */
function takenApart(binding: Rule): Rule[] {
  const { body } = binding;
  const [pattern, extra] = binding.pattern.kind === "atoms" ? binding.pattern.items : [];
  if (extra || pattern?.kind !== "tuple" || body.kind !== "tuple") return [binding];
  const areNames = pattern.items.every(
    (item) => item.kind === "atoms" && item.items.length === 1 && item.items[0].kind === "name",
  );
  if (!areNames || pattern.items.length !== body.items.length) return [binding];
  return pattern.items.map((item, index) => ({ pattern: item, body: body.items[index] }));
}

function compileValues(bindings: readonly Rule[], site: BlockSite): void {
  const defined = new Scope();
  const patterns = new PatternCompiler(site, defined);
  const refsAt = new Map<string, Span>();
  for (const { pattern, body } of bindings.flatMap(takenApart)) {
    const name = loneVariable(pattern, site.scope);
    const binding = name && staticBinding(name, body, site);
    if (name && binding) {
      defined.define("value", name.text, binding);
      continue;
    }
    const term = compileExpression(body, site);
    if (name && term.kind === "constant") {
      defined.define("value", name.text, { kind: "constant", value: term.value });
      continue;
    }
    const match = patterns.compile(pattern);
    if (name && match.kind === "bind" && makesRef(term)) {
      match.variable.isNewRef = true;
      refsAt.set(name.text, term.at);
    }
    if (match.kind === "any" || (match.kind === "tuple" && match.items.length === 0)) compileCommand(term, site);
    else site.statements.push({ match, term });
  }
  for (const [name, binding] of defined.own("value")) {
    if (binding.kind === "function") continue;
    const at = refsAt.get(name) ?? bindings[0].pattern.at;
    site.unit.noteValue(name, at, site, binding.kind === "variable" || binding.kind === "constant" ? binding : {});
  }
  site.scope.include(defined);
}

/** The bindings after `rec` do not see those before it. */
function compileVal({ bindings, recursive }: Declaration & { readonly kind: "val" }, site: BlockSite): void {
  const functions = new Scope(site.scope);
  compileRecursiveValues(recursive, { ...site, scope: functions });
  compileValues(bindings, site);
  site.scope.include(functions);
}

function localException({ name, argument }: Variant, { unit, lambda, statements }: BlockSite): Binding {
  const { text, at } = name;
  const mark = new Variable("", lambda);
  statements.push({
    match: bind(mark),
    term: apply(constant(unit.builtins.native("Machine.newCell"), at), constant(UNIT, at)),
  });
  return { kind: "exception", tag: unit.newConstructor(text, true, true), mark, takesArgument: argument !== undefined };
}

function compileData(declaration: DataDeclaration, site: BlockSite): void {
  const { unit, scope } = site;
  const defineType = (name: string, constructors: ReadonlyMap<string, Binding>): void => {
    scope.define("datatype", name, constructors);
    for (const [text, binding] of constructors) scope.define("value", text, binding);
  };
  const fresh = ({ name, argument }: Variant): Binding => {
    return { kind: "constructor", value: unit.newConstructor(name.text, argument !== undefined) };
  };
  if (declaration.kind === "replication") {
    defineType(declaration.name.text, find("datatype", declaration.original.text, scope) ?? new Map());
  } else if (declaration.kind === "datatype") {
    for (const { name, variants } of declaration.datatypes) {
      defineType(name.text, new Map(variants.map((variant) => [variant.name.text, fresh(variant)])));
    }
  } else {
    for (const variant of declaration.variants) {
      const { name, sameAs } = variant;
      const made = (): Binding => (site.lambda === unit.root ? fresh(variant) : localException(variant, site));
      scope.define("value", name.text, sameAs ? lookUp("value", sameAs, site) : made());
    }
  }
}

function opened(name: Identifier, site: Site): Scope {
  const structure = openable("structure", name, site);
  const shown = site.unit.typing.results.get(name)?.own("valueType");
  if (!shown) return structure;
  const copy = new Scope().include(structure);
  for (const text of structure.own("value").keys()) if (!shown.has(text)) copy.own("value").delete(text);
  return copy;
}

function compileDeclaration(declaration: Declaration, site: BlockSite): void {
  const { scope } = site;
  switch (declaration.kind) {
    case "val":
      compileVal(declaration, site);
      break;
    case "type":
      for (const { name } of declaration.bindings) scope.define("datatype", name.text, new Map());
      break;
    case "abstype":
      compileDeclaration({ kind: "local", hidden: [declaration.data], shown: declaration.body }, site);
      break;
    case "expression":
      compileCommand(compileExpression(declaration.expression, site), site, declaration.isIt);
      break;
    case "fun":
      compileFunctions(declaration.functions, site);
      break;
    case "datatype":
    case "replication":
    case "exception":
      compileData(declaration, site);
      break;
    case "local": {
      const hidden = new Scope(scope);
      const shown = new Scope(hidden);
      compileDeclarations(declaration.hidden, { ...site, scope: hidden });
      compileDeclarations(declaration.shown, { ...site, scope: shown });
      scope.include(shown);
      break;
    }
    case "open":
      for (const structure of declaration.names.map((name) => opened(name, site))) scope.include(structure);
      break;
    case "fixity":
      for (const name of declaration.names) scope.define("fixity", name, declaration.fixity);
      break;
    default:
      compileModuleDeclaration(declaration, site);
  }
}

/** Adds the declarations' names to the site's scope, and their work to its statements. */
export function compileDeclarations(declarations: readonly Declaration[], site: BlockSite): void {
  for (const declaration of declarations) compileDeclaration(declaration, site);
}
