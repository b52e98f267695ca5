import type { Demand, LoadRequest } from "@allways/kernel";
import { checkVisible, quote } from "@allways/syntax";
import type { Code } from "../machine/code.ts";
import type { Runtime } from "../machine/runtime.ts";
import type { PropertyCompiler } from "./compiler.ts";
import { functionsCalled, type PlaceContext, resolvePlace } from "./places.ts";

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
  { demand, model }: LoadRequest,
  context: PlaceContext,
): Pick<
  Runtime,
  "idleFunctions" | "places" | "observedKinds" | "kindPoints" | "announced" | "refKeys" | "watchesAllRefs"
> {
  const { unit, points } = context;
  for (const name of compiler.watched.names) {
    const [only, ...others] = unit.values.get(name) ?? [];
    if (only.variable?.isNewRef && others.length === 0) points.warnIfUnreached(only.at, `no run makes ${quote(name)}`);
  }
  const kindPoint = (kind: string): [string, number] => {
    const { at } =
      unit.lambdas.findLast((lambda) => lambda.label === kind && !context.codes.get(lambda)?.isLibrary) ?? unit.root;
    return [kind, points.named(kind, at, `no run spawns a thread with ${quote(kind)}`)];
  };
  const written = [...demand.places.map((text) => ({ text, option: "--mutex" })), ...compiler.places];
  const idle = (model.idle ?? []).flatMap((text) => [...functionsCalled(text, { option: "--idle", text }, context)]);
  return {
    idleFunctions: new Set(idle),
    places: written.map((place) => resolvePlace(place, context)),
    observedKinds: compiler.observedKinds,
    kindPoints: new Map([...compiler.kinds].map(kindPoint)),
    announced: announcedCalls(demand, context),
    refKeys: compiler.watched.refKeys,
    watchesAllRefs: compiler.watched.reachesAnyRef,
  };
}
