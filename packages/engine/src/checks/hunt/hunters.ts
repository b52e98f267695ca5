import { type Findings, mergeFindings, type Rules } from "@allways/kernel/model";
import type { Open, Subject } from "../../driver.ts";
import type { Run } from "../../explore/paths.ts";
import { Restart, restartIf } from "../../explore/search.ts";
import type { WorkerPool } from "../../parallel/worker-pool.ts";
import type { Task } from "../../task.ts";
import { explainRun, type Unsafe } from "../safety/violation.ts";
import { type HuntProgress, NoveltySearch } from "./novelty-search.ts";
import { shrink } from "./shrink.ts";

/** What a worker thread serves to a hunt. */
export interface HuntService {
  hunt(rules: Rules, seed: number, milliseconds: number): Promise<(HuntProgress & { findings: Findings }) | undefined>;
}

/** Independent novelty searches, one in each thread of a pool. */
export class Hunters {
  steps: number = 0;
  depth: number = 0;
  found: Run | undefined;
  threads: number = 1;
  readonly own: NoveltySearch;

  private readonly progresses: HuntProgress[] = [];

  private constructor(
    readonly subject: Subject,
    private readonly seed: number,
  ) {
    this.own = new NoveltySearch(subject, seed);
  }

  /** A hunt has a model of its own, in which each loss is a step. */
  static async open(open: Open, task: Task, seed: number): Promise<Hunters> {
    return new Hunters(await open(task, { loss: "explicit", keepsGoing: false, purpose: "hunt" }), seed);
  }

  /** Hunts for about this long, on those threads of `pool` that are ready. It may throw `Restart`. */
  async run(milliseconds: number, pool: WorkerPool): Promise<void> {
    const { model, view } = this.subject;
    const calls = pool
      .ready<HuntService>()
      .map((remote, at) => remote.call("hunt", view.rules, this.seed + (at + 1) * 2 ** 32, milliseconds));
    const own = (async () => this.own.run(milliseconds))();
    // Every answer must be taken before a thread is asked anything else.
    await Promise.allSettled([own, ...calls]);
    this.progresses[0] = await own;
    for (const [at, answer] of (await Promise.all(calls)).entries()) {
      if (answer === undefined) throw new Restart("workers can run it", 0);
      this.progresses[at + 1] = answer;
      mergeFindings(view.findings, answer.findings);
    }
    restartIf(model.invalidated(), { states: 0, hasStopped: false });
    this.threads = this.progresses.length;
    this.steps = this.progresses.reduce((total, { steps }) => total + steps, 0);
    this.depth = Math.max(...this.progresses.map(({ depth }) => depth));
    this.found = this.progresses.find(({ found }) => found !== undefined)?.found;
  }

  counterexample(): Unsafe | undefined {
    const { subject, found } = this;
    subject.limits.isLifted = true;
    return found && explainRun(subject, shrink(subject, found), false)[0];
  }
}
