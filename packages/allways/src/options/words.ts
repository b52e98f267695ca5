import parse from "yargs-parser/browser";
import { COMMANDS, type Command } from "./commands.ts";
import { OPTIONS, optionsOf } from "./table.ts";
import type { Settings } from "./types.ts";
import { typedValue } from "./units.ts";
import { asFlag, findOption, usageError, validValue, wanted } from "./validate.ts";

/** The words before `--`, sorted into operands and flags. A flag without a value has `undefined`. */
interface Words {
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

export const PARSING = {
  "short-option-groups": false,
  "boolean-negation": false,
  "camel-case-expansion": false,
  "dot-notation": false,
  "nargs-eats-options": true,
  "parse-numbers": false,
  "parse-positional-numbers": false,
  "unknown-options-as-args": true,
};

/** Word processors and web pages turn `--` into a long dash. */
function refuseLookalike(operand: string): void {
  const [dashes] = /^-?[\u2010-\u2015\u2212]+-?/.exec(operand) ?? [];
  if (dashes === undefined) return;
  const hint = `pasted text often has one: type --${operand.slice(dashes.length)} with two hyphens`;
  usageError(`'${operand}' begins with a typographic dash`, hint);
}

/** A value may be joined to its flag by `=`, and may begin with a dash. */
function readWords(command: Command, words: readonly string[]): Words {
  const options = optionsOf(command);
  const isFlag = (word: string): boolean => options.some((option) => asFlag(option) === word);
  const narg = Object.fromEntries(options.map(({ flag, type }) => [flag, type.kind === "switch" ? 0 : 1]));
  const { _: rest, ...parsed } = parse([...words], { narg, string: Object.keys(narg), configuration: PARSING });
  const operands = rest.map(String);
  for (const word of operands) refuseLookalike(word);
  for (const word of operands) if (word.startsWith("-")) findOption(command, word.split("=")[0], asFlag);

  const flags = Object.entries(parsed).flatMap(([name, values]) =>
    [values].flat().map((value): Words["flags"][number] => {
      const flag = `--${name}`;
      if (narg[name] === 0) return [flag, words.find((word) => word.startsWith(`${flag}=`))];
      return [flag, value && !isFlag(value) ? value : undefined];
    }),
  );
  return { operands, flags };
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
    if (/^[\u2018\u201c]/.test(word)) {
      usageError(
        `the value of ${flag} begins with a curly quote, which is no quote to a shell`,
        "type ' or \" instead",
      );
    }
    const value = validValue(option, typedValue(type, word), asFlag);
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
export function readInvocation(command: Command, words: readonly string[]): Invocation {
  const [before, args] = splitAtDashes(words);
  const { operands, flags } = readWords(command, before);
  const settings = settingsFrom(command, flags);
  if (args.length === 0) return { operands, settings };
  if (!COMMANDS[command].takesArgs) usageError(`${command} takes no arguments after --`);
  return { operands, settings: { ...settings, args } };
}
