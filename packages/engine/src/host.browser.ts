// Takes the place of host.ts in a browser, where a search has one thread and can't learn how much memory it uses.
import type * as host from "./host.ts";

/** About what a tab may allocate. */
const TAB_BYTES = 2 ** 32;

function noThreads(): never {
  throw new Error("a search in a browser has one thread");
}

export const now: typeof host.now = () => performance.now();
export const cores: typeof host.cores = () => 1;
export const memoryInUse: typeof host.memoryInUse = () => 0;
export const memoryOfMachine: typeof host.memoryOfMachine = () => TAB_BYTES;
export const yieldToHost: typeof host.yieldToHost = () => new Promise((resolve) => setTimeout(resolve));
export const startThread: typeof host.startThread = noThreads;
export const channelToParent: typeof host.channelToParent = noThreads;
