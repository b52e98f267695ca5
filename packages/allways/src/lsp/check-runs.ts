import type { Progress } from "@allways/engine";
import { JobProcess } from "./job-process.ts";
import type { Job, Outcome } from "./protocol.ts";

/** A search that has not heeded a request to stop after this long is ended. */
const GRACE_MILLISECONDS = 10_000;

interface CheckRun {
  readonly file: string;
  readonly process: JobProcess;
  /** The files that have changed since it began. */
  readonly changed: Set<string>;
  outcome?: Outcome;
}

/** The checks that are running, and the outcomes that still fit the texts. */
export class CheckRuns {
  private readonly runs = new Map<string, CheckRun>();

  find(file: string, name: string): { readonly outcome?: Outcome } | undefined {
    return this.runs.get(JSON.stringify([file, name]));
  }

  outcomes(): Outcome[] {
    return [...this.runs.values()].flatMap(({ outcome }) => outcome ?? []);
  }

  /** Takes the place of an earlier run of the same check. */
  async start(job: Job, line: number, onProgress: (progress: Progress) => void): Promise<void> {
    const { file, check } = job;
    const key = JSON.stringify([file, check]);
    const run: CheckRun = { file, process: new JobProcess(), changed: new Set() };
    this.drop(key);
    this.runs.set(key, run);
    run.outcome = await run.process.run<Outcome>(job, onProgress).catch((): Outcome => {
      const message = `${check}: the search was ended, or ran out of memory`;
      const marks = [{ file, line, severity: "error", message } as const];
      return { passed: false, summary: "gave no result", marks, lines: [], files: [file] };
    });
    run.process.kill();
    if (this.runs.get(key) === run && run.outcome.files.some((used) => run.changed.has(used))) this.drop(key);
  }

  stop(file: string, name: string): void {
    const process = this.runs.get(JSON.stringify([file, name]))?.process;
    process?.interrupt();
    setTimeout(() => process?.kill(), GRACE_MILLISECONDS).unref();
  }

  /** A verdict on a text that has changed must not stay in view. */
  invalidate(file: string): void {
    for (const [key, run] of this.runs) {
      run.changed.add(file);
      if (run.file === file || run.outcome?.files.includes(file)) this.drop(key);
    }
  }

  close(): void {
    for (const key of this.runs.keys()) this.drop(key);
  }

  private drop(key: string): void {
    this.runs.get(key)?.process.kill();
    this.runs.delete(key);
  }
}
