import type { CheckResult, OutcomesResult, ReplayResult, Report, Summary, Task, Violation } from "@allways/engine";
import * as engine from "@allways/engine";
import type { Warning } from "@allways/kernel";
import { listed } from "@allways/report";
import { AllwaysError, diagnosticOf } from "./error.ts";
import { checkOutputs, hasTrace, writeGraph, writeLcov, writeTraces } from "./files/outputs.ts";
import { checkOwnOptions } from "./options/engine-options.ts";
import type {
  CheckSettings,
  EnvironmentOptions,
  OneOrMany,
  OutcomesSettings,
  RefinesSettings,
  RunOptions,
  Settings,
  SimulateSettings,
  TraceOptions,
} from "./options/types.ts";
import { isRecord, validSettings } from "./options/validate.ts";
import { type Input, type ProgramInput, readProgram, validInput } from "./program/sources.ts";
import { type Recipe, recipeFor, taskFor, textsOf } from "./program/task.ts";

export type CheckOptions = OneOrMany<CheckSettings>;
export type OutcomesOptions = OneOrMany<OutcomesSettings>;
export type SimulateOptions = OneOrMany<SimulateSettings>;
export type RefinesOptions = OneOrMany<RefinesSettings>;

export interface ReplayOptions extends OneOrMany<TraceOptions & EnvironmentOptions>, RunOptions {
  /** What to run the trace against, in place of the files that it names. */
  readonly program?: ProgramInput;
}

/** What `--json` prints, with the texts that were checked and the parts of them that some run reached. */
export type WithSources<Result> = Result & Omit<Report<Result>, "result">;

/** Code that an option gives, such as `--entry`, is in no file, and lcov's readers stop at a file that is missing. */
function withinSources<Result>(report: Report<Result>): Report<Result> {
  const files = new Set(report.sources.map(({ file }) => file));
  return { ...report, coverage: report.coverage.filter(({ at }) => files.has(at.file)) };
}

/** A verdict states every option that changes the model. The front ends state the stubs that they use. */
function withEnvironment<Result extends object>(report: Report<Result>, { files, path }: Settings): Report<Result> {
  const { result } = report;
  if (!("assumptions" in result && Array.isArray(result.assumptions))) return report;
  const assumptions = [...result.assumptions];
  if (files !== undefined) assumptions.push(`files are read from ${files}`);
  if (path?.length) assumptions.push(`modules are also looked for in ${listed(path)}`);
  return { ...report, result: { ...result, assumptions } };
}

/** One call of the API: its programs, and the files that it writes. */
class Job {
  private readonly recipes: Recipe[] = [];

  private constructor(readonly settings: Settings) {}

  /** Turns every fault in the input into an `AllwaysError`. */
  static async run<Result extends object>(
    settle: () => Settings | Promise<Settings>,
    work: (job: Job) => Promise<Report<Result>>,
  ): Promise<WithSources<Result>> {
    let job: Job | undefined;
    try {
      job = new Job(await settle());
      checkOutputs(job.settings);
      const report = withEnvironment(withinSources(await work(job)), job.settings);
      const warnings = await job.write(report);
      const { warnings: earlier = [] } = report.result as Partial<Summary>;
      const more = warnings.length > 0 && { warnings: [...earlier, ...warnings] };
      return { ...report.result, ...more, sources: report.sources, coverage: report.coverage };
    } catch (error) {
      const diagnostic = diagnosticOf(error, job?.recipes.flatMap(textsOf));
      throw diagnostic ? new AllwaysError(diagnostic) : error;
    }
  }

  async tasks(...programs: ProgramInput[]): Promise<Task[]> {
    const sources = programs.map(readProgram);
    checkOwnOptions(
      sources.map(([main]) => main.file),
      this.settings,
    );
    this.recipes.push(...sources.map((program) => recipeFor(program, this.settings)));
    return Promise.all(this.recipes.map((recipe) => taskFor(recipe, this.settings)));
  }

  async task(program: ProgramInput): Promise<Task> {
    return (await this.tasks(program))[0];
  }

  private async write(report: Report<Partial<Summary> & { readonly violation?: Violation }>): Promise<Warning[]> {
    const { settings, recipes } = this;
    const { violation, assumptions } = report.result;
    let warnings: Warning[] = [];
    if (settings.trace && hasTrace(violation)) {
      const [files, spec] = recipes.map(({ sources }) => sources.map(({ file }) => file));
      const found = { files, spec, settings, violation };
      warnings = await writeTraces(settings.trace, { found, sources: report.sources, assumptions });
    }
    if (settings.lcov) await writeLcov(settings.lcov, report);
    if (settings.graph) await writeGraph(settings.graph, await engine.stateGraph(await taskFor(recipes[0])));
    return warnings;
  }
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
    async (job) => engine.check(await job.task(program)),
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
