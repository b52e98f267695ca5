import type { Variable } from "../machine.ts";
import type { Change } from "./format.ts";

/** Once a trace holds this much text of values, each long one is cut short. A growing log would take quadratic space. */
const MOST_TEXT = 1_000_000;
const LONG_TEXT = 200;

/** Lists how variables change along a trace. */
export class ChangeLog {
  constructor(
    /** By each process's word, its variables as last shown. */
    private readonly shown: Map<string, readonly Variable[]> = new Map(),
    private textLength: number = 0,
  ) {}

  clone(): ChangeLog {
    return new ChangeLog(new Map(this.shown), this.textLength);
  }

  update(process: string, variables: readonly Variable[]): Change[] {
    const old = new Map(this.shown.get(process)?.map(({ name, text }) => [name, text]));
    this.shown.set(process, variables);
    const changes: Change[] = [];
    for (const { name, text, structure } of variables) {
      const was = old.get(name);
      old.delete(name);
      if (was === text) continue;
      const after = this.kept(text);
      changes.push({
        process,
        name,
        ...(was !== undefined && { before: this.kept(was) }),
        after,
        ...(structure !== undefined && { structure: after === text ? structure : { opaque: after } }),
      });
    }
    for (const [name, was] of old) changes.push({ process, name, before: this.kept(was) });
    return changes;
  }

  private kept(text: string): string {
    if (text.length <= LONG_TEXT) return text;
    this.textLength += text.length;
    // To join makes a copy, where a slice would keep the whole text alive.
    return this.textLength <= MOST_TEXT ? text : [text.slice(0, LONG_TEXT / 2), text.slice(-LONG_TEXT / 2)].join(" … ");
  }
}
