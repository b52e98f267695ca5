import { type Expression as Demanded, Halt, type Judgement } from "@allways/kernel";
import { falseOrRefused, type PlaceTable, refuse } from "@allways/syntax";
import type { Map as Scope } from "immutable";
import { readVariable } from "../machine/instructions.ts";
import type { State } from "../machine/state.ts";
import { brief, constantValue, type Datum, fault, Instance, Sequence, sendStandard } from "../machine/values.ts";
import type { Expression, ExpressionOf } from "../syntax/ast.ts";
import { fragmentNumber, isMain, variablesNamed } from "./check.ts";
import type { Places } from "./places.ts";

class Fragment {
  constructor(
    readonly object: Instance,
    readonly index: number,
  ) {}
}

/** `undefined` comes from a variable that is not yet assigned, or an object that is not yet made. */
type Result = Datum | Fragment | undefined;

const NEGATED = new Map([
  ["<>", "equal"],
  ["<=", "greater"],
  [">=", "less"],
]);

function equal(a: Datum, b: Datum): boolean {
  if (!(a instanceof Sequence && b instanceof Sequence)) return a === b;
  return a.items.length === b.items.length && a.items.every((item, index) => equal(item, b.items[index]));
}

/** The roles in which a condition on a variable that is not yet assigned is simply without meaning. */
const LENIENT: readonly Demanded["role"][] = ["invariant", "bound"];

/** Evaluates one property in one state. `scope` has the objects that its variables stand for. */
export class Evaluation {
  /** What it has read. Of the objects that a quantifier ranges over, the last is the one that settled it. */
  private readonly read = new Map<string, string>();
  /** Whether it has depended on anything but variables that are not yet assigned. */
  private isUnderway = false;

  constructor(
    private readonly state: State,
    private readonly table: PlaceTable,
    private readonly places: Places,
    private scope: Scope<string, Instance>,
  ) {}

  judge(property: Expression, role: Demanded["role"]): Judgement {
    const reasons = (): string[] => [...this.read].map(([name, value]) => `${name} ${value}`);
    try {
      let value = this.datum(property);
      // A temporal formula passes over states without meaning, which is safe only before anything has happened.
      if (value === undefined && this.isUnderway && !LENIENT.includes(role)) value = false;
      if (value === undefined || typeof value === "boolean") return { value, reasons: reasons() };
      return refuse("property", `a property must be tt or ff, but this can be ${brief(value)}`, property.span);
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      return { value: falseOrRefused(role, error.message, property.span), reasons: [error.message, ...reasons()] };
    }
  }

  private truth(expression: Expression): boolean | undefined {
    const value = this.datum(expression);
    if (value === undefined || typeof value === "boolean") return value;
    return fault(`${expression.text} is ${brief(value)}, not tt or ff`, expression.span);
  }

  private datum(expression: Expression): Datum | undefined {
    const value = this.value(expression);
    return value instanceof Fragment ? fault(`${expression.text} is a fragment, not a value`, expression.span) : value;
  }

  private value(expression: Expression): Result {
    const main = this.state.root.object;
    switch (expression.kind) {
      case "constant":
        return constantValue(expression.value);
      case "variable": {
        const { text } = expression.name;
        return this.scope.get(text) ?? (isMain(text, main.info) ? main : this.select(main, expression));
      }
      case "numbered":
        return this.state.kept.find(
          ({ info, number }) => info.name === expression.name.text && number === expression.number,
        );
      case "select":
        return this.select(this.value(expression.parts[0]), expression);
      case "all":
      case "some":
        return this.quantify(expression);
      case "at":
        return this.at(expression);
      case "send":
        return this.send(expression);
      default:
        return main;
    }
  }

  private select(owner: Result, expression: ExpressionOf<"variable" | "select">): Result {
    const { name, text, span } = expression;
    if (owner === undefined) return undefined;
    const [object, fragment] = owner instanceof Fragment ? [owner.object, owner.index] : [owner, undefined];
    if (!(object instanceof Instance)) return fault(`${text} selects from ${brief(object)}, which is no object`, span);
    const index = fragmentNumber(name);
    if (index !== undefined) {
      return object.info.privates[index]
        ? new Fragment(object, index)
        : fault(`${object.name} has no such fragment`, span);
    }
    const variables = variablesNamed(object.info, name.text, fragment);
    if (variables.length !== 1) fault(`${object.name} has ${variables.length} variables called ${name.text}`, span);
    const [variable] = variables;
    const assigned = variable.fields.some((field) => object.fields[field] !== undefined);
    this.isUnderway ||= assigned;
    const value = assigned ? readVariable(object, variable, span) : undefined;
    this.read.set(text, value === undefined ? "is not assigned yet" : `is ${brief(value)}`);
    return value;
  }

  /**
   * `settles` is the value that decides the whole: true for a disjunction, and false for a conjunction. An item
   * without meaning leaves a conjunction so too, but excuses a disjunction only if all the items are like it.
   */
  private fold<T>(items: readonly T[], settles: boolean, truth: (item: T) => boolean | undefined): boolean | undefined {
    let meaningless = 0;
    for (const item of items) {
      const value = truth(item);
      if (value === settles) return settles;
      if (value === undefined) meaningless++;
    }
    return meaningless > 0 && (!settles || meaningless === items.length) ? undefined : !settles;
  }

  private quantify({ kind, name, className, parts }: ExpressionOf<"all" | "some">): Result {
    const outer = this.scope;
    this.isUnderway = true;
    const objects = this.state.kept.filter(({ info }) => info.name === className.text);
    const result = this.fold(objects, kind === "some", (object) => {
      this.scope = outer.set(name.text, object);
      this.read.set(name.text, `is ${object.name}`);
      return this.truth(parts[0]);
    });
    this.scope = outer;
    return result;
  }

  private at({ parts, place: text, span, text: whole }: ExpressionOf<"at">): Result {
    const place = this.table.add(text, span.file);
    this.isUnderway = true;
    let frames = this.state.activations().flatMap((activation) => activation.frames);
    if (parts.length > 0) {
      const who = this.value(parts[0]);
      if (who !== undefined && !(who instanceof Instance || who instanceof Fragment)) {
        fault(`${parts[0].text} is ${brief(who)}, not an object or a fragment`, parts[0].span);
      }
      frames = frames.filter(({ activation: { object }, block }) =>
        who instanceof Fragment ? who.object === object && who.index === block.fragment : who === object,
      );
    }
    const there = frames.find((frame) => this.places.isAt(frame, place));
    this.read.set(whole, there ? `holds for ${there.strand}` : "is ff");
    return there !== undefined;
  }

  private send({ name, parts }: ExpressionOf<"send">): Result {
    if (name.text === "and" || name.text === "or")
      return this.fold(parts, name.text === "or", (part) => this.truth(part));
    const message = NEGATED.get(name.text) ?? name.text;
    let operands = parts.map((part) => this.datum(part));
    // A variable that is not yet assigned is nil, for a property that asks.
    if (message === "equal" && operands.includes(null)) operands = operands.map((operand) => operand ?? null);
    if (operands.includes(undefined)) return undefined;
    const values = operands as Datum[];
    const result = message === "equal" ? equal(values[0], values[1]) : sendStandard(message, values, name.span);
    return NEGATED.has(name.text) ? !result : result;
  }
}
