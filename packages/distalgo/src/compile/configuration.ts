import { didYouMean, refuse } from "@allways/syntax";
import { channelFor, type Settings } from "../code/process-class.ts";
import type { Unit } from "../code/unit.ts";
import type * as ast from "../syntax/ast.ts";
import type { Builder } from "./builder.ts";
import { isCallOf } from "./walk.ts";

const CHOICES: ReadonlyMap<string, readonly string[]> = new Map([
  ["channel", ["fifo", "reliable", "reliablefifo", "unfifo", "unreliable"]],
  ["handling", ["one", "all"]],
  ["clock", ["lamport"]],
  ["unmatched", ["drop", "keep"]],
]);

export function isConfiguration(builder: Builder, node: ast.Expression): boolean {
  return builder.dialect !== "py" && isCallOf(node, "config") && !builder.context.module.bound.has("config");
}

/** `config` is static: it holds wherever it stands at the top of main, a process class or a module. */
export function configure(builder: Builder, node: ast.Call): void {
  const { unit, process, context } = builder;
  if (!process && builder.parent) refuse("invalid", "config(…) can't stand in a plain function", node.span);
  if (builder.depth > 1) {
    const hint = "a setting is read from the text, so it can't depend on the run; --channel and --handling override it";
    refuse("invalid", "config(…) can't stand inside another statement", node.span, hint);
  }
  const own = process?.klass === unit.main ? unit.mainSettings : process?.klass.ownSettings;
  readSettings(unit, node, own ?? context.module.settings);
}

function wordsOf(value: ast.Expression): string[] {
  if (value.kind === "Name") return [value.id.toLowerCase()];
  if (value.kind === "Str") return [value.value.toLowerCase()];
  if (value.kind === "Set" || value.kind === "List" || value.kind === "Tuple") return value.elements.flatMap(wordsOf);
  if (value.kind === "Int" || value.kind === "Float" || value.kind === "Constant") return [String(value.value)];
  return refuse("invalid", "a setting must be a literal or a bare word", value.span);
}

export function readSettings(unit: Unit, node: ast.Call, settings: Settings): void {
  const pairs = node.args.map((arg): [string | undefined, ast.Expression] =>
    arg.kind === "Compare" && arg.left.kind === "Name" && arg.ops[0] === "is"
      ? [arg.left.id, arg.comparators[0]]
      : refuse("invalid", "a setting is written name=value, or name is value", arg.span),
  );
  for (const [name = "", value] of [...pairs, ...node.keywords.map(({ name, value }) => [name, value] as const)]) {
    const key = name.toLowerCase();
    const words = wordsOf(value);
    const choices = CHOICES.get(key);
    if (!choices) unit.warn(`the setting '${name}' has no effect`, value.span, didYouMean(key, CHOICES.keys()));
    for (const word of words) {
      if (choices && !choices.includes(word))
        unit.warn(`'${word}' is no ${key} setting, so it has no effect`, value.span, didYouMean(word, choices));
    }
    if (key === "channel") settings.channel = channelFor(words);
    else if (key === "handling") settings.handling = words[0] === "all" ? "all" : "one";
    else if (key === "clock") settings.clock = words[0] === "lamport";
    else if (key === "unmatched") settings.keepsUnmatched = words[0] === "keep";
  }
}
