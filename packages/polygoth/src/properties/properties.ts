import {
  type Expression as Demanded,
  type Judgement,
  judgedProperties,
  judgedView,
  Name,
  type Value,
  type World,
} from "@allways/kernel";
import { guardStack, type PlaceTable, readingProperty } from "@allways/syntax";
import { Map as Scope } from "immutable";
import type { ClassTable } from "../compile/classes.ts";
import type { State } from "../machine/state.ts";
import { type Instance, objectName } from "../machine/values.ts";
import type { Expression } from "../syntax/ast.ts";
import { parseProperty } from "../syntax/parse.ts";
import { PropertyChecker } from "./check.ts";
import { Evaluation } from "./evaluate.ts";
import { Places } from "./places.ts";

/** An object that a variable of a temporal formula can stand for. */
type Member = readonly [className: string, number: number];

/** What follows the judgements in a view: the members, and each expression's value for each choice of them. */
type Ranging = readonly [members: readonly Member[], values: readonly (boolean | undefined)[][]];

/** The expressions of one search. */
export class Properties {
  readonly checker: PropertyChecker;
  readonly places: Places;
  private readonly bodies: readonly Expression[];
  private readonly kinds: readonly string[];
  private readonly standIns = new Map<Name, Member>();

  constructor(
    private readonly demanded: readonly Demanded[],
    table: ClassTable,
    private readonly placeTable: PlaceTable,
  ) {
    this.checker = new PropertyChecker(table, placeTable);
    this.bodies = demanded.map((expression) => this.read(expression));
    this.places = new Places(placeTable, table);
    this.kinds = [...new Set(demanded.flatMap(({ variables }) => variables.map(({ kind }) => kind)))];
  }

  view(state: State): Value {
    const none = { value: undefined, reasons: [] };
    const judgements = judgedView(this.demanded, state.finished, (index) =>
      this.demanded[index].variables.length > 0 ? none : this.judge(index, state, Scope()),
    );
    if (this.kinds.length === 0) return judgements;
    const objects = state.kept.filter(({ info }) => this.kinds.includes(info.name));
    const values = this.demanded.map(({ variables }, index) => {
      let scopes = variables.length === 0 ? [] : [Scope<string, Instance>()];
      for (const { name, kind } of variables) {
        const own = objects.filter(({ info }) => info.name === kind);
        scopes = scopes.flatMap((scope) => own.map((object) => scope.set(name, object)));
      }
      return scopes.map((scope) => this.judge(index, state, scope).value);
    });
    const ranging: Ranging = [objects.map(({ info, number }) => [info.name, number]), values];
    return [...judgements, ranging];
  }

  holds(index: number, world: World, bindings: readonly Name[]): boolean | undefined {
    const { variables } = this.demanded[index];
    if (variables.length === 0) return judgedProperties.holds(index, world, bindings);
    const choice = variables.reduce((before, { kind }, position) => {
      const members = this.membersOf(kind, world);
      return before * members.length + members.indexOf(bindings[position]);
    }, 0);
    return rangingIn(world)[1][index][choice];
  }

  membersOf(kind: string, world: World): Name[] {
    const pool = Name.root.child("process", this.kinds.indexOf(kind) + 1);
    const members = rangingIn(world)[0].filter(([className]) => className === kind);
    return members.map((member) => {
      const name = pool.child("process", member[1]);
      this.standIns.set(name, member);
      return name;
    });
  }

  wordFor(standIn: Name): string {
    return objectName(...(this.standIns.get(standIn) as Member));
  }

  private read(demanded: Demanded): Expression {
    return readingProperty(demanded, (source) => {
      const body = parseProperty(source);
      const { span } = body;
      const scope = Scope(demanded.variables.map(({ name, kind }) => [name, this.checker.keep({ text: kind, span })]));
      guardStack(
        () => span,
        () => this.checker.check(body, scope),
      );
      return body;
    });
  }

  private judge(index: number, state: State, scope: Scope<string, Instance>): Judgement {
    const evaluation = new Evaluation(state, this.placeTable, this.places, scope);
    return readingProperty(this.demanded[index], () => evaluation.judge(this.bodies[index], this.demanded[index].role));
  }
}

function rangingIn(world: World): Ranging {
  return (world.processes[0].view as readonly Value[]).at(-1) as Ranging;
}
