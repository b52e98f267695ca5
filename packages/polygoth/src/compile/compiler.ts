import type { PointList } from "@allways/kernel";
import { didYouMean, oneLine, type PlaceTable, quote, refuse, type Span, type Word } from "@allways/syntax";
import { Map as Scope } from "immutable";
import type { BlockSyntax, Expression, ExpressionOf, Statement } from "../syntax/ast.ts";
import { type ClassTable, INIT, type Method } from "./classes.ts";
import type { Access, Block, Instruction, Label, Operation } from "./code.ts";

/** What the blocks of one program share while they are compiled. */
export interface Context {
  readonly table: ClassTable;
  readonly places: PlaceTable;
  readonly points: PointList;
  /** Whether a property can read this field of this class. */
  isWatched(owner: Method["owner"], field: number): boolean;
}

const OPPOSITES = new Map([
  ["<>", "not a = b"],
  ["<=", "not a > b"],
  [">=", "not a < b"],
]);

/** Resolves the names in one block and turns it into code for a stack machine. */
export class Compiler {
  private readonly locals: Scope<string, number>;
  private readonly lines = new Set<number>();
  /** The ranges that start in this block, and those that end in it. */
  private readonly entered = new Set<number>();
  private readonly left = new Set<number>();
  /** How many loops are around the code at hand. */
  private loops = 0;

  constructor(
    private readonly context: Context,
    private readonly method: Method,
    private readonly block: Block,
  ) {
    this.locals = Scope(block.locals.map((name, slot) => [name, slot]));
  }

  compile({ statements, end }: BlockSyntax): void {
    const { name, owner, at } = this.method;
    const { points, places } = this.context;
    const isBody = name === INIT;
    if (!isBody && this.block === this.method.blocks[0]) {
      this.reach(at, points.branch("method", name, at), places.inside([owner.name, name]));
    }
    this.statements(statements, !isBody, end);
    if (isBody) this.emit(end, { op: "push", value: null });
    this.endRanges(end);
    for (const range of this.entered) {
      if (this.left.has(range)) continue;
      const hint = `end it at a statement or an 'end' of the block that runs to line ${end.line}`;
      places.refuse(range, "a range must start and end in one block", hint);
    }
    if (this.entered.size > 0) this.emit(end, { op: "arrive", enters: [], leaves: [...this.entered] });
    this.emit(end, { op: "end" });
  }

  private emit(at: Span, operation: Operation): void {
    this.block.instructions.push({ ...operation, at } as Instruction);
  }

  private here(label: Label = { pc: -1 }): Label {
    label.pc = this.block.instructions.length;
    return label;
  }

  private reach(at: Span, point: number, named: readonly number[]): void {
    const { points, places } = this.context;
    this.emit(at, { op: "reach", point });
    for (const place of named) this.emit(at, { op: "reach", point: points.named(places.all[place].text, at) });
  }

  private rangesEndingAt({ line }: Span): number[] {
    const ranges = this.context.places.ranges((_, to) => to === line);
    for (const range of ranges) this.left.add(range);
    return ranges;
  }

  private endRanges(at: Span): void {
    const leaves = this.rangesEndingAt(at);
    if (leaves.length > 0) this.emit(at, { op: "arrive", enters: [], leaves });
  }

  /** The first statement of a line stands for the line. */
  private beginStatement(at: Span): void {
    const { places, points } = this.context;
    if (this.lines.has(at.line)) return;
    this.lines.add(at.line);
    const [here, leaves] = [places.at({ lines: [at.line] }).points, this.rangesEndingAt(at)];
    const enters = places.ranges((from) => from === at.line);
    for (const range of enters) this.entered.add(range);
    this.reach(at, points.line(at), [...here, ...enters]);
    if (here.length + enters.length + leaves.length > 0) this.emit(at, { op: "arrive", enters, leaves });
    if (here.length > 0) this.emit(at, { op: "depart", places: here });
  }

  /** Leaves the value of the last one on the stack if it is `wanted`. */
  private statements(statements: readonly Statement[], wanted: boolean, end: Span): void {
    for (const [index, each] of statements.entries()) this.statement(each, wanted && index === statements.length - 1);
    if (wanted && statements.length === 0) this.emit(end, { op: "push", value: null });
  }

  private statement(statement: Statement, wanted: boolean): void {
    const { span, value } = statement;
    const head = this.here();
    if (statement.kind === "while") this.loops++;
    this.beginStatement(span);
    this.expression(value);
    switch (statement.kind) {
      case "if": {
        const { branches, end } = statement;
        const [otherwise, after] = [this.test(value), { pc: -1 }];
        this.statements(branches[0], wanted, end);
        this.emit(end, { op: "jump", to: after });
        this.here(otherwise);
        this.statements(branches[1] ?? [], wanted, end);
        this.here(after);
        this.endRanges(end);
        return;
      }
      case "while": {
        const exit = this.test(value);
        this.statements(statement.body, false, statement.end);
        this.loops--;
        this.endRanges(statement.end);
        this.emit(span, { op: "loop", to: head });
        this.here(exit);
        this.endRanges(statement.end);
        if (wanted) this.emit(span, { op: "push", value: null });
        return;
      }
      case "assign":
        this.assign(statement.name);
        break;
      case "print":
        this.emit(span, { op: "print" });
        break;
      case "assert":
        this.emit(span, { op: "assert", text: oneLine(value.text) });
        break;
    }
    if (!wanted) this.emit(span, { op: "pop" });
  }

  private test({ kind, span }: Expression): Label {
    const { points } = this.context;
    const otherwise = { pc: -1 };
    this.emit(span, { op: "test", otherwise, point: kind === "constant" ? undefined : points.condition(span) });
    return otherwise;
  }

  private variable({ text, span }: Word): Access {
    const { owner } = this.method;
    const { fragment } = this.block;
    const variable = owner.variable(text, fragment);
    if (variable) return variable;
    const other = owner.privates.findIndex((privates) => privates.has(text));
    let hint = didYouMean(text, [...this.locals.keys(), ...owner.privates[fragment].keys(), ...owner.shared.keys()]);
    if (text === "true" || text === "false") hint = "the Booleans are tt and ff";
    if (other >= 0) hint = `it is private to fragment ${other + 1}`;
    if (this.method.parameters.includes(text)) {
      hint = `add the parameter to the '${this.method.name === INIT ? "priv" : "var"}' list here`;
    }
    return refuse("unknown-name", `${quote(text)} is not declared on fragment ${fragment + 1}`, span, hint);
  }

  private assign(name: Word): void {
    const slot = this.locals.get(name.text);
    if (slot !== undefined) {
      this.emit(name.span, { op: "store", slot });
      return;
    }
    const variable = this.variable(name);
    const watched = variable.fields.some((field) => this.context.isWatched(this.method.owner, field));
    this.emit(name.span, { op: "write", variable, watched });
  }

  private expression(expression: Expression): void {
    for (const part of expression.parts) this.expression(part);
    const { kind, span } = expression;
    this.emit(kind === "send" ? expression.name.span : span, this.operation(expression));
  }

  private operation(expression: Expression): Operation {
    switch (expression.kind) {
      case "constant":
        return { op: "push", value: expression.value };
      case "self":
        return { op: "self" };
      case "variable": {
        const slot = this.locals.get(expression.name.text);
        return slot === undefined ? { op: "read", variable: this.variable(expression.name) } : { op: "load", slot };
      }
      case "send":
      case "cometh": {
        const { text, span } = expression.name;
        const opposite = OPPOSITES.get(text);
        if (opposite) refuse("syntax", `POLYGOTH has no '${text}'`, span, `write: ${opposite}`);
        return { op: "send", ...this.arguments(expression) };
      }
      case "call":
      case "cocall": {
        const method = this.callee(expression);
        return { op: "call", method, ...this.arguments(expression, method) };
      }
      case "new":
      case "conew": {
        const target = this.context.table.named(expression.name);
        return { op: "new", target, ...this.arguments(expression, target.init) };
      }
      default: {
        const hint = "an object is reached only by a message: object ! method()";
        return refuse("syntax", `${quote(expression.text)} has a meaning only in a property`, expression.span, hint);
      }
    }
  }

  private callee({ kind, name }: Expression & { readonly name: Word }): Method {
    const { owner, blocks } = this.method;
    const callee = owner.methods.get(name.text);
    if (callee === undefined) {
      const message = `${owner.name} has no method ${quote(name.text)}`;
      refuse("unknown-name", message, name.span, didYouMean(name.text, owner.methods.keys()));
    }
    const callers = new Set((kind === "cocall" ? blocks : [this.block]).map(({ fragment }) => fragment));
    for (const { fragment } of callee.blocks.filter((block) => !callers.has(block.fragment))) {
      owner.interruptible.add(fragment);
      if (this.loops > 0 || this.method.name !== INIT) owner.starvable.add(fragment);
    }
    return callee;
  }

  /** Checks them against `callee`, where that is known before the run. */
  private arguments(
    call: ExpressionOf<"send" | "call" | "new" | "cocall" | "cometh" | "conew">,
    callee?: Method,
  ): { name: string; count: number; formals?: string[] } {
    const { text: name, span } = call.name;
    const count = call.parts.length;
    if (!("formals" in call)) {
      if (callee === undefined || count === callee.parameters.length) return { name, count };
      refuse("invalid", `${name} takes (${callee.parameters.join(", ")}), but is given ${count} here`, span);
    }
    for (const formal of callee ? call.formals : []) {
      if (callee?.parameters.includes(formal.text)) continue;
      const hint = didYouMean(formal.text, callee?.parameters ?? []);
      refuse("unknown-name", `${name} has no parameter ${quote(formal.text)}`, formal.span, hint);
    }
    return { name, count, formals: call.formals.map(({ text }) => text) };
  }
}
