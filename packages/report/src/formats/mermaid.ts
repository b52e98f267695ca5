import type { Violation } from "@allways/engine";
import type { TraceMessage, TraceStep } from "@allways/kernel";
import { moversChanges } from "../story/changes.ts";
import { lanesOf, movers } from "../story/lanes.ts";
import { endText, isNetworkStep, isStartUp, loopText, mergeEvents, opensPlainly, ownEvents } from "../story/steps.ts";
import { clip, figure, plain } from "../story/words.ts";

const LONGEST_LINE = 70;
const MOST_LINES = 6;
/** Mermaid refuses a longer text. */
const MOST_CHARACTERS = 50_000;

/** Whatever Mermaid might read as syntax, markup or a directive is written as an entity. */
function escaped(text: string, length = LONGEST_LINE): string {
  return clip(plain(text), length).replace(
    /[#;%<>&"`$\\@]|:(?! )|(?<=wrap):/g,
    (character) => `#${character.charCodeAt(0)};`,
  );
}

class Diagram {
  readonly lines: string[] = ["sequenceDiagram"];
  private readonly lanes: readonly string[];
  private indent = "  ";

  constructor(violation: Violation) {
    const lanes = lanesOf(violation);
    this.lanes = lanes.length > 0 ? lanes : ["program"];
    for (const lane of this.lanes) this.add(`participant ${this.idOf(lane)} as ${escaped(lane)}`);
  }

  step(step: TraceStep, number: number): void {
    const { kind, message, partner } = step;
    const title = `${number}. ${step.text}`;
    const changes = moversChanges(step);
    const events = mergeEvents(ownEvents(step)).map(({ text }) => text);
    if (partner !== undefined) {
      const text = `${number}. ${message?.text ?? "meets"} on ${partner.channel}`;
      this.arrow({ from: step.process, to: partner.process }, "->>", text);
      this.note([step.process, partner.process], [...events, ...changes]);
    } else if (message !== undefined && kind === "loss")
      this.arrow(message, "--x", `${number}. lost - ${message.text}`);
    else if (message !== undefined && isNetworkStep(step)) this.note([message.to], [title], 2 * LONGEST_LINE);
    else if (message !== undefined) {
      this.arrow(message, message.control ? "--)" : "-)", `${number}. ${message.text}`);
      if (!isStartUp(step)) this.note(movers(step), [...events, ...changes]);
    } else {
      const told = [...events, ...changes];
      const [first, ...rest] = opensPlainly(step) && told.length > 0 ? told : [step.text, ...told];
      this.note(movers(step), [`${number}. ${first}`, ...rest]);
    }
  }

  arrow({ from, to }: Pick<TraceMessage, "from" | "to">, shape: string, text: string): void {
    this.add(`${this.idOf(from)}${shape}${this.idOf(to)}: ${escaped(text)}`);
  }

  /** Spans the given lanes, or all of them if none is known. */
  note(over: readonly string[], texts: readonly string[], length?: number): void {
    if (texts.length === 0) return;
    const known = this.lanes.filter((lane) => over.includes(lane));
    const span = known.length > 0 ? known : this.lanes;
    const ends = new Set([span[0], span[span.length - 1]].map((lane) => this.idOf(lane)));
    const shown = texts.length > MOST_LINES ? [...texts.slice(0, MOST_LINES - 1), "…"] : texts;
    this.add(`Note over ${[...ends].join(",")}: ${shown.map((text) => escaped(text, length)).join("<br/>")}`);
  }

  openLoop(title: string): void {
    this.add(`loop ${escaped(title)}`);
    this.indent = "    ";
  }

  closeLoop(): void {
    this.indent = "  ";
    this.add("end");
  }

  private idOf(lane: string): string {
    return `p${this.lanes.indexOf(lane)}`;
  }

  private add(line: string): void {
    this.lines.push(this.indent + line);
  }
}

/** Draws the first and last `kept` steps, and as many of the messages that are left at the end. */
function abridgedDiagram(violation: Violation, kept: number): string {
  const { trace, loop, undelivered, end, kind, message } = violation;
  const diagram = new Diagram(violation);
  const repeats = loopText(violation) ?? "";
  const resumes = trace.length - kept;
  trace.forEach((step, index) => {
    if (index === loop) diagram.openLoop(repeats);
    if (index < kept || index >= resumes) diagram.step(step, index + 1);
    else if (index === kept) diagram.note([], [`steps ${kept + 1} to ${resumes} are left out`]);
  });
  if (loop !== undefined && loop < trace.length) diagram.closeLoop();
  else if (loop !== undefined) diagram.note([], [repeats]);
  for (const waiting of undelivered.slice(0, kept)) {
    if (!waiting.control) diagram.arrow(waiting, "-->", `on its way - ${waiting.text}`);
  }
  for (const process of end) {
    if (kind === "deadlock" && process.state === "blocked") diagram.note([process.process], [endText(process, true)]);
  }
  diagram.note([], [`violated - ${message}`], 3 * LONGEST_LINE);
  return `${diagram.lines.join("\n")}\n`;
}

/**
 * Mermaid's arrows are level, so a message is drawn at the step that takes it, and its sending is a note. A run that is
 * too long for Mermaid loses its middle, and `warn` hears of that.
 */
export function mermaidDiagram(violation: Violation, warn?: (message: string) => void): string {
  let text = abridgedDiagram(violation, Infinity);
  if (text.length <= MOST_CHARACTERS) return text;
  let kept = Math.floor((violation.trace.length * MOST_CHARACTERS) / text.length / 2) + 1;
  for (; text.length > MOST_CHARACTERS && kept > 0; kept = Math.floor(kept * 0.9)) {
    text = abridgedDiagram(violation, kept);
  }
  const outcome =
    text.length > MOST_CHARACTERS ? "and this run has too many processes" : "so a part of the run is left out";
  warn?.(`Mermaid draws at most ${figure(MOST_CHARACTERS)} characters, ${outcome}`);
  return text;
}
