import { type Expression as Demanded, Halt, type Judgement, PointList } from "@allways/kernel";
import {
  DiagnosticError,
  didYouMean,
  falseOrRefused,
  guardStack,
  type PlaceTable,
  quote,
  readingProperty,
  refuse,
} from "@allways/syntax";
import { Code, type Scope } from "../compile/code.ts";
import { Compiler, type Context } from "../compile/compiler.ts";
import { Effect } from "../compile/effects.ts";
import type { Type } from "../compile/types.ts";
import { showValue } from "../machine/inspect.ts";
import { type Host, Interpreter } from "../machine/interpreter.ts";
import { Frame, type Operand, State } from "../machine/state.ts";
import { describeException, type Normal, Thrown } from "../machine/values.ts";
import { Visits } from "../machine/visits.ts";
import { type Expression, within } from "../syntax/ast.ts";
import { parseProperty } from "../syntax/parse.ts";

/** The program's value, for a property at its end. */
const RESULT = "result";

/** A property reaches no point and has no effect. */
const DETACHED: Host = {
  reached: new Uint8Array(0),
  choose: () => 0,
  admits: () => true,
  announce: () => undefined,
  print: () => undefined,
};

function freeVariables(expression: Expression, bound: ReadonlySet<string> = new Set()): Expression[] {
  if (expression.kind === "variable") return bound.has(expression.text) ? [] : [expression];
  const inner = new Set(bound);
  return expression.parts.flatMap((part, index) => {
    const free = freeVariables(part, inner);
    const ranges = expression.kind === "forall" || expression.kind === "choose";
    const name = expression.kind === "block" ? expression.names[index] : ranges ? expression.name : undefined;
    if (name) inner.add(name.text);
    return free;
  });
}

/**
 * A Bool expression that is judged at the heads of loops and at the end. It sees the variables in scope there, and
 * within a method also those of the program's body. Where one is missing or of the wrong type, it has no meaning.
 */
export class Property {
  readonly names: readonly string[];
  private readonly body: Expression;
  private readonly uses: readonly Expression[];
  /** By the types of its variables. */
  private readonly compiled = new Map<string, Code | DiagnosticError>();

  constructor(
    private readonly demanded: Demanded,
    places: PlaceTable,
  ) {
    this.body = readingProperty(demanded, parseProperty);
    this.uses = freeVariables(this.body);
    this.names = [...new Set(this.uses.map(({ text }) => text))];
    for (const part of within(this.body)) if (part.kind === "at") places.add(part.place, demanded.option);
  }

  /** Refuses a property that has a meaning nowhere. `codes` begins with the program's body. */
  verify(context: Context, codes: readonly Code[], result: Type): void {
    readingProperty(this.demanded, () => {
      const { span } = this.body;
      if (this.demanded.variables.length > 0) {
        const hint = "range over the keys of a map within the expression: (forall k in m do …)";
        refuse("property", "an AsmL-S program has no processes to range over", span, hint);
      }
      if (context.effects.of(this.body) & Effect.chooses) refuse("property", "a property can't make a choice", span);
      const views = this.views(codes, result);
      const complete = views.filter((types): types is Type[] => !types.includes(undefined));
      if (complete.length === 0) this.refuseScope(views, codes);
      const attempts = complete.map((types) => this.compile(context, types));
      if (!attempts.some((attempt) => attempt instanceof Code)) throw attempts[0];
    });
  }

  judge(context: Context, state: State, result: Type): Judgement {
    const found = state.isObservable ? this.names.map((name) => lookUp(state, name, result)) : [undefined];
    const bound = found.filter((binding) => binding !== undefined);
    const types = bound.map(([type]) => type);
    const code = bound.length === found.length && this.compile(context, types);
    if (!(code instanceof Code)) return { value: undefined, reasons: [] };
    const values = bound.map(([, value]) => value);
    return readingProperty(this.demanded, () => this.evaluate(new Frame(code, values, false), state));
  }

  private evaluate(frame: Frame, { visits, frames }: State): Judgement {
    const read = new Map<string, Normal>();
    const own = new State([frame], new Visits([], []));
    const property = {
      at: (place: number): boolean => visits.passed[place] || frames.some(({ code }) => code.places.includes(place)),
      observe: (text: string, value: Operand): unknown => value instanceof Thrown || read.set(text, value as Normal),
    };
    try {
      new Interpreter(own, DETACHED, { breadth: 1, labels: new Set(), property }).run();
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      refuse(
        error.kind === "limit" ? "limit" : "property",
        `while this is evaluated, ${error.message}`,
        this.body.span,
      );
    }
    const [value] = own.stack;
    const reasons = [...read].map(([text, seen]) => `${text} is ${showValue(seen)}`);
    if (!(value instanceof Thrown)) return { value: value === true, reasons };
    const problem = `it throws ${describeException(value.exceptions[0])}`;
    return { value: falseOrRefused(this.demanded.role, problem, this.body.span), reasons: [problem, ...reasons] };
  }

  private compile(context: Context, types: readonly Type[]): Code | DiagnosticError {
    const key = types.join();
    let code = this.compiled.get(key);
    if (code === undefined) {
      code = new Code(-1, this.demanded.option);
      const own = { ...context, points: new PointList(), countsBranches: false, option: this.demanded.option };
      const compiler = new Compiler(own, code);
      const variables = this.names.map((name, index) => [name, types[index]] as const);
      try {
        guardStack(
          () => this.body.span,
          () => compiler.property(this.body, variables),
        );
      } catch (error) {
        if (!(error instanceof DiagnosticError)) throw error;
        code = error;
      }
      this.compiled.set(key, code);
    }
    return code;
  }

  /** The types that the variables can have where the property is judged. */
  private views([main, ...methods]: readonly Code[], result: Type): (Type | undefined)[][] {
    const typesAt = (codes: readonly Code[], op: string): (Type | undefined)[][] => {
      const scopes = codes.flatMap(({ instructions }) => instructions.filter((each) => each.op === op));
      const rows = scopes.map(({ scope }) => this.names.map((name) => scope.get(name)?.type));
      return [...new Map(rows.map((row) => [row.join(), row])).values()];
    };
    const end = typesAt([main], "finish")[0].map(
      (type, index) => type ?? (this.names[index] === RESULT ? result : type),
    );
    if (this.demanded.role === "atEnd") return [end];
    const callers = typesAt([main], "call");
    const inMethods = typesAt(methods, "head").flatMap((inner) =>
      callers.map((outer) => inner.map((type, index) => type ?? outer[index])),
    );
    return [...typesAt([main], "head"), ...inMethods, end];
  }

  private refuseScope(views: readonly (Type | undefined)[][], codes: readonly Code[]): never {
    const where = this.demanded.role === "atEnd" ? "at the end" : "at a loop or at the end";
    const missing = this.names.find((_, index) => views.every((types) => types[index] === undefined));
    const use = this.uses.find(({ text }) => text === missing);
    if (use === undefined) refuse("property", `these variables are never in scope together ${where}`, this.body.span);
    const scopes = codes.flatMap(({ instructions }) =>
      instructions.filter(({ op }) => op === "head" || op === "finish"),
    );
    const hint = didYouMean(use.text, namesIn(scopes.map(({ scope }) => scope)));
    refuse("unknown-name", `no variable ${quote(use.text)} is in scope ${where}`, use.span, hint);
  }
}

function* namesIn(scopes: readonly Scope[]): Iterable<string> {
  yield RESULT;
  for (const scope of [scopes[0], ...scopes.slice(-20)]) yield* scope.keys();
}

function lookUp(state: State, name: string, result: Type): [Type, Operand] | undefined {
  for (const { instruction, slots } of [state.frame, state.frames[0]]) {
    const binding = instruction.scope.get(name);
    if (binding) return [binding.type, slots[binding.slot] as Operand];
  }
  return name === RESULT && state.finished ? [result, state.stack[0]] : undefined;
}
