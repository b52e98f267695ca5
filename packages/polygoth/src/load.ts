import { Halt, judgedProperties, type LoadProgram, type Machine, PointList } from "@allways/kernel";
import { checkVisible, guardStack, onlySource, PlaceTable } from "@allways/syntax";
import { ClassTable } from "./compile/classes.ts";
import { Compiler, type Context } from "./compile/compiler.ts";
import { inspect } from "./machine/inspect.ts";
import { movesOf, strandsOf } from "./machine/moves.ts";
import { type State, stateShape } from "./machine/state.ts";
import { initialState, type Settings, Stepper } from "./machine/stepper.ts";
import { brief, type Datum, valueShapes } from "./machine/values.ts";
import { Properties } from "./properties/properties.ts";
import { parseProgram } from "./syntax/parse.ts";

function compile(context: Context): void {
  for (const method of context.table.methods) {
    for (const [index, syntax] of method.syntax.entries()) {
      guardStack(
        () => syntax.fragment.span,
        () => new Compiler(context, method, method.blocks[index]).compile(syntax),
      );
    }
  }
}

/** A POLYGOTH program is one process that holds all the objects. Its strands are their fragments. */
export const loadPolygoth: LoadProgram = ({ sources, args, model, demand }) => {
  const table = new ClassTable(parseProgram(onlySource(sources, args, "POLYGOTH")));
  const placeTable = new PlaceTable(sources[0].file, demand.places);
  const properties = new Properties(demand.expressions, table, placeTable);
  const { checker, places } = properties;
  const isWatched = checker.isWatched.bind(checker);
  const points = new PointList();
  compile({ table, places: placeTable, points, isWatched });
  const methods = table.classes.flatMap((info) => [...info.methods.keys()].map((name) => ({ name })));
  placeTable.checkUnlabelled();
  const blocks = table.methods.flatMap((method) => method.blocks);
  const settings: Settings = {
    literal: model.literal === true,
    hasLoops: blocks.some(({ instructions }) => instructions.some(({ op }) => op === "loop")),
    labels: checkVisible(demand.visible, methods),
    places: new Set(places.ofMethod.keys()),
    kept: checker.kept,
    isWatched,
  };

  const machine: Machine<State> = {
    shapes: [stateShape(table.methods), ...valueShapes(table.classes)],
    strings: [],
    naming: "creation",
    initial: () => initialState(table.main, settings),
    status: (state) => ({
      kind: "Main",
      main: true,
      offers: movesOf(state, state.activations()).map((move) => ({ kind: "step", strands: strandsOf(move) })),
      finished: state.finished,
      places: demand.places.map((_, place) => places.occupants(state, place).length),
      view: properties.view(state),
    }),
    step(state, input, port) {
      try {
        if (input.kind === "step") new Stepper(state, port, settings).run(input.offer);
      } catch (error) {
        // An instruction that fails has changed nothing, so this is the state in which it failed.
        throw error instanceof Halt ? new Halt(error.kind, error.message, error.at, state) : error;
      }
      return state;
    },
    inspect: (state) =>
      inspect(
        state,
        demand.places.map((_, place) => places.occupants(state, place)),
      ),
    show: (value) => brief(value as Datum),
  };

  const hasInvariant = demand.expressions.some(({ role }) => role === "invariant");
  return {
    machine,
    sources,
    points: points.all,
    warnings: [],
    assumptions: hasInvariant ? ["a variable that is not yet assigned breaks no invariant"] : [],
    forgotten: [],
    defaultFairness: "strong",
    ...judgedProperties,
    holds: (index, world, bindings) => properties.holds(index, world, bindings),
    members: { of: (kind, world) => properties.membersOf(kind, world), word: (name) => properties.wordFor(name) },
  };
};
