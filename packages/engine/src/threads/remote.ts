import { MessageChannel, Worker } from "node:worker_threads";
import { Stop } from "../search/watchdog.ts";
import type { Task } from "../task.ts";
import { type Helper, type Hiring, Line, type Order } from "./protocol.ts";

/** How long the main thread blocks before it lets in the news that a helper has died. */
const PATIENCE_MS = 20;

/** A helper thread, as the main thread sees it. */
export class Remote {
  private readonly worker: Worker;
  private readonly line: Line;
  private ready = false;
  private death: string | undefined;

  constructor({ file, recipe }: NonNullable<Task["thread"]>, thread: number, threads: number, signals: Int32Array) {
    const { port1, port2 } = new MessageChannel();
    const workerData: Hiring = { recipe, thread, threads, port: port2, signals };
    const resourceLimits = { stackSizeMb: 8, maxYoungGenerationSizeMb: 48 };
    this.worker = new Worker(file, { workerData, transferList: [port2], resourceLimits, execArgv: [] });
    this.worker.on("error", (error) => {
      this.death ??= error.message;
    });
    this.worker.on("exit", (code) => {
      this.death ??= `it exited with code ${code}`;
    });
    this.line = new Line(port1, signals, thread, "main");
  }

  get isReady(): boolean {
    this.ready ||= this.line.receive(0) !== undefined;
    return this.ready;
  }

  get isDead(): boolean {
    return this.death !== undefined;
  }

  order(...order: Order): void {
    this.line.send(order);
  }

  /** The answer to the last order that has one. Throws `Stop` if the thread dies first. */
  async answer<Method extends keyof Helper>(_to: Method): Promise<ReturnType<Helper[Method]>> {
    for (;;) {
      const received = this.line.receive(PATIENCE_MS);
      if (received !== undefined) return received.message as ReturnType<Helper[Method]>;
      await new Promise((resolve) => setImmediate(resolve));
      if (this.death !== undefined) {
        throw new Stop({ kind: "worker", message: `a worker thread died: ${this.death}`, hint: "try --workers 1" });
      }
    }
  }

  dismiss(): void {
    this.worker.unref();
    this.worker.terminate();
  }
}
