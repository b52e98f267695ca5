// The few words that the diagram has room for beside each step.
import type { TraceEvent, TraceStep } from "@allways/kernel";
import { moversChanges } from "../../story/changes.ts";
import { isFault, isStartUp, mergeEvents, opensPlainly, ownEvents, startUpText, unplaced } from "../../story/steps.ts";
import { listed, pack } from "../../story/words.ts";

export interface Caption {
  readonly text: string;
  readonly style: "plain" | "strong" | "faint" | "alert" | "bad" | "change";
}

const MOST_LINES = 4;
const MOST_CHANGES = 3;
/** Characters of changes to a line. */
const CHANGES_ROOM = 38;
const MORE: Caption = { text: "…", style: "faint" };

/** An arrow shows where a message goes. */
function told({ kind, text, message }: TraceEvent): Caption {
  return { text: message === undefined ? text : `sends ${message.text}`, style: kind === "error" ? "bad" : "plain" };
}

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
  const events = mergeEvents(ownEvents(step).map(unplaced)).map(told);
  const changes = pack(moversChanges(step), CHANGES_ROOM).map((text): Caption => ({ text, style: "change" }));
  const lines = opensPlainly(step) && events.length + changes.length > 0 ? events : [opening(step), ...events];
  if (lines.length > MOST_LINES) lines.splice(1, lines.length - MOST_LINES + 1, MORE);
  if (changes.length > MOST_CHANGES) changes.splice(MOST_CHANGES - 1, changes.length, MORE);
  return [...lines, ...changes];
}
