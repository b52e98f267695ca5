// The lines and marks of the sequence diagram.
import type { TraceStep } from "@allways/kernel";
import type { Flight } from "../../story/flights.ts";
import { movers } from "../../story/lanes.ts";
import { isNetworkStep } from "../../story/steps.ts";
import { plain } from "../../story/words.ts";
import { svg, tinted } from "./dom.ts";
import { type Grid, type Point, SWING } from "./grid.ts";

const DOT = 5;

export interface Drawing {
  readonly canvas: SVGElement;
  /** For each step, the messages that it sends, takes or touches. */
  readonly messagesOf: ReadonlyMap<number, readonly SVGElement[]>;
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
  const group = tinted(svg("g", `message ${kinds.join(" ")}`, {}), grid.laneIndex(message.from));
  const [from, to] = grid.course(flight);
  const bend = { x: (from.x + to.x) / 2 + (message.from === message.to ? 2 * SWING : 0), y: (from.y + to.y) / 2 };
  const title = svg("title", "", {});
  title.textContent = plain(`${message.text} from ${message.from} to ${message.to}: ${fate}`);
  group.append(title, svg("path", "line", { d: `M${from.x} ${from.y}Q${bend.x} ${bend.y} ${to.x} ${to.y}` }));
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

/** A lane is solid from its process's first mention until it finishes or crashes. */
function lifelines(grid: Grid): SVGElement[] {
  const lines: SVGElement[] = [];
  const since = new Map<string, number>(grid.lanes.slice(0, 1).map((lane) => [lane, 0]));
  const draw = (lane: string, classes: string, top: number, bottom: number): void => {
    lines.push(tinted(svg("path", classes, { d: `M${grid.x(lane)} ${top}V${bottom}` }), grid.laneIndex(lane)));
  };
  for (const lane of grid.lanes) draw(lane, "guide", 0, grid.height);
  grid.violation.trace.forEach((step, row) => {
    if (isNetworkStep(step)) return;
    const y = grid.y(row);
    const present = [...movers(step), ...step.stops.map(({ process }) => process), step.partner?.process ?? []].flat();
    for (const lane of present.filter((lane) => grid.lanes.includes(lane) && !since.has(lane))) {
      since.set(lane, y);
      lines.push(tinted(dot({ x: grid.x(lane), y }, "life", 2), grid.laneIndex(lane)));
    }
    const ended = step.stops.filter(({ finished }) => finished).map(({ process }) => process);
    for (const lane of step.kind === "crash" ? [step.process] : ended) {
      const top = since.get(lane);
      if (top === undefined) continue;
      since.delete(lane);
      draw(lane, "life", top, step.kind === "crash" ? y : y + 11);
      const cap = glyph({ x: grid.x(lane), y: y + 11 }, "life", "M-7 0H7");
      if (step.kind !== "crash") lines.push(tinted(cap, grid.laneIndex(lane)));
    }
  });
  for (const [lane, top] of since) draw(lane, "life", top, grid.height);
  return lines;
}

function stepMarks(step: TraceStep, row: number, grid: Grid): SVGElement[] {
  const at = (lane: string): Point => ({ x: grid.x(lane), y: grid.y(row) });
  const flight = grid.flights.byStep.get(row);
  if (isNetworkStep(step)) {
    if (step.kind === "loss") return flight === undefined ? [cross(at(step.process), "")] : [];
    const point = flight === undefined ? at(step.process) : grid.position(flight, row);
    return [step.kind === "arrival" ? dot(point, "open", 3) : glyph(point, "fault", "M0 -6L6 0L0 6L-6 0z")];
  }
  if (step.kind === "crash") return [cross(at(step.process), "crash")];
  if (step.kind === "timeout")
    return [dot(at(step.process), "timeout", 8), glyph(at(step.process), "hands", "M0 -5V0L3 2")];
  const lanes = [...movers(step), ...(step.partner === undefined ? [] : [step.partner.process])];
  const fails = step.events.some(({ kind }) => kind === "error");
  const dots = lanes.map((lane) => tinted(dot(at(lane), fails ? "dot error" : "dot"), grid.laneIndex(lane)));
  const xs = movers(step).map((lane) => grid.x(lane));
  const together = svg("path", "together", { d: `M${Math.min(...xs)} ${grid.y(row)}H${Math.max(...xs)}` });
  return xs.length > 1 ? [together, ...dots] : dots;
}

export function draw(grid: Grid): Drawing {
  const canvas = svg("svg", "canvas", { width: grid.width, height: grid.height });
  const messagesOf = new Map<number, SVGElement[]>();
  const belongs = (row: number, line: SVGElement): void => {
    messagesOf.set(row, [...(messagesOf.get(row) ?? []), line]);
  };
  for (const line of lifelines(grid)) canvas.append(line);
  const lines = new Map<Flight, SVGElement>();
  for (const flight of grid.flights.all) {
    if (flight.message.control && flight.fate !== "received") continue;
    const line = canvas.appendChild(flightLine(flight, grid));
    lines.set(flight, line);
    belongs(flight.start, line);
  }
  for (const [row, flight] of grid.flights.byStep) {
    const line = lines.get(flight);
    if (line !== undefined) belongs(row, line);
  }
  grid.violation.trace.forEach((step, row) => {
    if (step.partner !== undefined) {
      const [from, to] = [step.process, step.partner.process].map((lane) => ({ x: grid.x(lane), y: grid.y(row) }));
      belongs(row, canvas.appendChild(rendezvousLine(from, to)));
    }
    canvas.append(...stepMarks(step, row, grid));
  });
  return { canvas, messagesOf };
}
