import type { Style } from "../story/rows.ts";
import { plain } from "../story/words.ts";

export interface TextOptions {
  /** Whether to use ANSI colours. Default: no. */
  readonly color?: boolean;
  /** The terminal's columns. */
  readonly width?: number;
}

const DEFAULT_WIDTH = 120;
const NARROWEST = 40;

const STYLES = { plain: "", strong: "1", faint: "2", bad: "1;31", good: "1;32", alert: "1;33", change: "36" } as const;
/** Red and yellow are kept for errors and faults. */
const PROCESS_COLORS = ["1;34", "1;35", "1;32", "1;36", "1;94", "1;95", "1;92", "1;96"];

/** Lays text out for one terminal. All text passes through `paint`, which is what makes it harmless. */
export class Layout {
  readonly width: number;
  private readonly color: boolean;

  constructor(options: TextOptions) {
    this.width = Math.max(NARROWEST, options.width || DEFAULT_WIDTH);
    this.color = options.color ?? false;
  }

  paint(text: string, style: Style = "plain"): string {
    const code = typeof style === "number" ? PROCESS_COLORS[style % PROCESS_COLORS.length] : STYLES[style];
    return this.color && code !== "" && text !== "" ? `\x1b[${code}m${plain(text)}\x1b[0m` : plain(text);
  }

  /** A label, then its entries one under another, each wrapped to the width. */
  labelled(label: string, entries: readonly string[], style: Style = "faint"): string[] {
    const room = this.width - label.length - 1;
    return entries
      .flatMap((entry) => wrap(entry, room))
      .map((line, index) => `${index === 0 ? this.paint(label, style) : " ".repeat(label.length)} ${line}`);
  }
}

/** Breaks at spaces. Later lines are indented, and a word longer than the room stays whole. */
export function wrap(text: string, room: number): string[] {
  const [first, ...words] = plain(text).split(" ");
  const lines = [first];
  for (const word of words) {
    const line = lines[lines.length - 1];
    if (line.length + 1 + word.length <= room || word === "") lines[lines.length - 1] = `${line} ${word}`;
    else lines.push(`  ${word}`);
  }
  return lines;
}

/** Joins blocks with a blank line. No line is left looking like a command to a GitHub workflow's runner. */
export function paragraphs(...blocks: readonly (readonly string[])[]): string {
  const defuse = (line: string): string => line.replace(/^(\s*)::/, "$1\\::").replaceAll("##[", "##\\[");
  return blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.map((line) => defuse(line).trimEnd()).join("\n")}\n`)
    .join("\n");
}
