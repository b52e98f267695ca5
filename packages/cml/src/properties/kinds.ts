import { type Lambda, nativeApplied, type Term } from "../compile/core.ts";

function arityOf({ body }: Lambda): number {
  return body.kind === "function" ? 1 + arityOf(body.lambda) : 1;
}

/** The functions that a term calls in full. A call that is a lone argument is left out: `spawn (make 1)` runs elsewhere. */
function calledBy(term: Term): Lambda[] {
  switch (term.kind) {
    case "block":
      return [...term.statements.map((statement) => statement.term), term.result].flatMap(calledBy);
    case "if":
      return [term.test, term.yes, term.no].flatMap(calledBy);
    case "case":
      return [...term.subjects, ...term.arms.map(({ body }) => body)].flatMap(calledBy);
    case "handle":
      return calledBy(term.body);
    case "tuple":
      return term.items.flatMap(calledBy);
    case "apply": {
      let [callee, given] = [term.callee, 1];
      for (; callee.kind === "apply"; given++) callee = callee.callee;
      const within = term.argument.kind === "tuple" || nativeApplied(term) === "ignore" ? calledBy(term.argument) : [];
      return callee.kind === "function" && given >= arityOf(callee.lambda) ? [...within, callee.lambda] : within;
    }
    default:
      return [];
  }
}

/** A `fn` that calls a function which properties name makes a thread of that kind, whatever else it does. */
export function relabelCallers(lambdas: readonly Lambda[], kinds: ReadonlySet<string>): void {
  if (kinds.size === 0) return;
  for (const lambda of lambdas) {
    if (!lambda.isAnonymous || kinds.has(lambda.label)) continue;
    lambda.label = calledBy(lambda.body).findLast(({ label }) => kinds.has(label))?.label ?? lambda.label;
  }
}
