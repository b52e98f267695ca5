import type { Expression as Demanded } from "@allways/kernel";
import { judgedProperties, judgedView, type LoadProgram, type Machine, PointList } from "@allways/kernel";
import { checkVisible, guardStack, onlySource, PlaceTable, readingProperty, refuse } from "@allways/syntax";
import { ClassTable } from "./compile/classes.ts";
import { Compiler, type Context } from "./compile/compiler.ts";
import { inspect } from "./machine/inspect.ts";
import { movesOf, strandsOf } from "./machine/moves.ts";
import { type State, stateShape } from "./machine/state.ts";
import { initialState, type Settings, Stepper } from "./machine/stepper.ts";
import { brief, type Datum, valueShapes } from "./machine/values.ts";
import { PropertyChecker } from "./property/check.ts";
import { Evaluation } from "./property/evaluate.ts";
import { Places } from "./property/places.ts";
import type { Expression } from "./syntax/ast.ts";
import { parseProgram, parseProperty } from "./syntax/parse.ts";

function readProperty(demanded: Demanded, checker: PropertyChecker): Expression {
  return readingProperty(demanded, (source) => {
    const property = parseProperty(source);
    if (demanded.variables.length > 0) {
      const hint = "write one property for each, naming it as in at(Main.2, PLACE) or at(Worker#1, PLACE)";
      refuse("property", "a temporal formula can't range over the objects of a POLYGOTH program", property.span, hint);
    }
    guardStack(
      () => property.span,
      () => checker.check(property),
    );
    return property;
  });
}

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
  const placeTable = new PlaceTable(demand.places);
  const checker = new PropertyChecker(table, placeTable);
  const properties = demand.expressions.map((demanded) => readProperty(demanded, checker));
  const isWatched = checker.isWatched.bind(checker);
  const points = new PointList();
  compile({ table, places: placeTable, points, isWatched });
  const methods = table.classes.flatMap((info) => [...info.methods.keys()].map((name) => ({ owner: info.name, name })));
  placeTable.verify(methods, points.lines());
  const places = new Places(placeTable, table);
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
      places: demand.places.map((_, place) => places.crowd(state, place)),
      view: judgedView(demand.expressions, state.finished, (index) =>
        readingProperty(demand.expressions[index], () =>
          new Evaluation(state, placeTable, places).judge(properties[index]),
        ),
      ),
    }),
    step(state, input, port) {
      if (input.kind === "step") new Stepper(state, port, settings).run(input.offer);
      return state;
    },
    inspect,
    show: (value) => brief(value as Datum),
  };

  return {
    machine,
    sources,
    points: points.points,
    warnings: [],
    assumptions: [],
    forgotten: [],
    defaultFairness: "strong",
    ...judgedProperties,
  };
};
