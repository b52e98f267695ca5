import type { SourceText } from "@allways/syntax";
import type { Declaration, Expression } from "../syntax/ast.ts";
import { parseDeclarations } from "../syntax/parser.ts";
import { topContext } from "../types/context.ts";
import { checkDeclarations } from "../types/declarations.ts";
import { TypeTooLarge } from "../types/type.ts";
import { compileDeclarations } from "./declarations.ts";
import { Scope } from "./scope.ts";
import type { BlockSite } from "./unit.ts";

/** Infers types, and returns them. The site's scope is left alone, as the compiler must meet each fixity in turn. */
function inferTypes(declarations: readonly Declaration[], { unit, scope }: BlockSite): Scope {
  const types = new Scope(scope);
  try {
    checkDeclarations(declarations, topContext(unit, types));
  } catch (thrown) {
    if (thrown instanceof TypeTooLarge) unit.typing.refuseTooLarge();
    throw thrown;
  }
  unit.typing.settle();
  return types;
}

function callsUse(declaration: Declaration): boolean {
  const isCall = (body: Expression): boolean =>
    body.kind === "atoms" && body.items[0].kind === "name" && body.items[0].text === "use";
  if (declaration.kind === "expression") return isCall(declaration.expression);
  return declaration.kind === "val" && declaration.bindings.some(({ body }) => isCall(body));
}

/** Checks and compiles a file. What follows a `use` can be checked only when that file has been. */
export function compileTopLevel(source: SourceText, site: BlockSite): void {
  site.unit.typing.allowFor(source);
  const runs: Declaration[][] = [[]];
  for (const declaration of parseDeclarations(source)) {
    if (callsUse(declaration)) runs.push([declaration], []);
    else runs[runs.length - 1].push(declaration);
  }
  for (const run of runs) {
    const types = inferTypes(run, site);
    compileDeclarations(run, site);
    site.scope.include(types);
  }
}

export function checkEntry(expression: Expression, site: BlockSite): void {
  inferTypes([{ kind: "expression", expression }], site);
}
