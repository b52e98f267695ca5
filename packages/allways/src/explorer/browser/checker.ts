import type { Progress } from "@allways/engine";
import { DiagnosticError } from "@allways/syntax";
import type { FromWorker, Methods, ToWorker } from "../data.ts";

/** What a call is rejected with when its worker is closed. */
export const CLOSED = Symbol("closed");

/** A worker that holds the checker. Its calls are made one after another. */
export class Checker {
  private readonly worker: Worker;
  private queue: Promise<unknown> = Promise.resolve();
  private abandon?: (reason: unknown) => void;
  private isClosed = false;
  /** How many calls have not ended. */
  pending = 0;

  constructor(
    scriptUrl: string,
    private readonly onProgress?: (progress: Progress) => void,
  ) {
    this.worker = new Worker(scriptUrl);
  }

  call<Name extends keyof Methods>(
    method: Name,
    request: Parameters<Methods[Name]>[0],
  ): Promise<ReturnType<Methods[Name]>> {
    this.pending++;
    const answer = this.queue.then(() => this.send({ method, request })).finally(() => this.pending--);
    this.queue = answer.catch(() => undefined);
    return answer as Promise<ReturnType<Methods[Name]>>;
  }

  /** Asks a search for its result so far. */
  interrupt(): void {
    this.worker.postMessage({ stop: true } satisfies ToWorker);
  }

  close(): void {
    this.isClosed = true;
    this.worker.terminate();
    this.abandon?.(CLOSED);
  }

  private send(message: ToWorker): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.isClosed) throw CLOSED;
      this.abandon = reject;
      this.worker.onerror = (event) => reject(new Error(event.message ?? "the browser could not run the checker"));
      this.worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
        if ("progress" in data) this.onProgress?.(data.progress);
        else if ("error" in data) reject(new DiagnosticError(data.error));
        else resolve(data.answer);
      };
      this.worker.postMessage(message);
    });
  }
}
