import { COMMANDS, type Command } from "./commands.ts";
import { OPTIONS, optionsOf, type ValueType } from "./table.ts";
import type { Settings } from "./types.ts";
import { asFlag, findOption, usageError, validValue, wanted } from "./validate.ts";

/** The words before `--`, sorted into operands and flags. A flag without a value has `undefined`. */
export interface Words {
  readonly operands: readonly string[];
  readonly flags: readonly (readonly [flag: string, value: string | undefined])[];
}

export interface Invocation {
  readonly operands: readonly string[];
  readonly settings: Settings;
}

export function splitAtDashes(words: readonly string[]): [before: readonly string[], after: readonly string[]] {
  const dashes = words.indexOf("--");
  return dashes < 0 ? [words, []] : [words.slice(0, dashes), words.slice(dashes + 1)];
}

/** Reads the usual forms without loading yargs, which takes longer than a small check. Gives up on any other. */
export function readPlainWords(command: Command, words: readonly string[]): Words | undefined {
  const types = new Map(optionsOf(command).map((option) => [asFlag(option), option.type]));
  const operands: string[] = [];
  const flags: [string, string | undefined][] = [];
  for (let index = 0; index < words.length; index++) {
    const word = words[index];
    const type = types.get(word);
    if (!word.startsWith("-")) operands.push(word);
    else if (type?.kind === "switch") flags.push([word, undefined]);
    else if (type && /^[^-]/.test(words[index + 1] ?? "")) flags.push([word, words[++index]]);
    else return undefined;
  }
  return { operands, flags };
}

function typed(type: ValueType, word: string): unknown {
  const numeric = type.kind === "integer" || type.kind === "seconds";
  return numeric && /^-?(\d+(_\d+)*\.?\d*|\.\d+)(e\d+)?$/.test(word) ? Number(word.replaceAll("_", "")) : word;
}

function settingsFrom(command: Command, flags: Words["flags"]): Settings {
  const settings: Record<string, unknown> = {};
  for (const [flag, word] of flags) {
    const option = findOption(command, flag, asFlag);
    const { key, type } = option;
    if (type.kind === "switch") {
      if (word !== undefined) usageError(`${flag} takes no value`);
      settings[key] = type.sets;
      continue;
    }
    if (word === undefined) usageError(`${flag} needs a value: ${wanted(type)}`);
    const value = validValue(option, typed(type, word), asFlag);
    const earlier = settings[key];
    if (Array.isArray(earlier)) earlier.push(word);
    else if (earlier === undefined || earlier === value) settings[key] = value;
    else usageError(`${flag} is given twice, as '${earlier}' and as '${word}'`);
  }
  return settings as Settings;
}

/** The words that would give these settings. */
export function wordsFor(settings: Settings): string[] {
  const flags = Object.entries(settings).flatMap(([key, value]) => {
    const option = OPTIONS.find((candidate) => candidate.key === key);
    if (!option) return [];
    return option.type.kind === "switch"
      ? [asFlag(option)]
      : [value].flat().flatMap((item) => [asFlag(option), `${item}`]);
  });
  return settings.args ? [...flags, "--", ...settings.args] : flags;
}

/** Reads what follows a command's name, on the command line or in a declared check. */
export async function readInvocation(command: Command, words: readonly string[]): Promise<Invocation> {
  const [before, args] = splitAtDashes(words);
  const { operands, flags } =
    readPlainWords(command, before) ?? (await import("./grammar.ts")).readAnyWords(command, before);
  const settings = settingsFrom(command, flags);
  if (args.length === 0) return { operands, settings };
  if (!COMMANDS[command].takesArgs) usageError(`${command} takes no arguments after --`);
  return { operands, settings: { ...settings, args } };
}
