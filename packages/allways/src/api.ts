import type { CheckResult, OutcomesResult, ReplayResult } from "@allways/engine";
import * as engine from "@allways/engine";
import { Job, type WithSources } from "./job.ts";
import type {
  CheckSettings,
  EnvironmentOptions,
  HuntSettings,
  OneOrMany,
  OutcomesSettings,
  RefinesSettings,
  RunOptions,
  Settings,
  SimulateSettings,
  TraceOptions,
} from "./options/types.ts";
import { isRecord, validSettings } from "./options/validate.ts";
import { type Input, type ProgramInput, validInput } from "./program/sources.ts";

export type { WithSources };
export type CheckOptions = OneOrMany<CheckSettings>;
export type OutcomesOptions = OneOrMany<OutcomesSettings>;
export type SimulateOptions = OneOrMany<SimulateSettings>;
export type HuntOptions = OneOrMany<HuntSettings>;
export type RefinesOptions = OneOrMany<RefinesSettings>;

export interface ReplayOptions extends OneOrMany<TraceOptions & EnvironmentOptions>, RunOptions {
  /** What to run the trace against, in place of the files that it names. */
  readonly program?: ProgramInput;
}

const DEFAULT_SEED = 1;
const DEFAULT_RUNS = 1000;

type Refinement = typeof import("@allways/engine/refinement");

/** Loaded on first use, so that other commands start sooner. */
const refinement = (): Promise<Refinement> => import("@allways/engine/refinement");

function visibleIn({ visibleLabel = [], visibleTag = [] }: Settings): Parameters<Refinement["refines"]>[2] {
  return { labels: visibleLabel, tags: visibleTag };
}

/** Searches every run. With no options it finds deadlocks, failed assertions and uncaught exceptions. */
export function check(program: ProgramInput, options?: CheckOptions): Promise<WithSources<CheckResult>> {
  return Job.run(
    () => validSettings("check", options),
    async (job) => {
      const task = await job.task(program);
      if (job.settings.deepen) return engine.deepen(task, (bounds) => job.taskWithin(bounds));
      return job.suggestDeepening(await engine.check(task));
    },
  );
}

/** Lists every way in which the program can end, with what it printed. */
export function outcomes(program: ProgramInput, options?: OutcomesOptions): Promise<WithSources<OutcomesResult>> {
  return Job.run(
    () => validSettings("outcomes", options),
    async (job) => engine.outcomes(await job.task(program)),
  );
}

/** Takes random runs. The verdict is `violated` or `incomplete`. */
export function simulate(program: ProgramInput, options?: SimulateOptions): Promise<WithSources<CheckResult>> {
  return Job.run(
    () => validSettings("simulate", options),
    async (job) => {
      const { seed = DEFAULT_SEED, runs = DEFAULT_RUNS } = job.settings;
      return engine.simulate(await job.task(program), { seed, runs });
    },
  );
}

/** Looks for a deep bug until it finds one or meets a limit. The verdict is `violated` or `incomplete`. */
export function hunt(program: ProgramInput, options?: HuntOptions): Promise<WithSources<CheckResult>> {
  return Job.run(
    () => validSettings("hunt", options),
    async (job) => engine.hunt(await job.task(program), { seed: job.settings.seed ?? DEFAULT_SEED }),
  );
}

/** Checks that all that `impl` can be seen to do, `spec` can too. */
export function refines(
  impl: ProgramInput,
  spec: ProgramInput,
  options?: RefinesOptions,
): Promise<WithSources<CheckResult>> {
  return Job.run(
    () => validSettings("refines", options),
    async (job) => {
      const [implTask, specTask] = await job.tasks(impl, spec);
      return (await refinement()).refines(implTask, specTask, visibleIn(job.settings));
    },
  );
}

/** Runs a counterexample that was saved as `.json` again, against today's source. */
export async function replay(trace: Input, options?: ReplayOptions): Promise<WithSources<ReplayResult>> {
  const { readCounterexample } = await import("./files/saved-trace.ts");
  const { program, ...rest } = options ?? {};
  let saved: ReturnType<typeof readCounterexample>;
  return Job.run(
    () => {
      const own = validSettings("replay", isRecord(options) ? rest : options);
      saved = readCounterexample(validInput(trace, "a trace"), own);
      return { ...saved.settings, ...own, args: saved.settings.args };
    },
    async (job) => {
      const files = program ?? saved.files;
      if (!saved.spec) return engine.replay(await job.task(files), saved.violation);
      const [implTask, specTask] = await job.tasks(files, saved.spec);
      return (await refinement()).replayRefinement(implTask, specTask, visibleIn(job.settings), saved.violation);
    },
  );
}
