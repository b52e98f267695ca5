import { didYouMean } from "@allways/syntax";
import type { Code } from "../code/code.ts";
import { type CallSite, Op } from "../code/instruction.ts";
import { mayMatch, type Pattern } from "../code/pattern.ts";
import type { Unit } from "../code/unit.ts";
import { type PyValue, show } from "../python/index.ts";
import { callsPrimitive } from "./patience.ts";

/** As much of the value of an operand as the text shows, with `undefined` for the rest. */
function outline(code: Code, operand: number, before: number): PyValue | undefined {
  if (operand < 0) return code.constants[~operand];
  const pc = code.instructions.findLastIndex(({ dst }, at) => at < before && dst === operand);
  if (code.names[operand] !== undefined || code.instructions[pc]?.op !== Op.Tuple) return undefined;
  return code.instructions[pc].args.map((item) => outline(code, item, pc)) as PyValue;
}

function messagePattern(pattern: Pattern): Pattern {
  return "items" in pattern ? pattern.items[0] : pattern;
}

function tagOf(pattern: Pattern): PyValue | undefined {
  const first = "items" in pattern ? pattern.items[0] : pattern;
  return first?.kind === "constant" ? first.value : undefined;
}

function warnOfUnmatchedMessages(unit: Unit, codes: readonly Code[]): void {
  // A process that overrides `send` may wrap its messages.
  if (unit.classes.some((klass) => klass.findMethod("send"))) return;
  const readers = unit.classes.flatMap(({ received, handlers }) => [
    ...received.sites,
    ...handlers.filter(({ event }) => event === "received"),
  ]);
  const patterns = readers.map(({ pattern }) => messagePattern(pattern));
  const tags = patterns.map(tagOf).filter((tag) => typeof tag === "string");
  for (const code of codes) {
    for (const [pc, instruction] of code.instructions.entries()) {
      if (!callsPrimitive(instruction, "send")) continue;
      const { isSpread, keywords } = instruction.data as CallSite;
      const message =
        isSpread || keywords.length === instruction.args.length ? undefined : outline(code, instruction.args[0], pc);
      if (message === undefined || patterns.some((pattern) => mayMatch(pattern, message))) continue;
      const parts: readonly (PyValue | undefined)[] = Array.isArray(message) ? message : [message];
      const texts = parts.map((part) => (part === undefined || Array.isArray(part) ? "…" : show(part, String)));
      const text = Array.isArray(message) ? `(${texts.join(", ")}${parts.length === 1 ? "," : ""})` : texts[0];
      const [tag] = parts;
      const hint =
        typeof tag !== "string"
          ? undefined
          : tags.includes(tag)
            ? `the patterns for '${tag}' have another shape`
            : didYouMean(tag, tags);
      unit.warn(`no handler or query can match the message ${text}`, instruction.at, hint);
    }
  }
}

export function warnOfTraps(unit: Unit, codes: readonly Code[]): void {
  warnOfUnmatchedMessages(unit, codes);
  for (const { code, labels } of unit.classes.flatMap(({ ownHandlers }) => ownHandlers)) {
    for (const name of labels?.names.filter((label) => !unit.places.labels.has(label)) ?? []) {
      unit.warn(
        `this handler names the label '${name}', which the program does not have`,
        code.at,
        didYouMean(name, unit.places.labels),
      );
    }
  }
}
