import { judgedProperties, judgedView, type LoadProgram, type Machine, PointList } from "@allways/kernel";
import { checkVisible, guardStack, onlySource, PlaceTable } from "@allways/syntax";
import { ClassTable } from "./compile/classes.ts";
import { Code } from "./compile/code.ts";
import { Compiler, type Context } from "./compile/compiler.ts";
import { Effects } from "./compile/effects.ts";
import type { Type } from "./compile/types.ts";
import { inspect, showValue } from "./machine/inspect.ts";
import { Interpreter } from "./machine/interpreter.ts";
import { Frame, State, stateShapes } from "./machine/state.ts";
import { levelShape } from "./machine/store.ts";
import { updatesShape } from "./machine/updates.ts";
import { type Normal, valueShapes } from "./machine/values.ts";
import { Visits } from "./machine/visits.ts";
import { Property } from "./properties/property.ts";
import type { Expression } from "./syntax/ast.ts";
import { parseProgram } from "./syntax/parse.ts";

const BREADTH = 256;

/** Returns the type of the program's value. */
function compile(context: Context, body: Expression, main: Code): Type {
  for (const declaration of context.table.declarations) {
    guardStack(
      () => declaration.syntax.name.span,
      () => new Compiler(context, declaration.method.code).method(declaration),
    );
  }
  return guardStack(
    () => body.span,
    () => new Compiler(context, main).program(body),
  );
}

/** An AsmL-S program is one process, and a step takes it from the head of a loop to the next. */
export const loadAsml: LoadProgram = ({ sources, args, model, demand }) => {
  const { classes, body } = parseProgram(onlySource(sources, args, "AsmL-S"));
  const table = new ClassTable(classes);
  const places = new PlaceTable(sources[0].file, demand.places);
  const properties = demand.expressions.map((expression) => new Property(expression, places));
  const context: Context = {
    table,
    places,
    effects: new Effects(table.declarations.map(({ syntax }) => syntax)),
    points: new PointList(),
    watched: [...new Set(properties.flatMap(({ names }) => names))],
    countsBranches: demand.places.length > 0,
  };
  const codes = [new Code(0, "main"), ...table.declarations.map(({ method }) => method.code)];
  const result = compile(context, body, codes[0]);
  const methods = table.declarations.map(({ syntax }) => ({ name: syntax.name.text }));
  places.checkUnlabelled();
  for (const property of properties) property.verify(context, codes, result);
  const settings = { breadth: model.literal ? 1 : BREADTH, labels: checkVisible(demand.visible, methods) };

  const machine: Machine<State> = {
    shapes: [...stateShapes(codes), ...valueShapes(table), updatesShape, levelShape],
    strings: ["void"],
    naming: "creation",
    initial() {
      const visits = new Visits(
        places.all.map(() => false),
        demand.places.map(() => 0),
      );
      return new State([new Frame(codes[0], [], true)], visits);
    },
    status: (state) => ({
      kind: "main",
      main: true,
      offers: state.finished ? [] : [{ kind: "step" }],
      finished: state.finished,
      places: state.visits.totals(),
      view: judgedView(demand.expressions, state.finished, (index) => properties[index].judge(context, state, result)),
    }),
    step(state, _input, port) {
      new Interpreter(state, port, settings).run();
      state.store.sweep(() => state.roots());
      return state;
    },
    inspect,
    show: (value) => showValue(value as Normal),
  };

  return {
    machine,
    sources,
    points: context.points.all,
    warnings: [],
    assumptions: properties.length > 0 ? ["states: the heads of loops, and the end"] : [],
    forgotten: [],
    defaultFairness: "weak",
    ...judgedProperties,
  };
};
