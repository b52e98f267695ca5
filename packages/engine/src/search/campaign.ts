import { Grain, type Space, type State } from "@allways/kernel/search";
import { growthAlong, isSampled } from "../growth.ts";
import type { Watching } from "../reduce/ample.ts";
import { Reducer, type Strategy } from "../reduce/reducer.ts";
import { scout } from "../reduce/scout.ts";
import { Symmetry } from "../reduce/symmetry.ts";
import type { Growth, Reduction } from "../result.ts";
import type { SearchOptions, Task } from "../task.ts";
import type { Judge } from "./judge.ts";
import { walk } from "./retrace.ts";
import { type Pass, type Path, Search } from "./search.ts";
import { gapOf, type Watchdog } from "./watchdog.ts";

/** At this many states, symmetry must show that it saves more than it costs. */
const PROBATION = 20_000;
const WORTHWHILE_GAIN = 2.5;
/** A restart after this many states is dear, so the next pass assumes less about the traffic. */
const LATE = 20_000;
/** So much of a run is enough to show what grows along it. */
const LONGEST_SAMPLED_RUN = 200_000;
/** To follow a run can cost far more than finding it did, so that gets this long, and half as long as the search. */
const LEAST_SAMPLING_SECONDS = 5;
const OUT_OF_TIME = Symbol("out of time");

/** Runs the rest of a pass, perhaps with the help of other threads. */
export interface Finisher<J> {
  readonly threads: number;
  finish(search: Search, judge: J): Promise<Pass>;
}

/** Chooses the reductions for a state space, and searches it until a pass ends with its assumptions intact. */
export class Campaign<J extends Judge> {
  readonly symmetry: Symmetry;
  /** Those of the latest pass. */
  judge: J;
  reducer: Reducer;

  private whyNoSymmetry: string | undefined;

  constructor(
    private readonly task: Task,
    private readonly space: Space,
    private readonly watchdog: Watchdog,
    private readonly newJudge: () => J,
    watching: Watching,
  ) {
    const { literal } = task.model;
    const { por, symmetry } = task.search;
    this.symmetry = new Symmetry(space.store);
    this.whyNoSymmetry = literal ? "off under --literal" : symmetry === false ? "off under --no-symmetry" : undefined;
    const strategy = { por: !literal && por !== false, symmetry: false, grain: Grain.name, watching };
    this.judge = newJudge();
    this.reducer = new Reducer(space, strategy, this.symmetry);
    watchdog.guard(space);
  }

  async run(finisher?: Finisher<J>): Promise<Pass> {
    let strategy = this.reducer.strategy;
    try {
      strategy = this.scout(strategy);
    } catch (error) {
      return { states: 1, transitions: 0, depth: 0, stale: false, gaps: [gapOf(error)], threads: 1 };
    }
    for (let proven = false; ; ) {
      this.judge = this.newJudge();
      const search = this.begin(strategy, this.judge, this.task.search, finisher?.threads);
      this.reducer = search.reducer;
      if (strategy.symmetry && !proven) {
        await search.run(() => search.explorer.states >= PROBATION);
        if (!search.isOver) proven = await this.symmetryPays(search);
        if (!search.isOver && !proven) {
          this.whyNoSymmetry = "it saved too few states to pay for itself";
          strategy = { ...strategy, symmetry: false };
          continue;
        }
      }
      if (finisher === undefined) await search.run();
      const pass = (await finisher?.finish(search, this.judge)) ?? search.result();
      // A counterexample stands whatever traffic was assumed, but one found under a false symmetry may not.
      const asymmetric = strategy.symmetry && this.space.findings.asymmetry !== undefined;
      if (!asymmetric && (!pass.stale || pass.stoppedAt !== undefined)) return pass;
      if (asymmetric) strategy = { ...strategy, symmetry: false, grain: Grain.name };
      else if (pass.states > LATE) strategy = { ...strategy, grain: Grain.kind };
    }
  }

  /** Looks for a shortest counterexample, breadth first and without partial-order reduction, within `budget` transitions. */
  async shorten(budget: number, judge: J, wanted: "stoppedAt" | "marked"): Promise<Path | undefined> {
    const options = { ...this.task.search, search: "bfs" } as const;
    const search = this.begin({ ...this.reducer.strategy, por: false }, judge, options);
    await search.run(() => search.explorer.transitions > budget || search.explorer[wanted] !== undefined);
    return search.reducer.isStale ? undefined : search.result()[wanted];
  }

  reductions(): Reduction[] {
    const { por, symmetry } = this.reducer.strategy;
    const { asymmetry } = this.space.findings;
    const { literal, crashes, duplicates } = this.task.model;
    const broken =
      asymmetry && asymmetry.message + (asymmetry.at ? ` (${asymmetry.at.file}:${asymmetry.at.line})` : "");
    let order = "independent moves were tried in one order";
    if (!por) order = literal ? "off under --literal" : "off under --no-por";
    else if (!this.reducer.hasReduced) {
      order =
        crashes || duplicates ? "a crash or duplicate could affect any move" : "no moves were found to be independent";
    }
    const alike = symmetry
      ? "states that differ only in names were merged"
      : (this.whyNoSymmetry ?? broken ?? "no two processes are alike");
    return [
      { name: "por", ran: this.reducer.hasReduced, detail: order },
      { name: "symmetry", ran: symmetry, detail: alike },
    ];
  }

  /** What kept growing along the way to the newest state of a pass that was cut short. */
  growth({ newest }: Pass): Growth[] {
    if (newest === undefined) return [];
    const { space } = this;
    const path = newest.slice(0, LONGEST_SAMPLED_RUN);
    const samples: State[] = [];
    let step = 0;
    this.watchdog.release(space);
    const deadline = 1.5 * this.watchdog.seconds + LEAST_SAMPLING_SECONDS;
    try {
      walk(space, path, this.reducer, (successors, index) => {
        if (isSampled(step++, path.length)) samples.push(space.target(successors, index));
        if (this.watchdog.seconds > deadline) throw OUT_OF_TIME;
      });
    } catch (thrown) {
      if (thrown !== OUT_OF_TIME) throw thrown;
    }
    return growthAlong(space, samples);
  }

  private scout(strategy: Strategy): Strategy {
    const wanted = this.whyNoSymmetry === undefined;
    if (!strategy.por && !wanted) return strategy;
    const symmetry =
      scout(this.space, this.judge, wanted ? this.symmetry : undefined) && !this.space.findings.asymmetry;
    // Under symmetry a name does not stay with its process.
    return { ...strategy, symmetry, grain: symmetry ? Grain.kind : Grain.name };
  }

  private begin(strategy: Strategy, judge: J, options: SearchOptions, threads?: number): Search {
    const reducer = new Reducer(this.space, strategy, this.symmetry);
    return new Search(this.space, judge, reducer, options, this.watchdog, threads);
  }

  /** Compares the states down to one depth with and without symmetry. */
  private async symmetryPays(search: Search): Promise<boolean> {
    if (search.levels.length === 0) return true;
    const pilot = this.begin({ ...search.reducer.strategy, symmetry: false }, this.newJudge(), {
      store: search.options.store,
    });
    const depth = search.levels.length;
    const enough = WORTHWHILE_GAIN * search.levels[depth - 1];
    await pilot.run(() => pilot.explorer.states >= enough || pilot.levels.length >= depth);
    return pilot.explorer.states >= enough || pilot.isOver;
  }
}
