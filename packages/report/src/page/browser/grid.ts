import type { Violation } from "@allways/engine";
import { type Flight, type Flights, flightsOf } from "../../story/flights.ts";
import { type Caption, captionsOf } from "./captions.ts";
import { Columns } from "./columns.ts";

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
/** How far a message to oneself swings out. */
export const SWING = 40;

/** Where everything is in the diagram. There is a row for each step, then one for each undelivered message. */
export class Grid {
  readonly flights: Flights;
  readonly undelivered: readonly Flight[];
  readonly captions: readonly (readonly Caption[])[];
  readonly columns: Columns;
  readonly width: number;
  readonly height: number;
  private readonly rows: { top: number; height: number }[] = [];
  private readonly laneIndexes: ReadonlyMap<string, number>;

  /** Until the captions' heights are measured, none is taken to wrap. */
  constructor(
    readonly violation: Violation,
    readonly lanes: readonly string[],
    room: number,
    captionHeights: readonly number[] = [],
  ) {
    this.laneIndexes = new Map(lanes.map((lane, index) => [lane, index]));
    this.flights = flightsOf(violation);
    this.undelivered = this.flights.all.filter(({ fate, message }) => fate === "undelivered" && !message.control);
    this.captions = [
      ...violation.trace.map(captionsOf),
      ...this.undelivered.map(({ message }): Caption[] => [
        { text: `${message.text} is still on its way`, style: "faint" },
      ]),
    ];
    this.columns = new Columns(lanes, room);
    this.width = this.columns.width;
    let top = TOP;
    this.captions.forEach((lines, row) => {
      if (row === violation.loop && row < violation.trace.length) top += LOOP_TITLE;
      const height = (captionHeights[row] ?? lines.length * LINE_HEIGHT) + ROW_PADDING;
      this.rows.push({ top, height });
      top += height;
    });
    this.height = top + TOP;
  }

  laneIndex(lane: string): number {
    return this.laneIndexes.get(lane) ?? 0;
  }

  x(lane: string): number {
    return this.columns.centres[this.laneIndex(lane)];
  }

  y(row: number): number {
    return this.rows[row].top + this.rows[row].height / 2;
  }

  box(row: number): { readonly top: number; readonly height: number } {
    return this.rows[row];
  }

  /** The box round the steps that repeat, with its title. */
  loopBox(): { readonly top: number; readonly height: number } | undefined {
    const { loop, trace } = this.violation;
    if (loop === undefined || loop >= trace.length) return undefined;
    const top = this.rows[loop].top - LOOP_TITLE + 2;
    const last = this.rows[trace.length - 1];
    return { top, height: last.top + last.height + 2 - top };
  }

  /** Where a message's line begins and ends. */
  course(flight: Flight): readonly [Point, Point] {
    const { message, original, start, end, fate } = flight;
    const origin = this.x(message.from);
    const from = original === undefined ? { x: origin, y: this.y(start) } : this.position(original, start);
    const goal = this.x(message.to) + (message.from === message.to && fate !== "received" ? SWING : 0);
    if (fate === "discarded") return [from, { x: from.x + Math.sign(goal - from.x) * SWING, y: from.y + LINE_HEIGHT }];
    const laneWidth = this.columns.laneWidths[this.laneIndex(message.to)];
    const shortfall = Math.min(Math.abs(goal - from.x), laneWidth) * (1 - SHORT_OF_RECEIVER);
    const x = fate === "received" ? goal : goal - Math.sign(goal - from.x) * shortfall;
    return [from, { x, y: this.y(end ?? this.violation.trace.length + Math.max(0, this.undelivered.indexOf(flight))) }];
  }

  /** Where a message is as it passes a row. */
  position(flight: Flight, row: number): Point {
    const [from, to] = this.course(flight);
    const y = this.y(row);
    return { x: from.x + (to.x - from.x) * Math.min(1, (y - from.y) / (to.y - from.y || 1)), y };
  }
}
