import { JobProcess } from "./job-process.ts";
import type { Analysis, Job } from "./protocol.ts";

/** The pause in typing after which a text is read. */
const PAUSE_MILLISECONDS = 200;
/** An analysis of a text that has since changed is given up after this long, and any analysis after the other. */
const STALE_MILLISECONDS = 2000;
const LONGEST_MILLISECONDS = 60_000;

/** Analyses the files that change, one at a time, and reports only on their latest texts. */
export class Analyser {
  private readonly process = new JobProcess();
  private readonly waiting = new Set<string>();
  private isRunning = false;
  private pause?: NodeJS.Timeout;

  constructor(
    private readonly jobFor: (file: string) => Job,
    private readonly report: (file: string, analysis: Analysis) => void,
  ) {}

  request(file: string): void {
    this.waiting.add(file);
    clearTimeout(this.pause);
    this.pause = setTimeout(() => this.next(), PAUSE_MILLISECONDS);
  }

  close(): void {
    this.waiting.clear();
    this.process.kill();
  }

  private async next(): Promise<void> {
    const [file] = this.waiting;
    if (file === undefined || this.isRunning) return;
    this.waiting.delete(file);
    const since = Date.now();
    this.isRunning = true;
    const watchdog = setInterval(() => {
      if (Date.now() - since > (this.waiting.has(file) ? STALE_MILLISECONDS : LONGEST_MILLISECONDS))
        this.process.kill();
    }, PAUSE_MILLISECONDS);
    const analysis = await this.process.run<Analysis>(this.jobFor(file)).catch((): Analysis => {
      const message = "reading this file took too much time or memory, so it is not analysed";
      return { marks: [{ file, line: 1, severity: "warning", message }], checks: [] };
    });
    clearInterval(watchdog);
    this.isRunning = false;
    if (!this.waiting.has(file)) this.report(file, analysis);
    this.next();
  }
}
