import { refuse } from "@allways/syntax";
import type { Declaration, Named, StructureExpression } from "../syntax/ast.ts";
import { compileDeclarations } from "./declarations.ts";
import { restrict } from "./restrict.ts";
import { type Entry, type Namespace, Scope } from "./scope.ts";
import { type BlockSite, lookUp } from "./unit.ts";

// Modules exist only while compiling. A structure's values are variables of the top level, and a functor's body is
// compiled again for each application.

/** Functors that apply each other can double a program with each line. */
export const MOST_APPLICATIONS = 2000;
const MOST_FUNCTIONS = 200_000;

/** The library's own modules have no inferred types, so nothing in them is hidden. */
function shownAs(type: Scope | undefined, structure: Scope, { unit, path }: BlockSite): Scope {
  return type ? restrict(structure, type, path, unit) : structure;
}

function applyFunctor(application: StructureExpression & { kind: "application" }, site: BlockSite): Scope {
  const { functor, argument } = application;
  const { unit } = site;
  const { definition, scope: home } = lookUp("functor", functor, site);
  if (++unit.applications > MOST_APPLICATIONS || unit.lambdas.length > MOST_FUNCTIONS) {
    refuse("limit", "applying its functors makes this program too large", functor.at);
  }
  const actual = shownAs(unit.typing.parameters.get(application), compileStructure(argument, site), site);
  const scope = new Scope(home);
  if (definition.parameter) scope.define("structure", definition.parameter.text, actual);
  else scope.include(actual);
  return compileStructure(definition.body, { ...site, scope });
}

function compileStructure(expression: StructureExpression, site: BlockSite): Scope {
  const type = site.unit.typing.results.get(expression);
  switch (expression.kind) {
    case "name":
      return lookUp("structure", expression, site);
    case "application":
      return shownAs(type, applyFunctor(expression, site), site);
    case "ascription":
      return shownAs(type, compileStructure(expression.structure, site), site);
    default: {
      const inner = { ...site, scope: new Scope(site.scope) };
      compileDeclarations(expression.declarations, inner);
      return expression.kind === "let" ? compileStructure(expression.body, inner) : inner.scope.toStructure();
    }
  }
}

export type ModuleDeclaration = Declaration & { readonly kind: "structure" | "signature" | "functor" };

/** Bindings that are joined by `and` do not see each other. */
export function defineAll<N extends Namespace, T>(
  scope: Scope,
  space: N,
  bindings: readonly Named<T>[],
  make: (binding: Named<T>) => Entry<N>,
): void {
  const entries = bindings.map(make);
  for (const [index, { name }] of bindings.entries()) scope.define(space, name.text, entries[index]);
}

export function compileModuleDeclaration(declaration: ModuleDeclaration, site: BlockSite): void {
  const { scope } = site;
  if (declaration.kind === "structure") {
    defineAll(scope, "structure", declaration.bindings, ({ name, value }) => {
      return compileStructure(value, { ...site, path: `${site.path}${name.text}.` });
    });
  } else if (declaration.kind === "functor") {
    defineAll(scope, "functor", declaration.bindings, ({ value }) => ({ definition: value, scope: scope.snapshot() }));
  }
}
