import type { Located } from "@allways/kernel";
import type { Row } from "../story/rows.ts";
import type { SourceLines } from "../story/sources.ts";
import { clip, groupBy, plain } from "../story/words.ts";
import { type Layout, wrap } from "./layout.ts";

/** Longer names push their own row aside, not every row. */
const WIDEST_NAME = 24;
/** With less room than this beside the story, source lines go beneath it. */
const SOURCE_ROOM = 30;
const NARROWEST_STORY = 28;
const STORY_SHARE = 0.55;

/** Rows in columns: step, process, story and source line. All of a counterexample's rows share them. */
export class Table {
  /** The one file that all places are in, which the caller should name: rows then give only line numbers. */
  readonly file: string | undefined;
  /** Where the story starts. */
  readonly indent: number;
  private readonly stepWidth: number;
  private readonly whoWidth: number;
  private readonly placeWidth: number;
  private readonly sourceColumn: number;
  private readonly shortNames = new Map<string | undefined, string>();

  constructor(
    rows: readonly Row[],
    private readonly sources: SourceLines,
    private readonly layout: Layout,
  ) {
    const placed = rows.filter(({ at }) => at?.line !== undefined);
    const files = [...new Set(placed.flatMap(({ at }) => at?.file ?? []))];
    this.file = files.length === 1 ? files[0] : undefined;
    if (files.length > 1) {
      for (const [name, paths] of groupBy(files, (file) => file.replace(/^.*[\\/]/, ""))) {
        for (const path of paths) this.shortNames.set(path, `${paths.length === 1 ? name : path}:`);
      }
    }
    const widest = (lengths: readonly number[]): number => lengths.reduce((one, other) => Math.max(one, other), 0);
    this.stepWidth = Math.max(2, widest(rows.map(({ step = "" }) => step.length)));
    this.whoWidth = widest(rows.map(({ who = "" }) => who.length).filter((length) => length <= WIDEST_NAME));
    this.placeWidth = widest(placed.map(({ at = {} }) => this.placeOf(at).length));
    this.indent = this.stepWidth + this.whoWidth + 4;
    const room = layout.width - this.indent - this.placeWidth - 5;
    const storyRoom = Math.min(room - SOURCE_ROOM, Math.floor(room * STORY_SHARE));
    const stories = placed.map(({ text }) => plain(text).length).filter((length) => length <= storyRoom);
    const storyWidth = storyRoom < NARROWEST_STORY ? 0 : Math.max(widest(stories), NARROWEST_STORY);
    this.sourceColumn = this.indent + storyWidth + 2;
  }

  lines(row: Row): string[] {
    const { layout } = this;
    const step = (row.step ?? "").padStart(this.stepWidth);
    const who = plain(row.who ?? "");
    const gap = " ".repeat(Math.max(0, this.whoWidth - who.length));
    const head = `${layout.paint(step, "faint")}  ${layout.paint(who, row.whoStyle)}${gap}`;
    const margin = " ".repeat(this.indent);
    const story = wrap(row.text, Math.max(layout.width - this.indent, NARROWEST_STORY));
    const lines = story.map((line) => margin + layout.paint(line, row.style));
    const source = this.sourceOf(row.at);
    if (source !== undefined) {
      const room = this.sourceColumn - this.indent - story[story.length - 1].length;
      if (room >= 2) lines[lines.length - 1] += " ".repeat(room) + source;
      else lines.push(" ".repeat(this.sourceColumn) + source);
    }
    if (who.length > this.whoWidth) return [head, ...lines];
    return [head + lines[0].slice(this.indent - 2), ...lines.slice(1)];
  }

  private placeOf({ file, line }: Located): string {
    return `${this.shortNames.get(file) ?? ""}${line}`;
  }

  private sourceOf(at: Located | undefined): string | undefined {
    if (at?.line === undefined) return undefined;
    const room = Math.max(this.layout.width - this.sourceColumn - this.placeWidth - 3, SOURCE_ROOM);
    const code = clip(plain(this.sources.at(at)), room);
    return this.layout.paint(`${this.placeOf(at).padStart(this.placeWidth)} | ${code}`.trimEnd(), "faint");
  }
}
