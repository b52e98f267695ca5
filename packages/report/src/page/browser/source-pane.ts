import type { Located, Source } from "@allways/kernel";
import { groupBy, plain } from "../../story/words.ts";
import { html, pane, reveal, tinted } from "./dom.ts";
import type { Timeline } from "./timeline.ts";

const MARGIN = 40;
const MOST_TAGS = 4;
const DEEPEST_INDENT = 20;
const FLASH_MILLISECONDS = 700;

export function codeLine(text: string, number: number): HTMLElement {
  const code = html("code", "");
  code.textContent = text.split("\t").map(plain).join("\t");
  code.style.setProperty("--hang", `${Math.min(Math.max(0, text.search(/\S/)), DEEPEST_INDENT) + 4}ch`);
  return html("div", "code-line", html("span", "number", String(number)), code);
}

/** The source, with the lines of the current step marked, and a tag wherever a process stands. */
export class SourcePane {
  private readonly title = html("h2", "", "Source");
  private readonly body = html("div", "body");
  readonly element = pane("source", this.title, this.body);
  private sources: readonly Source[] = [];
  private source?: Source;
  private lines: HTMLElement[] = [];

  load(sources: readonly Source[]): void {
    this.sources = sources;
    if (!sources.some(({ file, text }) => file === this.source?.file && text === this.source.text))
      this.source = undefined;
  }

  show(timeline: Timeline, step: number, standings: readonly (Located & { readonly process: string })[]): void {
    const passed = step === 0 ? [] : timeline.placesOf(step - 1);
    const current = passed.at(-1) ?? standings.find(({ line }) => line !== undefined);
    if (!this.open(current?.file) && this.source === undefined) this.open(this.sources.at(0)?.file);
    for (const tag of this.body.querySelectorAll(".tag")) tag.remove();
    for (const line of this.body.querySelectorAll(".passed, .current")) line.classList.remove("passed", "current");
    for (const place of passed) this.lineAt(place)?.classList.add("passed");
    for (const [line, here] of groupBy(standings, (standing) => this.lineAt(standing))) {
      for (const { process } of here.slice(0, MOST_TAGS)) {
        line?.append(tinted(html("span", "tag", process), timeline.laneIndex(process)));
      }
      if (here.length > MOST_TAGS) line?.append(html("span", "tag", `+${here.length - MOST_TAGS}`));
    }
    const line = this.lineAt(current);
    if (passed.length > 0) line?.classList.add("current");
    if (line !== undefined) reveal(this.body, line, MARGIN);
  }

  /** Scrolls to a line, which the user has asked for. */
  reveal(place: Located): void {
    this.open(place.file);
    const line = this.lineAt(place);
    if (line === undefined) return;
    reveal(this.body, line, MARGIN);
    line.animate({ background: ["var(--alert)", "transparent"] }, FLASH_MILLISECONDS);
  }

  private lineAt(place: Located | undefined): HTMLElement | undefined {
    return place?.line !== undefined && place.file === this.source?.file ? this.lines[place.line - 1] : undefined;
  }

  /** Whether there is such a file. */
  private open(file: string | undefined): boolean {
    const source = this.sources.find((source) => source.file === file);
    if (source === undefined || file === this.source?.file) return source !== undefined;
    this.source = source;
    this.title.replaceChildren("Source ", html("span", "file", source.file));
    this.body.replaceChildren();
    this.lines = source.text
      .trimEnd()
      .split("\n")
      .map((text, index) => this.body.appendChild(codeLine(text, index + 1)));
    return true;
  }
}
