import { existsSync, statSync, watch } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { onDisk } from "../files/disk.ts";
import { affectsChecks, isSearched } from "./find.ts";

/** An editor saves a file in several steps. */
const SETTLE_MILLISECONDS = 100;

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
      if (name === null || affectsChecks(name) || (isSearched(name) && isFolder(join(folder, name)))) this.end();
    };
    if (existsSync(folder))
      onDisk("read", folder, () => watch(folder, { signal: this.signal }, notice).on("error", this.end));
  }

  async changed(): Promise<void> {
    if (!this.signal.aborted) await new Promise((resolve) => this.signal.addEventListener("abort", resolve));
    if (!this.interrupt.aborted) await sleep(SETTLE_MILLISECONDS);
  }
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
}
