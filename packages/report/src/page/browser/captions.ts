// The few words that the diagram has room for beside each step.
import type { TraceStep } from "@allways/kernel";
import { moversChanges } from "../../story/changes.ts";
import { isFault, isStartUp, mergeEvents, opensPlainly, ownEvents, startUpText, unplaced } from "../../story/steps.ts";
import { listed } from "../../story/words.ts";

export interface Caption {
  readonly text: string;
  readonly style: "plain" | "strong" | "faint" | "alert" | "bad" | "change";
}

const MOST_LINES = 5;

function opening(step: TraceStep): Caption {
  const { kind, message, partner } = step;
  if (message !== undefined && !message.control) {
    if (partner !== undefined) return { text: `${message.text} on ${partner.channel}`, style: "strong" };
    if (kind === "receive") return { text: `receives ${message.text}`, style: "strong" };
    if (kind === "arrival") return { text: `${message.text} arrives`, style: "faint" };
    if (kind === "loss") return { text: `${message.text} is lost`, style: "bad" };
    if (kind === "duplicate") return { text: `${message.text} is duplicated`, style: "alert" };
  }
  const line = step.stops.at(0)?.line;
  if (opensPlainly(step) && line !== undefined && line !== step.line)
    return { text: `reaches line ${line}`, style: "plain" };
  if (kind === "crash") return { text: step.text, style: "bad" };
  return { text: step.text, style: isFault(step) || kind === "timeout" ? "alert" : "plain" };
}

export function captionsOf(step: TraceStep): Caption[] {
  if (isStartUp(step)) return [{ text: startUpText(step), style: "faint" }];
  const { message, overtaken = [] } = step;
  if (message !== undefined && overtaken.length > 0) {
    const passed = listed(overtaken.map(({ text }) => text));
    return [`${message.text} overtakes`, passed].map((text) => ({ text, style: "alert" }));
  }
  const events = mergeEvents(ownEvents(step).map(unplaced));
  // An arrow shows where a message goes.
  const told = events.map(
    ({ text, kind, message }): Caption => ({
      text: message ? `sends ${message.text}` : text,
      style: kind === "error" ? "bad" : "plain",
    }),
  );
  const changes = moversChanges(step).join("; ");
  const lines = opensPlainly(step) && (told.length > 0 || changes !== "") ? told : [opening(step), ...told];
  const room = changes === "" ? MOST_LINES : MOST_LINES - 1;
  if (lines.length > room) lines.splice(1, lines.length - room + 1, { text: "…", style: "faint" });
  return changes === "" ? lines : [...lines, { text: changes, style: "change" }];
}
