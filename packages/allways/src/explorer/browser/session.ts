import type { Violation } from "@allways/engine";
import type { Position, SteppedRun } from "@allways/engine/stepper";
import type { ExplorerProgram, Steps } from "../data.ts";
import { Checker } from "./checker.ts";

const RANDOM_RUN_LENGTH = 100;

/** A run as the page shows it. `violation` is what its last state, or its loop, breaks. */
export interface Shown {
  readonly run: SteppedRun;
  readonly violation?: Violation;
}

/** The run that the user is making. The model is in a worker, so that no program can freeze the page. */
export class Session {
  /** Absent while the program is being loaded, or can't be. */
  shown?: Shown;
  private checker: Checker;
  /** The run that the user last made. An edit may break it for a while, so it outlasts what fits of it. */
  private wanted: Steps = { steps: [] };

  constructor(private readonly scriptUrl: string) {
    this.checker = new Checker(scriptUrl);
  }

  /** Follows `run`, or else the last one, as far as this program can. */
  async load(program: ExplorerProgram, run: Steps = this.wanted, violation?: Violation): Promise<Shown> {
    if (this.checker.pending > 0) {
      this.checker.close();
      this.checker = new Checker(this.scriptUrl);
    }
    this.shown = undefined;
    this.wanted = run;
    const followed = await this.checker.call("load", { program, run });
    const isWhole = followed.steps.length === run.steps.length;
    return this.settle(followed, isWhole ? violation : undefined);
  }

  positionAt(step: number): Promise<Position> {
    return this.checker.call("positionAt", { step });
  }

  take(step: number, index: number): Promise<Shown> {
    return this.change(this.checker.call("take", { step, index }));
  }

  walk(step: number, count: number = RANDOM_RUN_LENGTH): Promise<Shown> {
    return this.change(this.checker.call("walk", { step, count, seed: Math.floor(Math.random() * 2 ** 32) }));
  }

  undo(step: number): Promise<Shown> {
    return this.change(this.checker.call("undo", { step }));
  }

  private async change(answer: Promise<SteppedRun>): Promise<Shown> {
    const run = await answer;
    this.wanted = run;
    return this.settle(run);
  }

  private async settle(run: SteppedRun, known?: Violation): Promise<Shown> {
    this.shown = { run, violation: known ?? (await this.positionAt(run.steps.length)).violation };
    return this.shown;
  }
}
