// `--properties FILE`. The module is no part of the program: no process has a copy of its variables, and its lines count
// for no coverage. It sees the names of the program's main file, and its functions may use all that a property may.

import { Halt, type Source } from "@allways/kernel";
import { guardStack, refuse } from "@allways/syntax";
import type { Code } from "../code/code.ts";
import { type Unit, UserModule } from "../code/unit.ts";
import { bindingsOf } from "../compile/bindings.ts";
import { Builder } from "../compile/builder.ts";
import { isProcessClass } from "../compile/functions.ts";
import { checkDefined, dialectOf } from "../compile/modules.ts";
import { Scope } from "../compile/scope.ts";
import { block } from "../compile/statements.ts";
import { walk } from "../compile/walk.ts";
import { runAtLoad } from "../machine/detached.ts";
import type * as ast from "../syntax/ast.ts";
import { parseModule } from "../syntax/index.ts";
import { markBoundNames, notePlaces } from "./compile.ts";
import { Forms } from "./forms.ts";

export interface ParsedModule {
  readonly source: Source;
  readonly dialect: ast.Dialect;
  readonly body: ast.Block;
}

/** The compiler must know the places that it names before it compiles the program. */
export function parsePropertyModule(unit: Unit, source: Source): ParsedModule {
  const dialect = dialectOf(source.file);
  const { body } = parseModule(source, dialect);
  if (dialect === "dap") markBoundNames(body);
  notePlaces(unit, body, source);
  return { source, dialect, body };
}

/** Runs the module's top level, once the program has been loaded. */
export function loadPropertyModule(unit: Unit, { source, dialect, body }: ParsedModule, gathered: Code[]): UserModule {
  const [main] = unit.modules;
  const module = new UserModule(-1, "properties", source, dialect, "");
  for (const name of bindingsOf(body, dialect).assigned) module.bound.add(name);
  walk(body, (node) => {
    if (node.kind === "Global") refuse("property", "a property can't assign to a module variable", node.span);
    return true;
  });
  module.bound.add("__name__");
  module.slot("__name__").value = module.name;
  for (const [name, slot] of main.slots) {
    if (module.bound.has(name) || !main.bound.has(name)) continue;
    module.bound.add(name);
    module.slots.set(name, slot);
  }
  const checks: (() => void)[] = [];
  const prints = unit.prelude.prints.length;
  for (const node of body) {
    if (isProcessClass(node, dialect)) refuse("property", "a process class belongs in the program", node.span);
    const context = {
      unit,
      module,
      text: source.text,
      property: new Forms(unit, gathered, node, []),
      importSibling: (name: string) => unit.modules.find((each) => each.name === name),
      expect: (...use: Parameters<Builder["context"]["expect"]>) =>
        void checks.push(() => checkDefined(module, ...use)),
    };
    const builder = new Builder(context, unit.newCode("<module>", node.span, undefined), undefined);
    builder.scope = new Scope("module", builder, bindingsOf(node, dialect));
    guardStack(
      () => node.span,
      () => block(builder, [node]),
    );
    try {
      runAtLoad(unit, builder.finish(node));
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      // A failure of the program's own top level is a violation, and may be the cause of this one.
      if (unit.prelude.failure) continue;
      refuse("property", `the properties could not be loaded: ${error.message}`, { ...node.span, ...error.at });
    }
  }
  for (const check of checks) check();
  unit.prelude.prints.length = prints;
  return module;
}
