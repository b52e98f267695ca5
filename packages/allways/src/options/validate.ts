import { listed } from "@allways/report";
import { didYouMean, refuse } from "@allways/syntax";
import { COMMANDS, type Command } from "./commands.ts";
import { OPTIONS, type Option, optionsOf, type ValueType } from "./table.ts";
import type { Settings } from "./types.ts";

/** How the user writes an option: `--max-states` on the command line, `maxStates` in code. */
type Spelling = (option: Option) => string;

export const asFlag: Spelling = ({ flag }) => `--${flag}`;
const asKey: Spelling = ({ key }) => key;

/** These say how to print a result, and the API prints nothing. */
const PRINTING: readonly string[] = ["json", "coverage"];

export function usageError(message: string, hint?: string): never {
  refuse("usage", message, undefined, hint);
}

function isStrings(value: unknown): value is string[] {
  return Array.isArray(value) && Array.from(value).every((item) => typeof item === "string");
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The option of `command` that is written as `name`. */
export function findOption(command: Command, name: string, spell: Spelling, known = optionsOf(command)): Option {
  const option = known.find((candidate) => spell(candidate) === name);
  if (option) return option;
  const elsewhere = OPTIONS.find((candidate) => spell(candidate) === name && !candidate.commands.includes(command));
  if (elsewhere) usageError(`${command} does not take ${name}`, `it belongs to ${listed(elsewhere.commands)}`);
  const hint = didYouMean(name, known.map(spell)) ?? `'allways ${command} --help' lists the options`;
  usageError(`unknown option '${name}'`, hint);
}

function accepts(type: ValueType, value: unknown): boolean {
  switch (type.kind) {
    case "switch":
      return typeof value === "boolean";
    case "text":
    case "texts":
      return typeof value === "string" && value.trim() !== "";
    case "choice":
      return typeof value === "string" && type.choices.includes(value);
    case "integer":
      return typeof value === "number" && Number.isInteger(value) && value >= type.least && value <= type.most;
    case "megabytes":
      return typeof value === "number" && Number.isInteger(value) && value >= 1 && value < 2 ** 31;
    case "seconds":
      return typeof value === "number" && value > 0 && Number.isFinite(value);
  }
}

export function wanted(type: ValueType, given?: unknown): string {
  switch (type.kind) {
    case "switch":
      return "true or false";
    case "text":
    case "texts":
      return `${type.placeholder}${given === undefined || typeof given === "string" ? "" : " as a string"}`;
    case "choice":
      return listed(type.choices, "or");
    case "integer":
      return typeof given === "number" && given > type.most
        ? `a whole number up to ${type.most}`
        : `a whole number from ${type.least} up`;
    case "megabytes":
      return "a whole number of megabytes from 1 up";
    case "seconds":
      return "a number of seconds above 0";
  }
}

function describe(value: unknown): string {
  if (typeof value === "string") return `'${value}'`;
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return "an array";
  return isRecord(value) ? "an object" : String(value);
}

function hintFor(type: ValueType, given: string, spell: Spelling): string | undefined {
  if (type.kind === "choice") return didYouMean(given, type.choices);
  if (spell !== asFlag) return undefined;
  if (type.kind === "seconds") return "it may have a unit, as in 500ms, 30s, 5m, 1h or 1h30m";
  return type.kind === "megabytes" ? "it may have a unit, as in 500MB or 2GB" : undefined;
}

/** The value as `Settings` holds it. */
export function validValue(option: Option, value: unknown, spell: Spelling): unknown {
  const { type } = option;
  const values: unknown[] = type.kind === "texts" && Array.isArray(value) ? [...value] : [value];
  for (const item of values) {
    if (accepts(type, item)) continue;
    const hint = typeof item === "string" ? hintFor(type, item, spell) : undefined;
    usageError(`${spell(option)} takes ${wanted(type, item)}, not ${describe(item)}`, hint);
  }
  return type.kind === "texts" ? values : value;
}

/** Checks what a caller of the API passed, which no compiler may have seen. */
export function validSettings(command: Command, options: unknown = {}): Settings {
  if (!isRecord(options)) usageError(`the options of ${command} must be an object, not ${describe(options)}`);
  const { args, signal, onProgress, ...named } = options;
  if (args !== undefined && !COMMANDS[command].takesArgs) usageError(`${command} does not take args`);
  if (args !== undefined && !isStrings(args)) usageError("args takes an array of strings");
  if (signal !== undefined && !(isRecord(signal) && "aborted" in signal)) usageError("signal takes an AbortSignal");
  if (onProgress !== undefined && typeof onProgress !== "function") usageError("onProgress takes a function");

  const known = optionsOf(command).filter(({ key }) => !PRINTING.includes(key));
  const settings: Record<string, unknown> = { args: args && [...args], signal, onProgress };
  for (const [key, value] of Object.entries(named)) {
    if (value !== undefined) settings[key] = validValue(findOption(command, key, asKey, known), value, asKey);
  }
  return settings as Settings;
}
