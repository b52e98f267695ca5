import type { Source } from "@allways/kernel";
import type * as ast from "../syntax/ast.ts";
import { parseModule } from "../syntax/index.ts";
import { bindingsOf } from "./bindings.ts";
import { walk } from "./walk.ts";

/** What a module's text alone tells. */
export interface ModuleText {
  readonly body: ast.Module["body"];
  /** The names that it can assign to. */
  readonly bound: readonly string[];
  /** The folders that it adds to `sys.path`. Imports are resolved before the program runs, so literal parts must do. */
  readonly searched: readonly string[];
  /** The modules that it names in calls of `importlib.import_module` and the like. */
  readonly namedInCalls: readonly string[];
}

/** A search loads its program again for each assumption that fails, and parsing is the larger part of a load. */
const texts = new WeakMap<Source, ModuleText>();

export function readModule(source: Source, dialect: ast.Dialect): ModuleText {
  const known = texts.get(source);
  if (known) return known;
  const { body } = parseModule(source, dialect);
  const text = {
    body,
    bound: [...bindingsOf(body, dialect).assigned],
    searched: [] as string[],
    namedInCalls: [] as string[],
  };
  walk(body, (node) => {
    if (node.kind === "Global") text.bound.push(...node.names.map(({ id }) => id));
    if (node.kind !== "Call") return true;
    const callee = source.text.slice(node.callee.start, node.callee.end);
    const [first] = node.args;
    if (/\b(import_module|__import__)$/.test(callee) && first?.kind === "Str") text.namedInCalls.push(first.value);
    if (/^sys\.path\.(append|insert)$/.test(callee)) text.searched.push(folderAddedBy(node, source.text));
    return true;
  });
  texts.set(source, text);
  return text;
}

function folderAddedBy(node: ast.Call, text: string): string {
  const parts: string[] = [];
  walk(node.args, (inner) => void (inner.kind === "Str" && parts.push(inner.value)));
  const climbs = Math.max(0, text.slice(node.start, node.end).split("dirname").length - 2);
  return `${"../".repeat(climbs)}${parts.join("/")}/`;
}
