import type { Demand } from "@allways/kernel";
import { checkVisible, quote, readingProperty, refuse, type Span } from "@allways/syntax";
import type { Code } from "../machine/code.ts";
import type { Runtime } from "../machine/runtime.ts";
import type { Property, PropertyCompiler } from "./compiler.ts";
import { type PlaceContext, resolvePlace } from "./places.ts";

function refuseRunTimeValues({ demanded, lambda }: Property): void {
  const [variable] = lambda.captures;
  if (!variable) return;
  const message = `a property can't read ${quote(variable.name || "RunCML")}, whose value is known only as the program runs`;
  const hint = "it can use constants, functions of them, and refs that are bound as in val count = ref 0";
  readingProperty(demanded, () => refuse("property", message, lambda.at, hint));
}

function announcedCalls({ visible }: Demand, { codes }: PlaceContext): Map<Code, string> {
  const functions = [...codes].flatMap(([{ placeNames }, code]) =>
    code.isLibrary ? [] : placeNames.map((name) => ({ name, code })),
  );
  checkVisible(visible, functions);
  return new Map(functions.filter(({ name }) => visible.labels.includes(name)).map(({ name, code }) => [code, name]));
}

/** What the machine must show to the search. Whatever a property names but no run has gets a warning. */
export function observe(
  compiler: PropertyCompiler,
  properties: readonly Property[],
  demand: Demand,
  context: PlaceContext,
): Pick<Runtime, "places" | "observedKinds" | "kindPoints" | "announced" | "watchedRefs"> {
  const { unit, points } = context;
  properties.forEach(refuseRunTimeValues);
  for (const name of compiler.refs)
    points.warnIfUnreached(unit.refs.get(name)?.at as Span, `no run makes ${quote(name)}`);
  const kindPoint = (kind: string): [string, number] => {
    const { at } =
      unit.lambdas.findLast((lambda) => lambda.label === kind && !context.codes.get(lambda)?.isLibrary) ?? unit.root;
    return [kind, points.named(kind, at, `no run spawns a thread with ${quote(kind)}`)];
  };
  const written = [...demand.places.map((text) => ({ text, option: "--mutex" })), ...compiler.places];
  return {
    places: written.map((place) => resolvePlace(place, context)),
    observedKinds: compiler.observedKinds,
    kindPoints: new Map([...compiler.kinds].map(kindPoint)),
    announced: announcedCalls(demand, context),
    watchedRefs: compiler.refs,
  };
}
