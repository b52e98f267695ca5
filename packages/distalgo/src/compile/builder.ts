import type { Point } from "@allways/kernel";
import type { PyValue } from "@allways/python";
import { refuse, type Span } from "@allways/syntax";
import type { Code } from "../code/code.ts";
import { Instruction, NONE, Op, type Operand, type Operation } from "../code/instruction.ts";
import type { ProcessClass } from "../code/process-class.ts";
import type { Unit, UserModule } from "../code/unit.ts";
import type { Attribute, Call, Dialect, Expression, Located } from "../syntax/ast.ts";
import type { HistoryClause } from "./clauses.ts";
import type { Scope } from "./scope.ts";

/** `finally` blocks are copied to each way out, so nested ones multiply. */
const MOST_INSTRUCTIONS = 1_000_000;

/** A position in the code, which jumps may name before it is known. */
export class Target {
  pc = NONE;
}

/** The forms that only properties have. Each gives `undefined` for a node that it does not know. */
export interface PropertyForms {
  call(builder: Builder, node: Call): Operand | undefined;
  attribute(builder: Builder, node: Attribute): Operand | undefined;
  history(builder: Builder, clause: Expression): HistoryClause | undefined;
}

/** What all the code of one module, or of one property, is compiled against. */
export interface Context {
  readonly unit: Unit;
  readonly module: UserModule;
  /** The text that the nodes point into. */
  readonly text: string;
  /** Loads a module of the program, or gives `undefined` if the name means a library's. */
  importSibling(name: string, level: number, at: Span): UserModule | undefined;
  /** Notes a use of a name that is not defined so far. */
  expect(name: string, at: Span, known: readonly string[], hint?: string): void;
  readonly property?: PropertyForms;
}

/** The process class that is being compiled. */
export interface ProcessContext {
  readonly klass: ProcessClass;
  /** Every name that its text assigns as `self.name`, including those that a bare name does not mean yet. */
  readonly allFields: ReadonlySet<string>;
}

export interface Catcher {
  readonly target: Target;
  readonly register: number;
}

/** What `break`, `continue` and `return` pass on their way out. */
export type Enclosure =
  | { readonly kind: "loop"; readonly exit: Target; readonly again: Target }
  | { readonly kind: "cleanup"; readonly catcher: Catcher | undefined; emit(): void };

type Parts = Partial<Pick<Instruction, "dst" | "a" | "b" | "args" | "defines" | "data" | "feeds">>;

/** Emits the instructions of one `Code`. */
export class Builder {
  readonly unit: Unit;
  readonly dialect: Dialect;
  scope!: Scope;
  catcher: Catcher | undefined = undefined;
  enclosures: Enclosure[] = [];
  /** The register of the exception that a bare `raise` would raise again. */
  handling = NONE;
  /** The line of the last statement, since only the first on a line is the place of that number. */
  lastLine = 0;
  /** How many blocks are open. A function's body is the first. */
  depth = 0;
  /** The names that the enclosing queries and comprehensions have bound. */
  quantified: readonly string[] = [];
  /** The cells of `parent` that this code's closure holds. */
  readonly closure: number[] = [];
  private readonly patches: (() => void)[] = [];
  private readonly spare: number[] = [];
  private readonly borrowed: number[] = [];
  private readonly constants = new Map<PyValue, Operand>([[null, NONE]]);
  private readonly points = new Map<string, number>();

  constructor(
    readonly context: Context,
    readonly code: Code,
    readonly process: ProcessContext | undefined,
    readonly parent?: Builder,
  ) {
    this.unit = context.unit;
    this.dialect = context.module.dialect;
  }

  get pc(): number {
    return this.code.instructions.length;
  }

  /** A register that nothing else will use. */
  register(name?: string): number {
    return this.code.names.push(name) - 1;
  }

  /** A register that is free again when the innermost `withTemporaries` ends. */
  temporary(): number {
    const register = this.spare.pop() ?? this.register();
    this.borrowed.push(register);
    return register;
  }

  withQuantified(names: readonly string[], emit: () => void): void {
    const outer = this.quantified;
    this.quantified = [...outer, ...names];
    emit();
    this.quantified = outer;
  }

  withTemporaries(emit: () => void): void {
    const before = this.borrowed.length;
    emit();
    while (this.borrowed.length > before) this.spare.push(this.borrowed.pop() as number);
  }

  constant(value: PyValue): Operand {
    let operand = this.constants.get(value);
    if (operand === undefined) {
      operand = ~(this.code.constants.push(value) - 1);
      this.constants.set(value, operand);
      if (typeof value === "string") this.unit.strings.add(value);
    }
    return operand;
  }

  constantOf(operand: Operand): PyValue | undefined {
    return operand < 0 ? this.code.constants[~operand] : undefined;
  }

  emit(op: Op, node: Pick<Located, "span">, parts: Parts = {}, target?: Target): Instruction {
    if (this.pc >= MOST_INSTRUCTIONS) refuse("limit", "this function is too large", node.span, "split it up");
    const instruction = Object.assign(new Instruction(op, node.span), parts);
    const { catcher } = this;
    if (catcher || target) {
      this.patches.push(() => {
        instruction.target = target?.pc ?? NONE;
        instruction.catcher = catcher?.target.pc ?? NONE;
        instruction.caught = catcher?.register ?? NONE;
      });
    }
    this.code.instructions.push(instruction);
    return instruction;
  }

  /** Emits an instruction that gives a value, and returns the register that holds it. */
  compute(op: Op, node: Pick<Located, "span">, parts: Parts = {}): number {
    return this.emit(op, node, { ...parts, dst: this.temporary() }).dst;
  }

  apply(operation: Operation, node: Pick<Located, "span">, ...args: Operand[]): number {
    return this.compute(Op.Apply, node, { data: operation, args });
  }

  /** The value in a register of its own, which later assignments to a variable leave alone. */
  hold(node: Pick<Located, "span">, value: Operand): number {
    return this.compute(Op.Move, node, { a: value });
  }

  jump(node: Pick<Located, "span">, target: Target): void {
    this.emit(Op.Jump, node, {}, target);
  }

  place(target: Target = new Target()): Target {
    target.pc = this.pc;
    return target;
  }

  /** Emits the passing of a point. A copy of a `finally` block shares the points of the first. */
  reach(op: Op.Statement | Op.Reach, node: Located, point: Omit<Point, "at">): void {
    if (this.context.property) return;
    const key = `${node.start} ${point.kind} ${point.name}`;
    if (!this.points.has(key)) {
      const { file, line, column } = node.span;
      this.points.set(key, this.unit.points.push({ ...point, at: { file, line, column } }) - 1);
    }
    this.emit(op, node, { data: this.points.get(key) });
  }

  /** The node as written, on one line. */
  textOf(node: Located): string {
    const text = this.context.text.slice(node.start, node.end);
    return text.replace(/[ \t]*(#[^\n'"]*|\\)?\n\s*/g, " ").replace(/\( /g, "(");
  }

  finish(node: Pick<Located, "span">, result: Operand = NONE): Code {
    this.emit(Op.Return, node, { a: result });
    for (const patch of this.patches) patch();
    return this.code;
  }
}
