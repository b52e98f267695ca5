import { didYouMean } from "@allways/syntax";
import type { Code } from "../code/code.ts";
import { firstPart, mayMatch, type Pattern, tagOf } from "../code/pattern.ts";
import type { Unit } from "../code/unit.ts";
import { type PyValue, show } from "../python/index.ts";
import { messageOutline } from "./operands.ts";
import { callsPrimitive } from "./patience.ts";

function warnOfUnmatchedMessages(unit: Unit, codes: readonly Code[]): void {
  // A process that overrides `send` may wrap its messages.
  if (unit.classes.some((klass) => klass.findMethod("send"))) return;
  const readers = unit.classes.flatMap(({ received, handlers }) => [
    ...received.sites,
    ...handlers.filter(({ event }) => event === "received"),
  ]);
  const patterns = readers.map(({ pattern }) => firstPart(pattern));
  const tags = readers.flatMap(({ pattern }) => tagOf(pattern) ?? []);
  const byTag = new Map<unknown, Pattern>(readers.map(({ pattern }) => [tagOf(pattern), firstPart(pattern)]));
  for (const code of codes) {
    for (const [pc, instruction] of code.instructions.entries()) {
      if (!callsPrimitive(instruction, "send")) continue;
      const message = messageOutline(code, pc);
      if (message === undefined) continue;
      const likeliest = Array.isArray(message) ? byTag.get(message[0]) : undefined;
      if ((likeliest && mayMatch(likeliest, message)) || patterns.some((pattern) => mayMatch(pattern, message)))
        continue;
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
  // A program that prints its usage and exits has no fault to find.
  if (codes.some(({ instructions }) => instructions.some((each) => callsPrimitive(each, "new")))) {
    const { file, line, column } = unit.main.at;
    const unreached = "no run creates a process: does the program need arguments, after --?";
    unit.creationPoint = unit.points.push({ kind: "line", at: { file, line, column }, unreached }) - 1;
  }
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
