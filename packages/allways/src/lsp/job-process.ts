import { type ChildProcess, fork } from "node:child_process";
import type { Progress } from "@allways/engine";
import type { FromJobProcess, Job, ToJobProcess } from "./protocol.ts";

/** A process that does one job at a time. It starts when first needed, and again after it has died. */
export class JobProcess {
  private child?: ChildProcess;

  /** Rejects if the process ends first. */
  run<Answer>(job: Job, onProgress?: (progress: Progress) => void): Promise<Answer> {
    const child = this.child ?? this.start();
    return new Promise((resolve, reject) => {
      const listen = (message: FromJobProcess): void => {
        if ("progress" in message) onProgress?.(message.progress);
        else {
          child.off("message", listen).off("close", reject).off("error", reject);
          resolve(message.answer as Answer);
        }
      };
      child.on("message", listen).on("close", reject).on("error", reject);
      this.send({ job });
    });
  }

  /** Asks for the result so far. */
  interrupt(): void {
    this.send({ stop: true });
  }

  kill(): void {
    this.child?.kill("SIGKILL");
    this.child = undefined;
  }

  private send(message: ToJobProcess): void {
    // A process that has died is noticed by its `close`.
    this.child?.send(message, () => undefined);
  }

  /** It has no standard streams, as the server's carry the protocol. */
  private start(): ChildProcess {
    const entry = new URL("lsp-job.cjs", import.meta.url);
    const child = fork(entry, {
      execArgv: [],
      stdio: ["ignore", "ignore", "ignore", "ipc"],
      serialization: "advanced",
    });
    const forget = (): void => {
      if (this.child === child) this.child = undefined;
    };
    this.child = child.on("exit", forget).on("error", forget);
    return child;
  }
}
