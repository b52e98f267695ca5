// The one file of the engine that knows Node.
import { availableParallelism, totalmem } from "node:os";
import type { MessagePort } from "node:worker_threads";

/** One end of a line between two threads. It needs no event loop, so a round trip is quick. */
export interface Channel {
  send(value: unknown): void;
  /** Blocks for up to `milliseconds`. */
  receive(milliseconds: number): { message: unknown } | undefined;
}

export interface Thread extends Channel {
  /** Why it has died, if it has. That is learnt only while the event loop runs. */
  readonly death: string | undefined;
  stop(): void;
}

type Threads = typeof import("node:worker_threads");

/** In milliseconds. */
export const now = (): number => performance.now();

export const cores = (): number => availableParallelism();

/** In bytes. */
export const memoryInUse = (): number => process.memoryUsage.rss();

export const memoryOfMachine = (): number =>
  Math.min(totalmem(), process.constrainedMemory?.() || Number.POSITIVE_INFINITY);

/** Lets signals, timers and the caller's other work in. */
export const yieldToHost = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

/** Runs `file` with `recipe` in its `workerData`. Node's module for threads takes as long to load as a small search. */
export async function startThread(file: string, recipe: unknown): Promise<Thread> {
  const threads = await import("node:worker_threads");
  const { port1, port2 } = new threads.MessageChannel();
  const counters = new Int32Array(new SharedArrayBuffer(8));
  const worker = new threads.Worker(file, {
    workerData: { recipe, port: port2, counters },
    transferList: [port2],
    resourceLimits: { stackSizeMb: 8, maxYoungGenerationSizeMb: 48 },
    execArgv: [],
  });
  const stop = (): void => {
    worker.unref();
    worker.terminate();
  };
  const thread = { ...channel(threads, port1, counters, 0), death: undefined as string | undefined, stop };
  worker.on("error", (error) => {
    thread.death ??= error.message;
  });
  worker.on("exit", (code) => {
    thread.death ??= `it exited with code ${code}`;
  });
  return thread;
}

/** In a thread that `startThread` started. */
export async function channelToParent(): Promise<Channel> {
  const threads = await import("node:worker_threads");
  return channel(threads, threads.workerData.port, threads.workerData.counters, 1);
}

/** `counters` has the number of messages sent to each of the two ends. */
function channel(threads: Threads, port: MessagePort, counters: Int32Array, end: 0 | 1): Channel {
  let received = 0;
  return {
    send(value) {
      port.postMessage(value);
      Atomics.add(counters, 1 - end, 1);
      Atomics.notify(counters, 1 - end);
    },
    receive(milliseconds) {
      Atomics.wait(counters, end, received, milliseconds);
      if (Atomics.load(counters, end) === received) return undefined;
      received = (received + 1) | 0;
      return threads.receiveMessageOnPort(port);
    },
  };
}
