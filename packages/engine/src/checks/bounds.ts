import type { Located } from "@allways/kernel";
import { Ending, type Model, Successors } from "@allways/kernel/model";
import type { Subject } from "../driver.ts";
import { concretise, type Run } from "../explore/paths.ts";
import type { SearchResult } from "../explore/search.ts";
import { Visit, type Visitor } from "../explore/visitor.ts";
import type { Stack } from "../reductions/stack.ts";
import type { Summary } from "../result.ts";
import { indexesOf } from "./properties.ts";
import { buildTrace } from "./trace.ts";

/** A run is traced to see where it was cut off only if it is this short. */
const LONGEST_TRACED = 1000;
const MOST_HANDLERS = 5;

/** Cuts a run off where a `--bound` is false, and looks for nothing. */
export class BoundsVisitor implements Visitor {
  protected readonly model: Model;
  private readonly bounds: readonly number[];

  constructor({ model, view }: Subject) {
    this.model = model;
    this.bounds = indexesOf(view.rules.demand, "bound");
  }

  enter(): Visit {
    const { bounds } = this;
    for (let at = 0; at < bounds.length; at++) if (this.model.holds(bounds[at]) === false) return Visit.cut;
    return Visit.goOn;
  }

  leave(_ending: Ending, _successors: Successors, _first: number, _isFull: boolean): Visit {
    return Visit.goOn;
  }
}

/** What the bounds kept a finished search from seeing. */
export function costOfBounds(
  subject: Subject,
  stack: Stack,
  { cuts, paths }: SearchResult,
): Pick<Summary, "assumptions" | "warnings"> {
  if (cuts === 0) return { assumptions: [], warnings: [] };
  const { program, findings } = subject.view;
  const places = paths.cut
    .filter((path) => path.length <= LONGEST_TRACED)
    .flatMap((path) => placeOfCut(subject, concretise(subject.model, stack.model, path)) ?? []);
  const share = (place: string): number => places.filter((other) => other === place).length;
  const [commonest] = places.toSorted((one, other) => share(other) - share(one));
  const runs = cuts === 1 ? "1 run was" : `${cuts.toLocaleString("en")} runs were`;
  const unrun = program.points.filter(({ kind }, point) => kind === "handler" && findings.reached[point] === 0);
  return {
    assumptions: [`${runs} cut off${commonest === undefined ? "" : `${cuts === 1 ? "" : ", mostly"} at ${commonest}`}`],
    warnings: unrun.slice(0, MOST_HANDLERS).map(({ name, at }, index) => ({
      message: `within the bounds, the handler ${name} never ran${index === MOST_HANDLERS - 1 && unrun.length > MOST_HANDLERS ? `, nor did ${unrun.length - MOST_HANDLERS} more` : ""}`,
      ...at,
    })),
  };
}

/** The line of the step that crossed a bound, or of the wait whose timeout was held back. */
function placeOfCut(subject: Subject, run: Run): string | undefined {
  const builder = buildTrace(subject, run);
  const successors = new Successors();
  subject.model.load(builder.state);
  const isWithin = new BoundsVisitor(subject).enter() === Visit.goOn;
  let place: Located | undefined;
  if (isWithin && subject.model.expand(successors) === Ending.heldBack) {
    const waiting = subject.view.processes().find(({ offersTimeout }) => offersTimeout);
    place = waiting && builder.stateView.inspect(waiting.slot).standings[0]?.at;
  } else {
    const cut = Array.from({ length: successors.count }, (_, index) => index).find((index) => successors.isCut(index));
    if (cut !== undefined) builder.follow(successors, cut);
    const step = builder.steps.findLast(({ line }) => line !== undefined);
    place = step?.events.findLast(({ line }) => line !== undefined) ?? step;
  }
  return place?.line === undefined ? undefined : `${place.file}:${place.line}`;
}
