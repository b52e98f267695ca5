import type { PointList } from "@allways/kernel";
import { didYouMean, oneLine, type PlaceTable, quote, refuse, type Word } from "@allways/syntax";
import { Map as Names } from "immutable";
import type { Expression, ExpressionOf } from "../syntax/ast.ts";
import type { ClassTable, Declaration } from "./classes.ts";
import type { Code, Instruction, Label, Last, Operation, Scope } from "./code.ts";
import { Effect, type Effects } from "./effects.ts";
import { join, type Type } from "./types.ts";
import { callType, expectMap, expectType, expectUsable, literalType, typePrimitive } from "./typing.ts";

/** What the pieces of one program share while they are compiled. */
export interface Context {
  readonly table: ClassTable;
  readonly effects: Effects;
  readonly places: PlaceTable;
  readonly points: PointList;
  /** The variables that properties mention. */
  readonly watched: readonly string[];
  /** Whether a `--mutex` needs to know which branches are parallel. */
  readonly countsBranches: boolean;
  /** Set for a property: the option that it came from. */
  readonly option?: string;
}

const COMPOSITE = new Set<Expression["kind"]>(["block", "parallel", "choice"]);
const OBSERVED = new Set<Expression["kind"]>(["variable", "field", "index", "call"]);

function label(): Label {
  return { pc: -1 };
}

/** Checks the types of one body (Fig. 3 of the paper) and turns it into code for a stack machine. */
export class Compiler {
  private scope: Scope = Names();
  private slots = 0;

  constructor(
    private readonly context: Context,
    private readonly code: Code,
  ) {}

  /** Returns the type of the program's value. */
  program(body: Expression): Type {
    // The outermost variables stay in scope to the end, for properties and traces.
    const type = body.kind === "block" ? this.steps(body, true) : this.statement(body, true);
    const last = body.kind === "block" ? body.parts[body.parts.length - 1] : body;
    this.emit(last, { op: "finish", watched: this.watched() });
    return type;
  }

  method({ owner, syntax, method }: Declaration): void {
    const { places, points } = this.context;
    const { name, body } = syntax;
    this.declare("me", owner);
    for (const [index, parameter] of syntax.parameters.entries()) {
      this.declare(parameter.name.text, method.parameters[index]);
    }
    this.code.places = places.inside([owner.name, name.text]);
    this.reach(name, points.branch("method", name.text, name.span), this.code.places);
    expectType(body, this.statement(body, "caller"), method.result, `the result of ${name.text}`);
    this.emit(body, { op: "return" });
  }

  property(body: Expression, variables: readonly (readonly [string, Type])[]): void {
    for (const [name, type] of variables) this.declare(name, type);
    expectType(body, this.expression(body, false), "Bool", "a property");
    this.emit(body, { op: "return" });
  }

  private emit({ span }: Word, operation: Operation): void {
    this.code.instructions.push({ ...operation, at: span, scope: this.scope } as Instruction);
  }

  private here(target: Label = label()): Label {
    target.pc = this.code.instructions.length;
    return target;
  }

  private declare(name: string, type: Type, isKey: boolean = false): void {
    this.scope = this.scope.set(name, { slot: this.slots++, type, isKey });
  }

  private scoped<T>(work: () => T): T {
    const { scope, slots } = this;
    const result = work();
    [this.scope, this.slots] = [scope, slots];
    return result;
  }

  private watched(): number[] {
    return this.context.watched.flatMap((name) => this.scope.get(name)?.slot ?? []);
  }

  private reach(where: Word, point: number, places: readonly number[] = []): void {
    const { option, points, places: table } = this.context;
    if (option !== undefined) return;
    this.emit(where, { op: "reach", point });
    for (const place of places) {
      this.emit(where, { op: "reach", point: points.named(table.all[place].text, where.span), place });
    }
  }

  private reachLine(where: Word): void {
    const { points, places } = this.context;
    const { line } = where.span;
    const ranges = places.ranges((from, to) => from <= line && line < to);
    this.reach(where, points.line(where.span), [...places.at({ lines: [line] }).points, ...ranges]);
  }

  /** An expression in a position that counts for coverage and as a place. */
  private statement(expression: Expression, last: Last): Type {
    if (!COMPOSITE.has(expression.kind) && expression.kind !== "while") this.reachLine(expression);
    return this.expression(expression, last);
  }

  private expression(expression: Expression, last: Last): Type {
    const type = this.form(expression, last);
    if (this.context.option !== undefined && OBSERVED.has(expression.kind) && typeof type === "string") {
      this.emit(expression, { op: "observe", text: expression.text });
    }
    return type;
  }

  private form(expression: Expression, last: Last): Type {
    switch (expression.kind) {
      case "literal":
        this.emit(expression, { op: "push", value: expression.value });
        return literalType(expression.value);
      case "variable":
        return this.variable(expression.name);
      case "throw":
        this.emit(expression, { op: "throw", name: expression.name.text });
        return "Thrown";
      case "at":
        this.emit(expression, {
          op: "at",
          place: this.context.places.add(expression.place, this.context.option ?? ""),
        });
        return "Bool";
      case "block":
        return this.scoped(() => this.steps(expression, last));
      case "if":
        return this.conditional(expression, last);
      case "choice":
        return this.choice(expression, last);
      case "choose":
        return this.scoped(() => this.choose(expression, last));
      case "forall":
        return this.scoped(() => this.forall(expression));
      case "while":
        return this.loop(expression, last);
      case "try":
        return this.attempt(expression, last);
      case "call": {
        const type = callType(expression, this.operands(expression));
        const { name, parts } = expression;
        const callee = `${oneLine(parts[0].text)}.${name.text}`;
        this.emit(name, { op: "call", name: name.text, callee, count: parts.length, last, watched: this.watched() });
        return type;
      }
      default: {
        const [primitive, type] = typePrimitive(expression, this.operands(expression), this.context.table);
        this.emit(expression, primitive);
        return type;
      }
    }
  }

  private variable(name: Word): Type {
    const binding = this.scope.get(name.text);
    if (binding === undefined) this.refuseUnbound(name);
    this.emit(name, { op: "load", slot: binding.slot });
    return binding.type;
  }

  private refuseUnbound({ text, span }: Word): never {
    if (text === "me") refuse("unknown-name", "'me' has a meaning only in a method", span);
    const me = this.scope.get("me")?.type;
    const isField = typeof me === "object" && "fieldsByName" in me && me.fieldsByName.has(text);
    const hint = isField ? `a field is read as me.${text}` : didYouMean(text, this.scope.keys());
    refuse("unknown-name", `${quote(text)} is not defined`, span, hint);
  }

  /**
   * Operands can't affect one another, so their order matters only if one may loop for ever and hide another's loop
   * or assertion. Then each of those gets to be the first.
   */
  private operands(expression: Expression): Type[] {
    const { kind, parts } = expression;
    const effects = parts.map((part) => this.context.effects.of(part));
    const firsts = effects.flatMap((effect, index) => (effect & (Effect.loops | Effect.asserts) ? [index] : []));
    const forks = this.context.countsBranches && parts.length > 1;
    const operand = (part: Expression): Type => {
      const type = kind === "parallel" ? this.statement(part, false) : this.expression(part, false);
      if (forks) this.emit(part, { op: "branch" });
      return type;
    };
    if (forks) this.emit(expression, { op: "fork" });
    const rotates = firsts.length > 1 && effects.some((effect) => effect & Effect.loops);
    const types = rotates ? this.scoped(() => this.rotated(expression, firsts, operand)) : parts.map(operand);
    if (forks) this.emit(expression, { op: "join" });
    return types;
  }

  private rotated(expression: Expression, firsts: number[], operand: (part: Expression) => Type): Type[] {
    const { parts } = expression;
    const [slot, done, targets] = [this.slots++, label(), parts.map(label)];
    this.emit(expression, { op: "rotate", slot, targets, firsts });
    const types = parts.map((part, index) => {
      this.here(targets[index]);
      const type = operand(part);
      this.emit(part, { op: "turn", slot, count: parts.length, done });
      return type;
    });
    this.emit(expression, { op: "jump", to: targets[0] });
    this.here(done);
    return types;
  }

  private steps(block: ExpressionOf<"block">, lastOutside: Last): Type {
    const { names, parts } = block;
    const end = label();
    let last = lastOutside;
    this.emit(block, { op: "mark" });
    for (const [index, part] of parts.slice(0, -1).entries()) {
      const name = names[index];
      if (name !== undefined) {
        this.reachLine(name);
        const type = this.expression(part, false);
        expectUsable(part, type);
        this.emit(name, { op: "bind", slot: this.slots, thrown: end });
        this.declare(name.text, type);
        continue;
      }
      // Updates can be pending here only at the start, or from the value of a `let`.
      if (index === 0 || names[index - 1] !== undefined) this.emit(part, { op: "open", last });
      last = true;
      this.statement(part, last);
      this.emit(part, { op: "fire", thrown: end });
    }
    const type = this.statement(parts[parts.length - 1], last);
    this.here(end);
    this.emit(block, { op: "close" });
    return type;
  }

  private test(condition: Expression, thrown: Label): Label {
    const { points } = this.context;
    const otherwise = label();
    expectType(condition, this.expression(condition, false), "Bool", "a condition");
    const point = condition.kind === "literal" ? undefined : points.condition(condition.span);
    this.emit(condition, { op: "test", otherwise, thrown, point });
    return otherwise;
  }

  private joined(branch: Expression, type: Type, earlier: Type): Type {
    if (type === "Mixed" || earlier === "Mixed") return "Mixed";
    const message = `this branch is ${type}, which has nothing in common with the ${earlier} before it`;
    return join(earlier, type, this.context.table.object) ?? refuse("invalid", message, branch.span);
  }

  private conditional({ parts }: Expression, last: Last): Type {
    const end = label();
    let type: Type = "Thrown";
    for (let index = 0; index + 1 < parts.length; index += 2) {
      const [condition, branch] = [parts[index], parts[index + 1]];
      if (index > 0) this.reachLine(condition);
      const otherwise = this.test(condition, end);
      type = this.joined(branch, this.statement(branch, last), type);
      this.emit(branch, { op: "jump", to: end });
      this.here(otherwise);
    }
    const branch = parts[parts.length - 1];
    type = this.joined(branch, this.statement(branch, last), type);
    this.here(end);
    return type;
  }

  private choice(expression: Expression, last: Last): Type {
    const { parts } = expression;
    const [end, targets] = [label(), parts.map(label)];
    let type: Type = "Thrown";
    this.emit(expression, { op: "alternatives", targets, texts: parts.map(({ text }) => oneLine(text)) });
    for (const [index, part] of parts.entries()) {
      this.here(targets[index]);
      this.reach(part, this.context.points.branch("branch", `side ${index + 1}`, expression.span));
      type = this.joined(part, this.statement(part, last), type);
      this.emit(part, { op: "jump", to: end });
    }
    this.here(end);
    return type;
  }

  private choose(expression: ExpressionOf<"choose">, last: Last): Type {
    const { name, parts } = expression;
    const thrown = label();
    const { key } = expectMap(parts[0], this.expression(parts[0], false));
    this.emit(expression, { op: "choose", slot: this.slots, name: name.text, thrown });
    this.declare(name.text, key);
    const type = this.statement(parts[1], last);
    this.here(thrown);
    return type;
  }

  /** In a property it is true if its body is true for each key. */
  private forall(expression: ExpressionOf<"forall">): Type {
    const { effects, option, countsBranches } = this.context;
    const [map, body] = expression.parts;
    const [thrown, done] = [label(), label()];
    const { key } = expectMap(map, this.expression(map, false));
    const anyFirst = (effects.of(body) & Effect.loops) !== 0;
    if (countsBranches) this.emit(expression, { op: "fork" });
    this.emit(expression, { op: "forall", anyFirst, start: option === undefined ? "void" : true, thrown });
    const again = this.here();
    this.emit(expression, { op: "nextKey", slot: this.slots, done });
    this.declare(expression.name.text, key, true);
    const type = this.statement(body, false);
    if (option !== undefined) expectType(body, type, "Bool", "in a property, the body of a 'forall'");
    if (countsBranches) this.emit(body, { op: "branch" });
    this.emit(expression, { op: "gather", again });
    this.here(thrown);
    this.here(done);
    if (countsBranches) this.emit(expression, { op: "join" });
    return option === undefined ? "Void" : "Bool";
  }

  private loop(expression: Expression, last: Last): Type {
    const [condition, body] = expression.parts;
    const end = label();
    this.emit(expression, { op: "mark" });
    this.emit(expression, { op: "open", last });
    const head = this.here();
    this.reachLine(expression);
    this.emit(expression, { op: "head", watched: this.watched() });
    const exit = this.test(condition, end);
    // The condition's own updates stay pending, beside all the later turns.
    this.emit(expression, { op: "open", last: true });
    this.statement(body, true);
    this.emit(body, { op: "fire", thrown: end });
    this.emit(expression, { op: "jump", to: head });
    this.here(exit);
    this.emit(expression, { op: "push", value: "void" });
    this.here(end);
    this.emit(expression, { op: "close" });
    return "Void";
  }

  private attempt(expression: ExpressionOf<"try">, last: Last): Type {
    const { points, table } = this.context;
    const [body, handler] = expression.parts;
    const names = expression.names.map(({ text }) => text);
    const done = label();
    this.emit(expression, { op: "try", last });
    const type = this.statement(body, true);
    this.emit(expression.names[0], { op: "catch", names, done });
    this.reach(handler, points.branch("handler", `catch ${names.join(", ")}`, expression.names[0].span));
    const handlerType = this.statement(handler, last);
    this.here(done);
    return join(type, handlerType, table.object) ?? "Mixed";
  }
}
