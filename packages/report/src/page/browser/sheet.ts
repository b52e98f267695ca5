// One stretch of the sequence diagram, as elements.
import { participants } from "../../story/lanes.ts";
import { endText, isNetworkStep, isStuck, loopText } from "../../story/steps.ts";
import { plain } from "../../story/words.ts";
import { GUTTER } from "./columns.ts";
import { html, placed, tinted } from "./dom.ts";
import { type Drawing, draw } from "./drawing.ts";
import { Grid, type RowRange } from "./grid.ts";
import type { Timeline } from "./timeline.ts";

const CAPTION_GAP = 14;
const WIDEST_CAPTION = 420;
/** A caption moves to its other side rather than be cut shorter than this. */
export const NARROWEST_CAPTION = 140;

/** The span of a row's marks, and the side of it that its lines leave clearer. */
export function anchorOf(grid: Grid, row: number): { left: number; right: number; side: "left" | "right" } {
  const step = grid.timeline.run.trace.at(row);
  const flight = grid.timeline.flightAt(row);
  if (flight !== undefined && (step === undefined || isNetworkStep(step))) {
    const { x } = grid.position(flight, row);
    const { from, to } = flight.message;
    if (step?.kind !== "reorder" && step?.kind !== "duplicate") {
      return { left: x, right: x, side: grid.x(to) < grid.x(from) ? "left" : "right" };
    }
    // Clear of the lines that cross here.
    return { left: Math.min(x, grid.x(to)), right: Math.max(x, grid.x(to)), side: grid.x(to) < x ? "left" : "right" };
  }
  const lanes = step === undefined ? [] : participants(step);
  const xs = lanes.map((lane) => grid.x(lane));
  const [left, right] = [Math.min(...xs), Math.max(...xs)];
  const sent = step?.events.flatMap(({ message }) => (message && !message.control ? message.to : [])) ?? [];
  const peers = flight === undefined || flight.message.control ? sent : [...sent, flight.message.from];
  const pull = peers.reduce((sum, peer) => sum + Math.sign(grid.x(peer) - right), 0);
  return { left, right, side: pull > 0 ? "left" : "right" };
}

function caption(grid: Grid, row: number): HTMLElement {
  const lines = grid.captions(row);
  const { left, right, side } = anchorOf(grid, row);
  const room = { left: left - GUTTER - CAPTION_GAP, right: grid.width - right - CAPTION_GAP - 4 };
  const other = side === "left" ? "right" : "left";
  const chosen = room[side] < NARROWEST_CAPTION && room[other] > room[side] ? other : side;
  const element = html("div", `caption ${chosen}`, ...lines.map(({ text, style }) => html("div", style, text)));
  placed(element, { "max-width": Math.min(Math.max(room[chosen], NARROWEST_CAPTION), WIDEST_CAPTION) });
  if (room[chosen] < NARROWEST_CAPTION && left < right) return placed(element, { left: left + CAPTION_GAP });
  return placed(
    element,
    chosen === "left" ? { right: grid.width - left + CAPTION_GAP } : { left: right + CAPTION_GAP },
  );
}

/** A strip with one cell over each lane. */
function laneStrip(grid: Grid, classes: string, content: (lane: string) => HTMLElement | undefined): HTMLElement {
  const { laneWidths, left } = grid.columns;
  const cells = grid.timeline.lanes.map((lane, index) =>
    placed(html("div", "cell", content(lane)), { width: laneWidths[index] }),
  );
  return placed(html("div", classes, ...cells), { width: grid.width, "padding-left": left });
}

function laneHead({ timeline }: Grid, lane: string): HTMLElement {
  const head = tinted(html("button", "lane", lane), timeline.laneIndex(lane));
  head.title = `Follow ${plain(lane)}`;
  head.dataset.lane = lane;
  return timeline.run.starving?.includes(lane) ? html("span", "", head, html("span", "starves", "starves")) : head;
}

function laneEnd({ timeline }: Grid, lane: string): HTMLElement | undefined {
  const { end, kind } = timeline.run;
  const process = end.find(({ process }) => process === lane);
  if (process === undefined) return undefined;
  const text = endText(process, kind === "deadlock");
  return html("span", `ending ${isStuck(process, kind) ? "stuck" : process.state}`, text);
}

/** Only the browser knows which lines wrap, so the captions are first laid out in `container`. */
export function measuredGrid(timeline: Timeline, range: RowRange, room: number, container: HTMLElement): Grid {
  const rough = new Grid(timeline, range, room);
  const captions = rough.rows.map((row) => caption(rough, row));
  const draft = container.appendChild(placed(html("div", "steps", ...captions), { width: rough.width }));
  const heights = captions.map(({ offsetHeight }) => offsetHeight);
  draft.remove();
  return new Grid(timeline, range, room, heights);
}

export class Sheet {
  readonly drawing: Drawing;
  readonly body: HTMLElement;
  readonly rows = new Map<number, HTMLElement>();
  /** The lanes' names, the body and, under the last stretch, how each lane ends. */
  readonly parts: HTMLElement[];

  constructor(readonly grid: Grid) {
    const { run, rowCount } = grid.timeline;
    this.drawing = draw(grid);
    this.body = placed(html("div", "steps", this.drawing.canvas), { width: grid.width, height: grid.height });
    for (const row of grid.rows) {
      const isStep = row < run.trace.length;
      const number = html("span", "number", isStep ? String(row + 1) : "");
      const element = placed(html("div", isStep ? "row step" : "row", number, caption(grid, row)), {
        ...grid.box(row),
      });
      element.title = grid
        .captions(row)
        .map(({ text }) => plain(text))
        .join("\n");
      if (isStep) element.dataset.step = String(row + 1);
      this.rows.set(row, this.body.appendChild(element));
    }
    const loopBox = grid.loopBox();
    const loop = `↻ ${loopText(run)}`;
    if (loopBox !== undefined) this.body.append(placed(html("div", "loop", html("span", "", loop)), { ...loopBox }));
    this.parts = [laneStrip(grid, "heads", (lane) => laneHead(grid, lane)), this.body];
    if (grid.range.end < rowCount) return;
    this.parts.push(laneStrip(grid, "ends", (lane) => laneEnd(grid, lane)));
    if (run.loop !== undefined && run.loop >= run.trace.length) this.parts.push(html("p", "stays", loop));
  }
}
