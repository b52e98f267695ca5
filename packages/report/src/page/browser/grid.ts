import type { Flight } from "../../story/flights.ts";
import { type Caption, captionsOf } from "./captions.ts";
import { Columns } from "./columns.ts";
import type { Timeline } from "./timeline.ts";

export interface Point {
  readonly x: number;
  readonly y: number;
}

const LINE_HEIGHT = 16;
const ROW_PADDING = 14;
const TOP = 8;
/** Above the first step of a loop, for its title. */
const LOOP_TITLE = 26;
/** How far towards its receiver a message gets if it is never taken. */
const SHORT_OF_RECEIVER = 0.72;
const FARTHEST_ROW = 200;
/** How far a message to oneself swings out. */
export const SWING = 40;

/** The rows from `first` up to `end`. */
export interface RowRange {
  readonly first: number;
  readonly end: number;
}

export interface Box {
  readonly top: number;
  readonly height: number;
}

/** Where everything is in one stretch of the diagram. A long run is drawn a stretch at a time. */
export class Grid {
  readonly columns: Columns;
  readonly width: number;
  readonly height: number;
  readonly rows: readonly number[];
  private readonly boxes: Box[] = [];

  /** Until the captions' heights are measured, none is taken to wrap. */
  constructor(
    readonly timeline: Timeline,
    readonly range: RowRange,
    room: number,
    captionHeights: readonly number[] = [],
  ) {
    const { loop, trace } = timeline.run;
    this.columns = new Columns(timeline.lanes, room);
    this.width = this.columns.width;
    this.rows = Array.from({ length: range.end - range.first }, (_, index) => range.first + index);
    let top = TOP;
    for (const [index, row] of this.rows.entries()) {
      if (row === loop && row < trace.length) top += LOOP_TITLE;
      const height = (captionHeights[index] ?? LINE_HEIGHT) + ROW_PADDING;
      this.boxes.push({ top, height });
      top += height;
    }
    this.height = top + TOP;
  }

  has(row: number): boolean {
    return this.range.first <= row && row < this.range.end;
  }

  captions(row: number): readonly Caption[] {
    const { run, undelivered } = this.timeline;
    if (row < run.trace.length) return captionsOf(run.trace[row]);
    return [{ text: `${undelivered[row - run.trace.length].message.text} is still on its way`, style: "faint" }];
  }

  x(lane: string): number {
    return this.columns.centres[this.timeline.laneIndex(lane)];
  }

  y(row: number): number {
    const { top, height } = this.box(row);
    return top + height / 2;
  }

  /** A row outside the stretch is taken to be of the least height, so that a line to it has a likely slope. */
  box(row: number): Box {
    const { first, end } = this.range;
    if (this.has(row)) return this.boxes[row - first];
    const height = LINE_HEIGHT + ROW_PADDING;
    const rowsAway = Math.min(FARTHEST_ROW, row < first ? first - row : row - end);
    return { top: row < first ? -rowsAway * height : this.height + rowsAway * height, height };
  }

  /** The box round the steps that repeat, with its title. */
  loopBox(): Box | undefined {
    const { loop, trace } = this.timeline.run;
    if (loop === undefined || loop >= trace.length || loop >= this.range.end) return undefined;
    const top = this.has(loop) ? this.box(loop).top - LOOP_TITLE + 2 : 0;
    const last = this.box(trace.length - 1);
    return { top, height: Math.max(0, Math.min(this.height, last.top + last.height + 2) - top) };
  }

  /** Where a message's line begins and ends. */
  course(flight: Flight): readonly [Point, Point] {
    const { message, original, start, fate } = flight;
    const origin = this.x(message.from);
    const from = original === undefined ? { x: origin, y: this.y(start) } : this.position(original, start);
    const goal = this.x(message.to) + (message.from === message.to && fate !== "received" ? SWING : 0);
    if (fate === "discarded") return [from, { x: from.x + Math.sign(goal - from.x) * SWING, y: from.y + LINE_HEIGHT }];
    const laneWidth = this.columns.laneWidths[this.timeline.laneIndex(message.to)];
    const shortfall = Math.min(Math.abs(goal - from.x), laneWidth) * (1 - SHORT_OF_RECEIVER);
    const x = fate === "received" ? goal : goal - Math.sign(goal - from.x) * shortfall;
    return [from, { x, y: this.y(this.timeline.lastRow(flight)) }];
  }

  /** Where a message is as it passes a row. */
  position(flight: Flight, row: number): Point {
    const [from, to] = this.course(flight);
    const y = this.y(row);
    return { x: from.x + (to.x - from.x) * Math.min(1, (y - from.y) / (to.y - from.y || 1)), y };
  }
}
