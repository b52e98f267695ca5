import type { Violation } from "@allways/engine";
import { movers } from "../../story/lanes.ts";
import { endText, isNetworkStep, loopText } from "../../story/steps.ts";
import { plain } from "../../story/words.ts";
import { GUTTER } from "./columns.ts";
import { html, placed, reveal, tinted } from "./dom.ts";
import { type Drawing, draw } from "./drawing.ts";
import { Grid } from "./grid.ts";
import { legend } from "./legend.ts";

const CAPTION_GAP = 14;
const WIDEST_CAPTION = 420;
/** A caption moves to its other side rather than be cut shorter than this. */
const NARROWEST_CAPTION = 140;
const MARGIN = 70;

/** The span of a row's marks, and the side of it that its lines leave clearer. */
function anchorOf(grid: Grid, row: number): { left: number; right: number; side: "left" | "right" } {
  const step = grid.violation.trace.at(row);
  const flight =
    step === undefined ? grid.undelivered[row - grid.violation.trace.length] : grid.flights.byStep.get(row);
  if (flight !== undefined && (step === undefined || isNetworkStep(step))) {
    const { x } = grid.position(flight, row);
    const { from, to } = flight.message;
    if (step?.kind !== "reorder" && step?.kind !== "duplicate") {
      return { left: x, right: x, side: grid.x(to) < grid.x(from) ? "left" : "right" };
    }
    // Clear of the lines that cross here.
    return { left: Math.min(x, grid.x(to)), right: Math.max(x, grid.x(to)), side: grid.x(to) < x ? "left" : "right" };
  }
  const lanes = step === undefined ? [] : [...movers(step), ...(step.partner ? [step.partner.process] : [])];
  const xs = lanes.map((lane) => grid.x(lane));
  const [left, right] = [Math.min(...xs), Math.max(...xs)];
  const sent = step?.events.flatMap(({ message }) => (message && !message.control ? message.to : [])) ?? [];
  const peers = flight === undefined || flight.message.control ? sent : [...sent, flight.message.from];
  const pull = peers.reduce((sum, peer) => sum + Math.sign(grid.x(peer) - right), 0);
  return { left, right, side: pull > 0 ? "left" : "right" };
}

function caption(grid: Grid, row: number): HTMLElement {
  const lines = grid.captions[row];
  const { left, right, side } = anchorOf(grid, row);
  const room = { left: left - GUTTER - CAPTION_GAP, right: grid.width - right - CAPTION_GAP - 4 };
  const other = side === "left" ? "right" : "left";
  const chosen = room[side] < NARROWEST_CAPTION && room[other] > room[side] ? other : side;
  const element = html("div", `caption ${chosen}`, ...lines.map(({ text, style }) => html("div", style, text)));
  element.title = lines.map(({ text }) => plain(text)).join("\n");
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
  const cells = grid.lanes.map((lane, index) =>
    placed(html("div", "cell", content(lane)), { width: laneWidths[index] }),
  );
  return placed(html("div", classes, ...cells), { width: grid.width, "padding-left": left });
}

function laneHead(grid: Grid, lane: string): HTMLElement {
  const head = tinted(html("span", "lane", lane), grid.laneIndex(lane));
  head.title = plain(lane);
  return head;
}

function laneEnd({ end, kind }: Violation, lane: string): HTMLElement | undefined {
  const process = end.find(({ process }) => process === lane);
  if (process === undefined) return undefined;
  const text = endText(process);
  return html("span", `ending ${process.state === "blocked" && kind === "deadlock" ? "stuck" : process.state}`, text);
}

/** The sequence diagram. It draws itself again when its width changes. */
export class Diagram {
  private readonly scroller = html("div", "scroller");
  readonly element = html("section", "diagram", this.scroller);
  private readonly future = html("div", "future");
  private grid?: Grid;
  private drawing?: Drawing;
  private rows: HTMLElement[] = [];
  private current = 0;

  constructor(
    private readonly violation: Violation,
    lanes: readonly string[],
    private readonly goTo: (step: number) => void,
  ) {
    this.element.ariaLabel = "Sequence diagram";
    let drawnFor = -1;
    new ResizeObserver(() => {
      if (drawnFor === this.scroller.clientWidth) return;
      drawnFor = this.scroller.clientWidth;
      const heights = this.measureCaptions(new Grid(violation, lanes, drawnFor));
      this.render(new Grid(violation, lanes, drawnFor, heights));
      this.show(this.current);
    }).observe(this.scroller);
  }

  /** Steps count from 1, and 0 is the start. */
  show(step: number): void {
    this.current = step;
    const { grid, scroller } = this;
    if (grid === undefined) return;
    for (const marked of scroller.querySelectorAll(".current")) marked.classList.remove("current");
    for (const line of this.drawing?.messagesOf.get(step - 1) ?? []) line.classList.add("current");
    const isLast = step === this.violation.trace.length;
    scroller.classList.toggle("unfinished", !isLast);
    placed(this.future, { top: isLast ? grid.height : grid.box(step).top });
    if (step === 0) scroller.scrollTo(0, 0);
    else this.focusOn(step, grid);
  }

  private focusOn(step: number, grid: Grid): void {
    const { scroller } = this;
    const isLast = step === this.violation.trace.length;
    const row = this.rows[step - 1];
    row.classList.add("current");
    if (isLast) scroller.scrollTop = scroller.scrollHeight;
    reveal(scroller, row, isLast ? MARGIN / 2 : MARGIN);
    const { left, right } = anchorOf(grid, step - 1);
    const { scrollLeft, clientWidth } = scroller;
    if (left < scrollLeft + GUTTER + NARROWEST_CAPTION || right > scrollLeft + clientWidth - NARROWEST_CAPTION) {
      scroller.scrollLeft = Math.max((left + right - clientWidth) / 2, right + NARROWEST_CAPTION - clientWidth);
    }
  }

  /** Only the browser knows which lines wrap. */
  private measureCaptions(grid: Grid): number[] {
    const captions = grid.captions.map((_, row) => caption(grid, row));
    const draft = this.scroller.appendChild(placed(html("div", "steps"), { width: grid.width }));
    for (const element of captions) draft.append(element);
    const heights = captions.map(({ offsetHeight }) => offsetHeight);
    draft.remove();
    return heights;
  }

  private render(grid: Grid): void {
    const { violation } = this;
    this.grid = grid;
    this.drawing = draw(grid);
    const body = placed(html("div", "steps", this.drawing.canvas), { width: grid.width, height: grid.height });
    this.rows = grid.captions.map((_, index) => {
      const isStep = index < violation.trace.length;
      const number = html("span", "number", isStep ? String(index + 1) : "");
      const row = placed(html("div", isStep ? "row step" : "row", number, caption(grid, index)), grid.box(index));
      if (isStep) row.addEventListener("click", () => this.goTo(index + 1));
      return body.appendChild(row);
    });
    const loopBox = grid.loopBox();
    const loop = loopText(violation);
    if (loopBox !== undefined) body.append(placed(html("div", "loop", html("span", "", `↻ ${loop}`)), loopBox));
    body.append(this.future);
    this.scroller.replaceChildren(
      laneStrip(grid, "heads", (lane) => laneHead(grid, lane)),
      body,
      laneStrip(grid, "ends", (lane) => laneEnd(violation, lane)),
    );
    if (loop !== undefined && loopBox === undefined) this.scroller.append(html("p", "stays", `↻ ${loop}`));
    this.element.querySelector(".legend")?.remove();
    this.element.append(legend(body));
  }
}
