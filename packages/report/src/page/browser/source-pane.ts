import type { Located, Source, TraceStep } from "@allways/kernel";
import { isNetworkStep, samePlace } from "../../story/steps.ts";
import { groupBy, plain } from "../../story/words.ts";
import { html, reveal, tinted } from "./dom.ts";

const MARGIN = 40;
const MOST_TAGS = 4;
const DEEPEST_INDENT = 20;

/** The source, with the lines of the current step marked, and a tag wherever a process stands. */
export class SourcePane {
  private readonly title = html("h2", "", "Source");
  private readonly body = html("div", "body");
  readonly element = html("section", "pane source", this.title, this.body);
  private readonly sendings: ReadonlyMap<number | undefined, Located>;
  private file?: string;
  private lines: HTMLElement[] = [];

  constructor(
    private readonly sources: readonly Source[],
    private readonly lanes: readonly string[],
    trace: readonly TraceStep[],
  ) {
    this.sendings = new Map(
      trace.flatMap(({ events }) => events).flatMap((event) => (event.message ? [[event.message.id, event]] : [])),
    );
  }

  show(step: TraceStep | undefined, standings: readonly (Located & { readonly process: string })[]): void {
    const passed = step === undefined ? [] : this.placesOf(step);
    const current = passed.at(-1) ?? standings.find(({ line }) => line !== undefined);
    this.open(current?.file ?? this.file ?? this.sources.at(0)?.file);
    for (const tag of this.body.querySelectorAll(".tag")) tag.remove();
    for (const line of this.body.querySelectorAll(".passed, .current")) line.classList.remove("passed", "current");
    for (const place of passed) this.lineAt(place)?.classList.add("passed");
    for (const [line, here] of groupBy(standings, (standing) => this.lineAt(standing))) {
      for (const { process } of here.slice(0, MOST_TAGS)) {
        line?.append(tinted(html("span", "tag", process), this.lanes.indexOf(process)));
      }
      if (here.length > MOST_TAGS) line?.append(html("span", "tag", `+${here.length - MOST_TAGS}`));
    }
    const line = this.lineAt(current);
    if (passed.length > 0) line?.classList.add("current");
    if (line !== undefined) reveal(this.body, line, MARGIN);
  }

  /** The lines that a step passes, with the one that matters most last. For the network's, where the message was sent. */
  private placesOf(step: TraceStep): Located[] {
    const places: Located[] = [step.partner ?? {}, step, ...step.events];
    if (isNetworkStep(step)) places.push(this.sendings.get(step.message?.id) ?? {});
    const stop = step.stops.find(({ process }) => process === step.process);
    if (stop !== undefined && !samePlace(stop, step) && step.events.at(-1)?.kind !== "error") places.push(stop);
    return places.filter(({ line }) => line !== undefined);
  }

  private lineAt(place: Located | undefined): HTMLElement | undefined {
    return place?.line !== undefined && place.file === this.file ? this.lines[place.line - 1] : undefined;
  }

  private open(file: string | undefined): void {
    const source = this.sources.find((source) => source.file === file);
    if (source === undefined || file === this.file) return;
    this.file = file;
    this.title.replaceChildren("Source ", html("span", "file", source.file));
    this.body.replaceChildren();
    this.lines = source.text
      .trimEnd()
      .split("\n")
      .map((text, index) => {
        const code = html("code", "");
        code.textContent = text.split("\t").map(plain).join("\t");
        code.style.setProperty("--hang", `${Math.min(Math.max(0, text.search(/\S/)), DEEPEST_INDENT) + 4}ch`);
        return this.body.appendChild(html("div", "code-line", html("span", "number", String(index + 1)), code));
      });
  }
}
