import type { Located } from "@allways/kernel";
import { type Flight, type Flights, flightsOf } from "../../story/flights.ts";
import { lanesOf, participants } from "../../story/lanes.ts";
import { Rows } from "../../story/rows.ts";
import type { Run } from "../../story/run.ts";
import { RunState } from "../../story/states.ts";
import { isNetworkStep } from "../../story/steps.ts";
import { groupBy } from "../../story/words.ts";

/** The rows in which a lane's process exists. One that is there from the start has `from` -1. */
export interface Life {
  readonly lane: string;
  readonly from: number;
  to?: number;
  crashes?: boolean;
}

/** Characters of changes to a row of the story. */
const STORY_ROOM = 60;
/** A state is kept after every so many steps, so that any other is quickly rebuilt. */
const STEPS_PER_CHECKPOINT = 500;
/** Of the messages that only pass through a stretch of the diagram, at most so many are drawn. */
const MOST_PASSING = 100;

function livesOf({ trace }: Run, lanes: readonly string[]): Life[] {
  const lives: Life[] = lanes.slice(0, 1).map((lane) => ({ lane, from: -1 }));
  const living = new Map(lives.map((life) => [life.lane, life]));
  const isLane = new Set(lanes);
  trace.forEach((step, row) => {
    if (isNetworkStep(step)) return;
    for (const lane of [...participants(step), ...step.stops.map(({ process }) => process)]) {
      if (isLane.has(lane) && !living.has(lane)) living.set(lane, lives[lives.push({ lane, from: row }) - 1]);
    }
    const crashes = step.kind === "crash";
    for (const { process } of crashes ? [step] : step.stops.filter(({ finished }) => finished)) {
      Object.assign(living.get(process) ?? {}, { to: row, crashes });
      living.delete(process);
    }
  });
  return lives;
}

/** A run, indexed for drawing. It has a row for each step, from 0, and then one for each undelivered message. */
export class Timeline {
  readonly lanes: readonly string[];
  readonly lives: readonly Life[];
  readonly flights: Flights;
  readonly undelivered: readonly Flight[];
  readonly rowCount: number;
  readonly story: Rows;
  private readonly laneIndexes: ReadonlyMap<string, number>;
  private readonly undeliveredRows: ReadonlyMap<Flight, number>;
  private readonly startingIn: ReadonlyMap<number, readonly Flight[]>;
  private readonly checkpoints = [new RunState()];

  constructor(readonly run: Run) {
    this.lanes = lanesOf(run);
    this.laneIndexes = new Map(this.lanes.map((lane, index) => [lane, index]));
    this.lives = livesOf(run, this.lanes);
    this.flights = flightsOf(run);
    this.undelivered = this.flights.all.filter(({ fate, message }) => fate === "undelivered" && !message.control);
    this.undeliveredRows = new Map(this.undelivered.map((flight, index) => [flight, run.trace.length + index]));
    this.startingIn = groupBy(this.flights.all, ({ start }) => start);
    this.rowCount = run.trace.length + this.undelivered.length;
    this.story = new Rows(run, STORY_ROOM);
  }

  laneIndex(lane: string): number {
    return this.laneIndexes.get(lane) ?? 0;
  }

  /** The message that a row takes, loses or otherwise acts on. */
  flightAt(row: number): Flight | undefined {
    return this.flights.byStep.get(row) ?? this.undelivered[row - this.run.trace.length];
  }

  sentIn(row: number): readonly Flight[] {
    return this.startingIn.get(row) ?? [];
  }

  /** The row in which a message's line ends. */
  lastRow(flight: Flight): number {
    return flight.end ?? this.undeliveredRows.get(flight) ?? flight.start;
  }

  /** The messages to draw in the rows from `first` up to `end`. */
  flightsIn(first: number, end: number): Flight[] {
    const touched = new Set(Array.from({ length: end - first }, (_, index) => this.flightAt(first + index)));
    let passing = 0;
    return this.flights.all.filter((flight) => {
      if (flight.start >= end || this.lastRow(flight) < first) return false;
      if (flight.message.control && flight.fate !== "received") return false;
      return flight.start >= first || touched.has(flight) || ++passing <= MOST_PASSING;
    });
  }

  takesPart(lane: string, row: number): boolean {
    const step = this.run.trace[row];
    return step !== undefined && participants(step).includes(lane);
  }

  /** The lines that a step's story names, with the one to mark last. For the network's, where the message was sent. */
  placesOf(row: number): Located[] {
    const step = this.run.trace[row];
    if (isNetworkStep(step)) {
      const flight = this.flightAt(row);
      const sends = flight === undefined ? [] : this.run.trace[(flight.original ?? flight).start].events;
      return sends.filter(({ message, line }) => message?.id === step.message?.id && line !== undefined);
    }
    const named = this.story.ofStep(row).filter(({ at }) => at?.line !== undefined);
    // Where it stops is marked only if the step does nothing else.
    const stops = named.filter(({ isStop }) => isStop);
    const acts = named.filter(({ isStop }) => !isStop);
    const isIdle = step.events.length + step.changes.length === 0 && step.kind === "step";
    const places = (isIdle ? [...acts, ...stops] : [...stops, ...acts]).map(({ at }) => at as Located);
    return places.length === 0 && step.line !== undefined ? [step] : places;
  }

  /** The state after so many steps. */
  stateAfter(steps: number): RunState {
    const { checkpoints } = this;
    const nearest = Math.min(checkpoints.length - 1, Math.floor(steps / STEPS_PER_CHECKPOINT));
    const state = checkpoints[nearest].copy();
    for (let taken = nearest * STEPS_PER_CHECKPOINT; taken < steps; ) {
      state.apply(this.run.trace[taken++]);
      if (taken === checkpoints.length * STEPS_PER_CHECKPOINT) checkpoints.push(state.copy());
    }
    return state;
  }
}
