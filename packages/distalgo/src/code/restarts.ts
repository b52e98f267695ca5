// Which processes `--restarts` may strike, and what `--durable` lets them keep.
import { didYouMean, refuse } from "@allways/syntax";
import type { Unit } from "./unit.ts";

/** Call this once the classes have their fields, and before any is left out of states. */
export function settleRestarts(unit: Unit): void {
  const { restarts, durable = [] } = unit.request.model;
  if (restarts === undefined && durable.length > 0)
    refuse("usage", "--durable means nothing without restarts", undefined, "add --restarts 1");
  const classes = unit.classes.filter((klass) => klass !== unit.main);
  if (restarts && durable.length === 0) for (const klass of classes) klass.durable = [];
  for (const text of durable) {
    const [, name, listed = ""] = /^\s*([^.]*?)\s*(?:\.(.*))?$/s.exec(text) as RegExpExecArray;
    const named = classes.filter((klass) => klass.name === name);
    const fail = (problem: string, word: string, known: readonly string[]): never =>
      refuse("usage", `--durable ${text}: ${problem}`, undefined, didYouMean(word, known));
    if (named.length === 0)
      fail(
        `the program has no process class '${name}'`,
        name,
        classes.map((klass) => klass.name),
      );
    const fields = listed
      .split(",")
      .map((field) => field.trim())
      .filter(Boolean);
    for (const klass of named.flatMap(({ heirs }) => heirs)) {
      const names = klass.fields.map((field) => field.name);
      const slots = fields.map((field) =>
        names.includes(field) ? names.indexOf(field) : fail(`${klass.name} has no field '${field}'`, field, names),
      );
      if (!restarts) continue;
      klass.durable = [...(klass.durable ?? []), ...slots];
      // Watched, they stay in every state, and a restart can fall between any two writes of them.
      for (const slot of slots) klass.isWatched = klass.fields[slot].isWatched = true;
    }
  }
}
