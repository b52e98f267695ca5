// The lines and marks of the sequence diagram.
import type { TraceStep } from "@allways/kernel";
import type { Flight } from "../../story/flights.ts";
import { movers } from "../../story/lanes.ts";
import { isFault, isNetworkStep, messageText } from "../../story/steps.ts";
import { plain } from "../../story/words.ts";
import { svg, tinted } from "./dom.ts";
import { type Grid, type Point, SWING } from "./grid.ts";

const DOT = 5;
/** From the last step of a process down to the bar that ends its lane. */
const END_BAR = 11;

export interface Drawing {
  readonly canvas: SVGElement;
  readonly lines: ReadonlyMap<Flight, SVGElement>;
  /** The rendezvous of each row that has one. */
  readonly meetings: ReadonlyMap<number, SVGElement>;
}

function dot({ x, y }: Point, classes: string, radius = DOT): SVGElement {
  return svg("circle", classes, { cx: x, cy: y, r: radius });
}

function glyph({ x, y }: Point, classes: string, path: string, degrees = 0): SVGElement {
  return svg("path", classes, { d: path, transform: `translate(${x} ${y}) rotate(${degrees})` });
}

function cross(at: Point, classes: string): SVGElement {
  return glyph(at, `cross ${classes}`, "M-6 -6L6 6M6 -6L-6 6");
}

/** Stops just short of the dot at `to`. */
function arrowhead(from: Point, to: Point): SVGElement {
  const degrees = (Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI;
  return glyph(to, "head", `M${-DOT} 0l-10 -4.5v9z`, degrees);
}

function flightLine(flight: Flight, grid: Grid): SVGElement {
  const { message, fate, order = "", original } = flight;
  const kinds = [fate, order, original === undefined ? "" : "duplicate", message.control ? "control" : ""];
  const group = tinted(svg("g", `message ${kinds.join(" ")}`, {}), grid.timeline.laneIndex(message.from));
  const [from, to] = grid.course(flight);
  const bend = { x: (from.x + to.x) / 2 + (message.from === message.to ? 2 * SWING : 0), y: (from.y + to.y) / 2 };
  const d = `M${from.x} ${from.y}Q${bend.x} ${bend.y} ${to.x} ${to.y}`;
  group.ariaLabel = plain(`${messageText(message)}: ${fate}`);
  group.append(svg("path", "grip", { d }), svg("path", "line", { d }));
  if (fate === "received") group.append(arrowhead(bend, to));
  else if (fate === "lost") group.append(cross(to, ""));
  else group.append(dot(to, "open", fate === "undelivered" ? DOT : 2));
  return group;
}

function rendezvousLine(from: Point, to: Point): SVGElement {
  const group = svg("g", "message rendezvous", {});
  const tip = to.x - Math.sign(to.x - from.x) * 14;
  group.append(svg("path", "line", { d: `M${from.x} ${from.y - 2}H${tip}M${from.x} ${from.y + 2}H${tip}` }));
  group.append(arrowhead(from, to));
  return group;
}

function lifelines(grid: Grid): SVGElement[] {
  const { timeline, range } = grid;
  const line = (lane: string, classes: string, top: number, bottom: number): SVGElement =>
    svg("path", classes, { d: `M${grid.x(lane)} ${top}V${bottom}` });
  const guides = timeline.lanes.map((lane) => line(lane, "guide", 0, grid.height));
  const lives = timeline.lives.flatMap(({ lane, from, to = Infinity, crashes }) => {
    if (from >= range.end || to < range.first) return [];
    const x = grid.x(lane);
    const top = grid.has(from) ? grid.y(from) : 0;
    const bottom = grid.has(to) ? grid.y(to) + (crashes ? 0 : END_BAR) : grid.height;
    const marks = [line(lane, "life", top, bottom)];
    if (grid.has(from)) marks.push(dot({ x, y: top }, "life", 2));
    if (grid.has(to) && !crashes) marks.push(glyph({ x, y: bottom }, "life", "M-7 0H7"));
    return marks.map((mark) => tinted(mark, timeline.laneIndex(lane)));
  });
  return [...guides, ...lives];
}

function stepMarks(step: TraceStep, row: number, grid: Grid): SVGElement[] {
  const at = (lane: string): Point => ({ x: grid.x(lane), y: grid.y(row) });
  const flight = grid.timeline.flights.byStep.get(row);
  if (isNetworkStep(step)) {
    if (step.kind === "loss") return flight === undefined ? [cross(at(step.process), "")] : [];
    const point = flight === undefined ? at(step.process) : grid.position(flight, row);
    return [step.kind === "arrival" ? dot(point, "open", 3) : glyph(point, "fault", "M0 -6L6 0L0 6L-6 0z")];
  }
  if (step.kind === "crash") return [cross(at(step.process), "crash")];
  if (isFault(step)) return [glyph(at(step.process), "fault", "M0 -9L9 0L0 9L-9 0z")];
  if (step.kind === "timeout")
    return [dot(at(step.process), "timeout", 8), glyph(at(step.process), "hands", "M0 -5V0L3 2")];
  const lanes = [...movers(step), ...(step.partner === undefined ? [] : [step.partner.process])];
  const fails = step.events.some(({ kind }) => kind === "error");
  const dots = lanes.map((lane) => tinted(dot(at(lane), fails ? "dot error" : "dot"), grid.timeline.laneIndex(lane)));
  const xs = movers(step).map((lane) => grid.x(lane));
  const together = svg("path", "together", { d: `M${Math.min(...xs)} ${grid.y(row)}H${Math.max(...xs)}` });
  return xs.length > 1 ? [together, ...dots] : dots;
}

export function draw(grid: Grid): Drawing {
  const { timeline } = grid;
  const canvas = svg("svg", "canvas", { width: grid.width, height: grid.height });
  for (const line of lifelines(grid)) canvas.append(line);
  const flights = timeline.flightsIn(grid.range.first, grid.range.end);
  const lines = new Map(flights.map((flight) => [flight, canvas.appendChild(flightLine(flight, grid))]));
  const meetings = new Map<number, SVGElement>();
  for (const row of grid.rows) {
    const step = timeline.run.trace[row];
    if (step?.partner !== undefined) {
      const [from, to] = [step.process, step.partner.process].map((lane) => ({ x: grid.x(lane), y: grid.y(row) }));
      meetings.set(row, canvas.appendChild(rendezvousLine(from, to)));
    }
    if (step !== undefined) canvas.append(...stepMarks(step, row, grid));
  }
  return { canvas, lines, meetings };
}
