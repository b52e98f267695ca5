import type { Variable } from "../machine.ts";
import type { Change } from "./format.ts";

export function changesBetween(process: string, before: readonly Variable[], after: readonly Variable[]): Change[] {
  const old = new Map(before.map(({ name, text }) => [name, text]));
  const changes: Change[] = [];
  for (const { name, text, structure } of after) {
    const was = old.get(name);
    old.delete(name);
    if (was === text) continue;
    changes.push({
      process,
      name,
      ...(was !== undefined && { before: was }),
      after: text,
      ...(structure !== undefined && { structure }),
    });
  }
  for (const [name, was] of old) changes.push({ process, name, before: was });
  return changes;
}
