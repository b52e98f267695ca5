import { type PyValue, show } from "@allways/python";
import { didYouMean, type Span } from "@allways/syntax";
import type { Code } from "../code/code.ts";
import { firstPart, mayMatch, type Pattern, tagOf } from "../code/pattern.ts";
import type { Unit } from "../code/unit.ts";
import { callsPrimitive, messageOutline } from "./operands.ts";

function outlineText(message: PyValue): string {
  const parts: readonly (PyValue | undefined)[] = Array.isArray(message) ? message : [message];
  const texts = parts.map((part) => (part === undefined || Array.isArray(part) ? "…" : show(part, String)));
  return Array.isArray(message) ? `(${texts.join(", ")}${parts.length === 1 ? "," : ""})` : texts[0];
}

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
      const [tag] = [message].flat();
      const hint =
        typeof tag !== "string"
          ? undefined
          : tags.includes(tag)
            ? `the patterns for '${tag}' have another shape`
            : didYouMean(tag, tags);
      unit.warn(`no handler or query can match the message ${outlineText(message)}`, instruction.at, hint);
    }
  }
}

/** A misspelt tag matches nothing, so a check that names it would pass for no good reason. Says if it warned. */
function warnOfUnknownTag(unit: Unit, tag: string, at: Span): boolean {
  if (unit.modules.some(({ source: { text } }) => text.includes(`'${tag}'`) || text.includes(`"${tag}"`))) return false;
  const known = [...unit.strings].filter((each) => each !== tag);
  unit.warn(`the program never mentions the tag '${tag}'`, at, didYouMean(tag, known));
  return true;
}

/** Warns of each pattern of a property that no message can match. */
export function warnOfEmptyPatterns(unit: Unit, property: Code): void {
  const sends = unit.codes.flatMap((code) =>
    code.instructions.flatMap((each, pc) =>
      callsPrimitive(each, "send") ? [{ senders: code.owner?.heirs, message: messageOutline(code, pc) }] : [],
    ),
  );
  for (const { history, head } of property.loops) {
    if (!history) continue;
    const { at } = property.instructions[head];
    const tag = tagOf(history.pattern);
    if (tag !== undefined && warnOfUnknownTag(unit, tag, at)) continue;
    const fitting = sends.filter(({ message }) => mayMatch(firstPart(history.pattern), message));
    const owners = history.history === "sent" ? history.ownerClasses : undefined;
    if (fitting.length === 0) {
      const wanted = sends.find(({ message }) => tag !== undefined && [message].flat()[0] === tag)?.message;
      unit.warn(
        "no message that the program sends can match this pattern",
        at,
        wanted === undefined ? undefined : `it sends ${outlineText(wanted)}`,
      );
    } else if (owners && !fitting.some(({ senders }) => senders?.some((klass) => owners.includes(klass)) ?? true)) {
      unit.warn(
        `${owners[0].name} sends no message that can match this pattern`,
        at,
        `${fitting[0].senders?.[0].name} does`,
      );
    }
  }
}

export function warnOfTraps(unit: Unit, codes: readonly Code[]): void {
  warnOfUnmatchedMessages(unit, codes);
  for (const tag of unit.request.demand.visible.tags) warnOfUnknownTag(unit, tag, unit.main.at);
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
