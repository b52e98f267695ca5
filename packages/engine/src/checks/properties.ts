import type { Demand, Expression } from "@allways/kernel";
import type { Rules } from "@allways/kernel/model";

export function indexesOf({ expressions }: Demand, role: Expression["role"]): number[] {
  return expressions.flatMap((expression, index) => (expression.role === role ? [index] : []));
}

/** An expression as the user gave it on the command line. */
export function propertyText({ expressions }: Demand, index: number): string {
  return `${expressions[index].option} ${expressions[index].text}`;
}

const NO_DEADLOCK = {
  any: ["no deadlock"],
  main: ["main is never blocked"],
  stuck: ["no thread is stuck"],
  ignore: [],
};

export function safetyTitles({ demand, model }: Rules): string[] {
  const expressions = (["invariant", "sometimes", "atEnd"] as const).flatMap((role) => indexesOf(demand, role));
  return [
    ...demand.places.map((place) => `--mutex ${place}`),
    ...expressions.map((index) => propertyText(demand, index)),
    ...NO_DEADLOCK[model.deadlock ?? "any"],
    "no failed assertion or uncaught exception",
  ];
}
