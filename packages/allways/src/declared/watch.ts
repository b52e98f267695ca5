import { once } from "node:events";
import { existsSync, statSync, watch } from "node:fs";
import { basename, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { onDisk } from "../files/disk.ts";
import { affectsChecks, isSearched } from "./find.ts";

/** An editor saves a file in several steps. */
const SETTLE_MILLISECONDS = 100;
const POLL_MILLISECONDS = 200;

/** Notices the first change to a spec in some folders. */
export class Watch {
  private readonly controller = new AbortController();
  /** Aborted by a change, or by the signal that the watch was given. */
  readonly signal = this.controller.signal;
  private readonly end = (): void => this.controller.abort();

  constructor(private readonly interrupt: AbortSignal) {
    interrupt.addEventListener("abort", this.end, { signal: this.signal });
  }

  add(folder: string): void {
    const notice = (_event: string, name: string | null): void => {
      const isGone = name === basename(resolve(folder)) || !existsSync(folder);
      if (name === null || isGone || affectsChecks(name) || (isSearched(name) && isFolder(join(folder, name))))
        this.end();
    };
    try {
      watch(folder, { signal: this.signal }, notice).on("error", this.end);
    } catch (error) {
      if (existsSync(folder)) onDisk("read", folder, () => raise(error));
      this.awaitReturn(folder);
    }
  }

  /** A checkout or a build may remove a path for a moment. Nothing can be watched there, so this looks now and then. */
  awaitReturn(path: string): void {
    const timer = setInterval(() => existsSync(path) && this.end(), POLL_MILLISECONDS);
    if (this.signal.aborted) clearInterval(timer);
    else this.signal.addEventListener("abort", () => clearInterval(timer));
  }

  async changed(): Promise<void> {
    if (!this.signal.aborted) await once(this.signal, "abort");
    if (!this.interrupt.aborted) await sleep(SETTLE_MILLISECONDS);
  }
}

function raise(error: unknown): never {
  throw error;
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
}
