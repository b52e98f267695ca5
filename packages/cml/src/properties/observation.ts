import type { Demand, LoadRequest } from "@allways/kernel";
import { checkVisible, quote } from "@allways/syntax";
import type { Code } from "../machine/code.ts";
import type { Runtime } from "../machine/runtime.ts";
import type { PropertyCompiler } from "./compiler.ts";
import { ThreadKinds } from "./kinds.ts";
import { functionsCalled, type PlaceContext, resolvePlace } from "./places.ts";
import { nameOfKey } from "./watched.ts";

function announcedCalls({ visible }: Demand, { codes }: PlaceContext): Map<Code, string> {
  const functions = [...codes].flatMap(([{ placeNames }, code]) =>
    code.isLibrary ? [] : placeNames.map((name) => ({ name, code })),
  );
  checkVisible(visible, functions);
  return new Map(functions.filter(({ name }) => visible.labels.includes(name)).map(({ name, code }) => [code, name]));
}

type Observation = Pick<
  Runtime,
  | "idleFunctions"
  | "places"
  | "observedKinds"
  | "kindOf"
  | "kindPoints"
  | "announced"
  | "groups"
  | "refKeys"
  | "watchesAllRefs"
  | "watchesSyncVars"
>;

/** What the machine must show to the search. Whatever a property names but no run has gets a warning. */
export function observe(
  compiler: PropertyCompiler,
  { demand, model }: LoadRequest,
  context: PlaceContext,
): Observation {
  const { unit, points, codes, loops } = context;
  const { watched } = compiler;
  for (const { key, definitions } of watched.names) {
    const [only, ...others] = definitions;
    if (only.variable?.isNewRef && others.length === 0)
      points.warnIfUnreached(only.at, `no run makes ${quote(nameOfKey(key))}`);
  }
  // A thread stays in a function, with its variables, through a tail call that does not lead back to it.
  for (const lambda of watched.holders) {
    const code = codes.get(lambda) as Code;
    code.loopsThrough ??= loops.leadingTo(code).add(code);
  }
  const kinds = new ThreadKinds(unit.lambdas, compiler.kinds);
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
    kindOf: (body, argument) => kinds.of(body, argument),
    groups: watched.groups,
    refKeys: watched.refKeys,
    watchesAllRefs: watched.reachesAnyRef,
    watchesSyncVars: compiler.readsSyncVars,
  };
}
