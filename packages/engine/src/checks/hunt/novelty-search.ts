import { type Features, Field, type Model, type State, scramble } from "@allways/kernel/model";
import type { Subject } from "../../driver.ts";
import type { Run } from "../../explore/paths.ts";
import { Random, RandomWalker } from "../../explore/random-walk.ts";
import { now } from "../../host.ts";
import { indexesOf } from "../properties.ts";
import { SafetyVisitor } from "../safety/visitor.ts";
import { SwarmWeights } from "./swarm-weights.ts";

const WALK_STEPS = 20;
const TOURNAMENT = 8;
/** The archives are emptied after this many steps with no new cell, or when they have this many cells. */
const STALE_STEPS = 5000;
const MOST_CELLS = 300_000;

/** A run, as a list that shares its beginning with others. */
interface SharedRun {
  readonly before: SharedRun | undefined;
  readonly index: number;
  readonly length: number;
}

/** One state for all those with the same key. */
interface Cell {
  state: State;
  way: SharedRun | undefined;
  visits: number;
  /** The last walk that came by. */
  walk: number;
}

class Archive {
  readonly cells: Cell[] = [];
  readonly byKey: Map<number, Cell> = new Map();
}

export interface HuntProgress {
  readonly steps: number;
  readonly depth: number;
  /** A run whose last state breaks a property. */
  readonly found: Run | undefined;
}

/**
 * Looks for a deep bug by novelty search, after Go-Explore (Ecoffet, Huizinga, Lehman, Stanley and Clune, "First return,
 * then explore", 2021). States are filed under coarse keys. Each walk starts from a state whose key has seldom been
 * seen, so the search keeps moving to where the properties see something new. It uses no reduction.
 */
export class NoveltySearch {
  readonly visitor: SafetyVisitor;

  private readonly model: Model;
  private readonly features: Features;
  private readonly random: Random;
  private readonly weights: SwarmWeights;
  private readonly walker: RandomWalker;
  /** Where there are no expressions to steer by, the keys are made from the processes themselves. */
  private readonly hasViews: boolean;
  private archives: Archive[] = [];
  private steps = 0;
  private walks = 0;
  private depth = 0;
  private lastNew = 0;
  private found: Run | undefined;

  constructor(
    private readonly subject: Subject,
    seed: number,
  ) {
    this.model = subject.model;
    this.features = subject.view.features();
    this.random = new Random(seed);
    this.visitor = new SafetyVisitor(subject, false);
    this.weights = new SwarmWeights(this.features, this.random);
    this.walker = new RandomWalker(this.model, this.visitor, this.random, this.weights.weightOf);
    this.hasViews = indexesOf(subject.view.rules.demand, "invariant").length > 0;
  }

  /** Takes walks for about this long. Where it breaks off makes no difference to them. */
  run(milliseconds: number): HuntProgress {
    const deadline = now() + milliseconds;
    do this.walk();
    while (this.model.invalidated() === undefined && this.found === undefined && now() < deadline);
    return { steps: this.steps, depth: this.depth, found: this.found };
  }

  private walk(): void {
    const { model, walker, weights, features } = this;
    const { maxDepth = Number.POSITIVE_INFINITY } = this.subject.task.search;
    const start = this.pickCell();
    let { way } = start;
    start.visits++;
    start.walk = ++this.walks;
    weights.beginWalk();
    model.load(start.state);
    for (let left = WALK_STEPS; left >= 0; left--) {
      this.steps++;
      if (!walker.step() || (way?.length ?? 0) >= maxDepth) break;
      const { successors, index } = walker;
      way = { before: way, index, length: (way?.length ?? 0) + 1 };
      this.depth = Math.max(this.depth, way.length);
      weights.afterStep();
      // A message that changes nothing, or is lost, leads to nothing new.
      const process = successors.get(index, Field.process);
      if (successors.after(index, process) === successors.before(index, process)) continue;
      const seen = this.hasViews ? features.ofViews() : features.ofPlaces();
      this.file(this.archives[0], this.hasViews ? seen : features.ofLocals(), way);
      this.file(this.archives[1], scramble(seen) ^ features.ofMessage(successors, index), way);
    }
    if (!walker.hasFound) return;
    const run: number[] = [];
    for (let at = way; at !== undefined; at = at.before) run.push(at.index);
    this.found = run.reverse();
  }

  private pickCell(): Cell {
    const { random } = this;
    if (
      this.archives.length === 0 ||
      this.steps - this.lastNew > STALE_STEPS ||
      this.archives.some(({ cells }) => cells.length > MOST_CELLS)
    ) {
      this.archives = [new Archive(), new Archive()];
      for (const { cells } of this.archives)
        cells.push({ state: this.model.initial, way: undefined, visits: 0, walk: 0 });
      this.lastNew = this.steps;
    }
    const { cells } = this.archives[random.below(2)];
    let least = cells[random.below(cells.length)];
    for (let left = TOURNAMENT - 1; left > 0; left--) {
      const cell = cells[random.below(cells.length)];
      if (cell.visits < least.visits) least = cell;
    }
    return least;
  }

  /** Files the state that the last step led to. */
  private file({ cells, byKey }: Archive, key: number, way: SharedRun): void {
    const { successors, index } = this.walker;
    // Small integers make the fastest keys.
    const cell = byKey.get(key >> 1);
    if (cell === undefined) {
      cells.push({ state: successors.target(index), way, visits: 0, walk: this.walks });
      byKey.set(key >> 1, cells[cells.length - 1]);
      this.lastNew = this.steps;
      return;
    }
    if (cell.walk !== this.walks) cell.visits++;
    cell.walk = this.walks;
    if (way.length >= (cell.way?.length ?? 0)) return;
    cell.state = successors.target(index);
    cell.way = way;
  }
}
