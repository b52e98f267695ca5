import type { CheckResult, Report, Summary, Task, Violation } from "@allways/engine";
import * as engine from "@allways/engine";
import type { ModelOptions, Warning } from "@allways/kernel";
import { listed } from "@allways/report";
import { AllwaysError, diagnosticOf } from "./error.ts";
import { checkOutputs, hasTrace, writeGraph, writeLcov, writeTraces } from "./files/outputs.ts";
import { requireLanguage } from "./languages.ts";
import { checkOwnOptions } from "./options/engine-options.ts";
import type { Settings } from "./options/types.ts";
import { type ProgramInput, readProgram } from "./program/sources.ts";
import { type Recipe, recipeFor, taskFor, textsOf } from "./program/task.ts";

/** What `--json` prints, with the texts that were checked and the parts of them that some run reached. */
export type WithSources<Result> = Result & Omit<Report<Result>, "result">;

/** Code that an option gives, such as `--entry`, is in no file, and lcov's readers stop at a file that is missing. */
function withinSources<Result>(report: Report<Result>): Report<Result> {
  const files = new Set(report.sources.map(({ file }) => file));
  return { ...report, coverage: report.coverage.filter(({ at }) => files.has(at.file)) };
}

/** A verdict states every option that changes the model. The front ends state the stubs that they use. */
function withEnvironment<Result extends object>(
  report: Report<Result>,
  { files, cwd, path }: Settings,
): Report<Result> {
  const { result } = report;
  if (!("assumptions" in result && Array.isArray(result.assumptions))) return report;
  const assumptions = [...result.assumptions];
  if (files !== undefined) assumptions.push(`files are read from ${files}`);
  if (cwd !== undefined) assumptions.push(`the program runs in ${cwd}`);
  if (path?.length) assumptions.push(`modules are also looked for in ${listed(path)}`);
  return { ...report, result: { ...result, assumptions } };
}

/** One call of the API: its programs, and the files that it writes. */
export class Job {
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

  taskWithin(bounds: ModelOptions): Promise<Task> {
    const [recipe] = this.recipes;
    return taskFor({ ...recipe, model: { ...recipe.model, ...bounds } }, this.settings);
  }

  /** Adds a hint to a search that ran out of room, if there is a budget for `--deepen` to raise. */
  suggestDeepening(report: Report<CheckResult>): Report<CheckResult> {
    const { result } = report;
    const gap = result.gaps.find(({ kind }) => kind === "states" || kind === "seconds" || kind === "memory");
    const { budgets = [] } = requireLanguage(this.recipes[0].sources[0].file);
    const hasOpenBudget = budgets.some((budget) => this.settings[budget] === undefined);
    if (result.verdict !== "incomplete" || gap === undefined || !hasOpenBudget) return report;
    const hint = [gap.hint ?? [], "--deepen finds the bounds within which a search can end"].flat().join("; ");
    return {
      ...report,
      result: { ...result, gaps: result.gaps.map((each) => (each === gap ? { ...gap, hint } : each)) },
    };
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
