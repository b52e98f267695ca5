// For a language whose whole program is one process. It can judge the properties in `Machine.status` and give the
// answers as its view, so that the kernel need not store a second copy of the data.
import type { Expression, Program, World } from "./language.ts";

/** `value` is as for `Program.holds`, and `reasons` as for `Program.explain`. */
export interface Judgement {
  readonly value: boolean | undefined;
  readonly reasons: readonly string[];
}

type Entry = readonly [value: boolean | undefined, ...reasons: string[]];

const UNDEFINED: Judgement = { value: undefined, reasons: [] };

/** The view of one state. Reasons are kept only for a violation, so that few views differ. */
export function judgedView(
  expressions: readonly Expression[],
  finished: boolean,
  judge: (index: number) => Judgement,
): readonly Entry[] {
  return expressions.map(({ role }, index) => {
    const atEnd = role === "atEnd";
    const { value, reasons } = atEnd && !finished ? UNDEFINED : judge(index);
    const violated = atEnd ? value !== true : role === "invariant" && value === false;
    return violated ? [value, ...reasons] : [value];
  });
}

function entry(index: number, world: World): Entry {
  return (world.processes[0].view as readonly Entry[])[index];
}

export const judgedProperties: Pick<Program, "holds" | "explain"> = {
  holds: (index, world) => entry(index, world)[0],
  explain: (index, world) => entry(index, world).slice(1) as string[],
};
