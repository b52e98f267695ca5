import type { Flight } from "../../story/flights.ts";
import { GUTTER } from "./columns.ts";
import { html, placed, reveal } from "./dom.ts";
import { concerns, type Followed, flightSummary, followBar, type Navigator } from "./following.ts";
import { legend } from "./legend.ts";
import { anchorOf, measuredGrid, NARROWEST_CAPTION, Sheet } from "./sheet.ts";
import type { Timeline } from "./timeline.ts";

const MARGIN = 70;
/** How many rows exist as elements at a time. */
const MOST_ROWS = 240;
/** Scrolling to within so many pixels of the last row that exists brings in more. */
const NEAR_EDGE = 400;
const TOOLTIP_GAP = 14;

/** The sequence diagram. It draws the rows around those in view, and again when its width changes. */
export class Diagram {
  private readonly scroller = html("div", "scroller");
  private readonly bar = html("div", "");
  private readonly tooltip = html("div", "tooltip");
  private readonly footer = html("div", "");
  readonly element = html("section", "diagram", this.scroller, this.bar, this.footer, this.tooltip);
  private readonly future = html("div", "future");
  private timeline?: Timeline;
  private sheet?: Sheet;
  private step = 0;
  private followed?: Followed;

  constructor(private readonly navigator: Navigator) {
    const { scroller, tooltip } = this;
    this.element.ariaLabel = "Sequence diagram";
    Object.assign(tooltip, { role: "tooltip", hidden: true });
    let drawnFor = -1;
    new ResizeObserver(() => {
      if (drawnFor === scroller.clientWidth) return;
      drawnFor = scroller.clientWidth;
      this.sheet = undefined;
      if (this.timeline) this.show(this.timeline, this.step, this.followed);
    }).observe(scroller);
    scroller.addEventListener("scroll", () => this.keepUpWithScrolling(), { passive: true });
    scroller.addEventListener("click", ({ target }) => this.click(target as Element));
    scroller.addEventListener("pointermove", (event) => this.hover(event));
    scroller.addEventListener("pointerleave", () => Object.assign(tooltip, { hidden: true }));
  }

  /** Steps count from 1, and 0 is the start. */
  show(timeline: Timeline, step: number, followed: Followed | undefined): void {
    if (timeline !== this.timeline) this.sheet = undefined;
    this.timeline = timeline;
    this.step = step;
    this.follow(followed);
    if (this.scroller.clientWidth === 0) return;
    const row = Math.max(0, step - 1);
    const sheet = this.sheet?.grid.has(row) ? this.sheet : this.drawAround(timeline, row);
    if (step === 0) this.scroller.scrollTo(0, 0);
    else this.bringIntoView(sheet, row);
  }

  /** Leaves the view where it is. */
  follow(followed: Followed | undefined): void {
    const { timeline, step, navigator, sheet } = this;
    this.followed = followed;
    this.bar.replaceChildren(...(followed && timeline ? [followBar(timeline, followed, step, navigator)] : []));
    if (sheet) this.mark(sheet);
  }

  private drawAround(timeline: Timeline, row: number): Sheet {
    const { scroller } = this;
    const first = Math.max(0, Math.min(row - MOST_ROWS / 2, timeline.rowCount - MOST_ROWS));
    const range = { first, end: Math.min(timeline.rowCount, first + MOST_ROWS) };
    const sheet = new Sheet(measuredGrid(timeline, range, scroller.clientWidth, scroller));
    sheet.body.append(this.future);
    scroller.replaceChildren(...sheet.parts);
    this.footer.replaceChildren(legend(sheet.body));
    this.sheet = sheet;
    this.mark(sheet);
    return sheet;
  }

  /** Redraws around the top row in view, which stays where it is. */
  private keepUpWithScrolling(): void {
    if (this.sheet === undefined) return;
    const { scrollTop, scrollHeight, clientHeight } = this.scroller;
    const { grid } = this.sheet;
    const { range, timeline } = grid;
    const needsEarlier = scrollTop < NEAR_EDGE && range.first > 0;
    const needsLater = scrollHeight - scrollTop - clientHeight < NEAR_EDGE && range.end < timeline.rowCount;
    if (needsEarlier === needsLater) return;
    const row = grid.rows.find((row) => grid.y(row) >= scrollTop) ?? range.end - 1;
    const sheet = this.drawAround(timeline, row);
    this.scroller.scrollTop = scrollTop + sheet.grid.y(row) - grid.y(row);
  }

  /** Marks the current step, what is yet to come and what is followed. */
  private mark({ grid, rows, drawing }: Sheet): void {
    const { step, followed, scroller } = this;
    const { timeline } = grid;
    const lane = followed && "lane" in followed ? followed.lane : undefined;
    for (const [row, element] of rows) {
      element.classList.toggle("current", row === step - 1);
      element.classList.toggle("aside", followed !== undefined && !concerns(timeline, followed, row));
    }
    for (const [row, line] of drawing.meetings) {
      line.classList.toggle("current", row === step - 1);
      line.classList.toggle("aside", followed !== undefined && !concerns(timeline, followed, row));
    }
    const touched = step === 0 ? undefined : timeline.flightAt(step - 1);
    for (const [flight, line] of drawing.lines) {
      const { from, to } = flight.message;
      const isFollowed = followed && ("flight" in followed ? followed.flight === flight : lane === from || lane === to);
      line.classList.toggle("current", flight === touched || flight.start === step - 1);
      line.classList.toggle("aside", isFollowed === false);
    }
    for (const head of scroller.querySelectorAll<HTMLElement>(".lane")) {
      head.ariaPressed = String(head.dataset.lane === lane);
    }
    const isLast = step === timeline.run.trace.length;
    this.future.hidden = followed !== undefined;
    scroller.classList.toggle("unfinished", !isLast);
    placed(this.future, { top: isLast ? grid.height : Math.max(0, Math.min(grid.height, grid.box(step).top)) });
  }

  private bringIntoView({ grid, rows }: Sheet, row: number): void {
    const { scroller } = this;
    const isLast = row === grid.timeline.run.trace.length - 1;
    if (isLast) scroller.scrollTop = scroller.scrollHeight;
    const margin = Math.min(isLast ? MARGIN / 2 : MARGIN, scroller.clientHeight / 8);
    reveal(scroller, rows.get(row) as HTMLElement, margin, (scroller.firstChild as HTMLElement).offsetHeight);
    const { left, right } = anchorOf(grid, row);
    const { scrollLeft, clientWidth } = scroller;
    if (left < scrollLeft + GUTTER + NARROWEST_CAPTION || right > scrollLeft + clientWidth - NARROWEST_CAPTION) {
      scroller.scrollLeft = Math.max((left + right - clientWidth) / 2, right + NARROWEST_CAPTION - clientWidth);
    }
  }

  private flightUnder(target: Element): Flight | undefined {
    const line = target.closest(".message");
    return line ? [...(this.sheet?.drawing.lines ?? [])].find(([, own]) => own === line)?.[0] : undefined;
  }

  private click(target: Element): void {
    const flight = this.flightUnder(target);
    const head = target.closest<HTMLElement>(".lane");
    const step = target.closest<HTMLElement>(".row")?.dataset.step;
    if (flight) this.navigator.follow({ flight });
    else if (head) this.navigator.follow(head.ariaPressed === "true" ? undefined : { lane: head.dataset.lane ?? "" });
    else if (step) this.navigator.goTo(Number(step));
  }

  private hover({ target, clientX, clientY }: PointerEvent): void {
    const { tooltip } = this;
    const flight = this.flightUnder(target as Element);
    tooltip.hidden = flight === undefined;
    if (flight === undefined) return;
    tooltip.replaceChildren(html("div", "", ...flightSummary(flight)));
    const left = Math.max(0, Math.min(clientX + TOOLTIP_GAP, innerWidth - tooltip.offsetWidth));
    placed(tooltip, { left, top: clientY + TOOLTIP_GAP });
  }
}
