import type { PointList } from "@allways/kernel";
import type { Span } from "@allways/syntax";
import { Code, type Instruction, Op, type Operand } from "../machine/code.ts";
import { builtIn } from "../machine/constructors.ts";
import { Native } from "../machine/native.ts";
import { Closure } from "../machine/values.ts";
import { Assembler } from "./assembler.ts";
import {
  type Arm,
  completeCaptures,
  fieldBinding,
  type Lambda,
  type Match,
  type Statement,
  type Term,
  type Variable,
  variablesOf,
} from "./core.ts";
import type { Unit } from "./unit.ts";

/** Where a term's value goes: to a slot, or back to the caller. */
type Destination = number | "return";

const BINARY_OPS: ReadonlyMap<string, Op> = new Map([
  ["+", Op.Add],
  ["-", Op.Subtract],
  ["<", Op.Less],
  ["=", Op.Equal],
]);

class Emitter {
  constructor(
    private readonly out: Assembler,
    private readonly unit: Unit,
    private readonly codes: ReadonlyMap<Lambda, Code>,
  ) {}

  /** Evaluates a term, with no instruction if its value is already at hand. */
  private operand(term: Term): Operand {
    const { out } = this;
    if (term.kind === "constant") return out.constant(term.value);
    if (term.kind === "variable") return out.operandOf(term.variable);
    if (term.kind === "function" && term.lambda.captures.size === 0) {
      return out.constant(new Closure(this.codes.get(term.lambda) as Code, []));
    }
    const slot = out.newSlots();
    this.evaluate(term, slot);
    return slot;
  }

  private deliver(operand: Operand, to: Destination, at: Span): void {
    this.out.emit(to === "return" ? Op.Return : Op.Move, at, [operand]);
    if (to !== "return") this.out.writes(to);
  }

  private compute(op: Op, operands: readonly Operand[], value: Instruction["value"], to: Destination, at: Span): void {
    this.out.emit(op, at, operands, value);
    const slot = this.out.writes(to === "return" ? this.out.newSlots() : to);
    if (to === "return") this.deliver(slot, to, at);
  }

  evaluate(term: Term, to: Destination): void {
    const { out } = this;
    const { at } = term;
    // A curried function is not at its first line until it has all its arguments.
    const awaitsMore = term.kind === "function" && out.pc === 0;
    if (term.kind !== "block" && !awaitsMore) out.markLine(at);
    switch (term.kind) {
      case "constant":
      case "variable":
        this.deliver(this.operand(term), to, at);
        break;
      case "function": {
        const captured = [...term.lambda.captures].map((variable) => out.operandOf(variable));
        this.compute(Op.Closure, captured, this.codes.get(term.lambda), to, at);
        break;
      }
      case "apply":
        this.application(term, to);
        break;
      case "tuple":
      case "list":
        this.compute(
          term.kind === "tuple" ? Op.Tuple : Op.List,
          term.items.map((item) => this.operand(item)),
          undefined,
          to,
          at,
        );
        break;
      case "record":
        this.record(term, to);
        break;
      case "if":
        this.conditional(term, to);
        break;
      case "case":
        this.arms(
          term.subjects.map((subject) => this.operand(subject)),
          term.arms,
          "branch",
          to,
          at,
        );
        break;
      case "handle":
        this.handler(term, to);
        break;
      case "raise":
        out.emit(Op.Raise, at, [this.operand(term.exception)]);
        break;
      default:
        out.scoped(() => {
          for (const statement of term.statements) this.statement(statement);
          this.evaluate(term.result, to);
        });
    }
  }

  private application({ callee, argument, at }: Term & { kind: "apply" }, to: Destination): void {
    const native = callee.kind === "constant" && callee.value instanceof Native ? callee.value : undefined;
    const op = native && BINARY_OPS.get(native.name);
    if (op !== undefined && argument.kind === "tuple" && argument.items.length === 2) {
      this.compute(
        op,
        argument.items.map((item) => this.operand(item)),
        native,
        to,
        at,
      );
    } else {
      const operands = [this.operand(callee), this.operand(argument)];
      this.compute(to === "return" ? Op.TailCall : Op.Call, operands, undefined, to, at);
    }
  }

  /** The refs that one record's fields make are in scope together, so that a property can relate them. */
  private field(term: Term): Operand {
    const statement = fieldBinding(term);
    if (statement === undefined || term.kind !== "block") return this.operand(term);
    this.statement(statement);
    return this.operand(term.result);
  }

  /** A record whose labels are 1 to n is a tuple. */
  private record({ fields, at }: Term & { kind: "record" }, to: Destination): void {
    const operands = this.out.scoped(() => new Map(fields.map(([label, term]) => [label, this.field(term)])));
    const numbers = fields.map((_, index) => String(index + 1));
    const isTuple = fields.length !== 1 && numbers.every((label) => operands.has(label));
    const labels = isTuple ? numbers : [...operands.keys()].sort();
    const sorted = labels.map((label) => operands.get(label) as Operand);
    this.compute(isTuple ? Op.Tuple : Op.Record, sorted, labels.join(" "), to, at);
  }

  private jumpOut(to: Destination, at: Span): Instruction[] {
    return to === "return" ? [] : [this.out.emit(Op.Jump, at)];
  }

  private conditional({ test, yes, no, isWritten, at }: Term & { kind: "if" }, to: Destination): void {
    const { out } = this;
    const otherwise = out.emit(Op.JumpUnless, test.at, [this.operand(test)]);
    if (isWritten) out.markBranch("branch", "true", at);
    this.evaluate(yes, to);
    const exits = this.jumpOut(to, at);
    out.land([otherwise]);
    if (isWritten) out.markBranch("branch", "false", at);
    this.evaluate(no, to);
    out.land(exits);
  }

  private handler({ body, arms, at }: Term & { kind: "handle" }, to: Destination): void {
    const { out } = this;
    const start = out.pc;
    this.deliver(this.operand(body), to, at);
    const exits = this.jumpOut(to, at);
    out.guardFrom(start);
    out.emit(Op.Catch, at);
    this.arms([out.writes(out.newSlots())], arms, "handler", to, at);
    out.land(exits);
  }

  private arms(
    subjects: readonly Operand[],
    arms: readonly Arm[],
    kind: "branch" | "handler",
    to: Destination,
    at: Span,
  ): void {
    const { out } = this;
    const exits: Instruction[] = [];
    let failures: Instruction[] = [];
    for (const [number, arm] of arms.entries()) {
      out.land(failures);
      failures = [];
      out.scoped(() => {
        for (const [index, match] of arm.matches.entries()) this.match(match, subjects[index], failures, arm.at);
        this.matched(arm.matches, arm.at);
        if (arms.length > 1 || kind === "handler") out.markBranch(kind, `rule ${number + 1}`, arm.at);
        this.evaluate(arm.body, to);
      });
      exits.push(...this.jumpOut(to, at));
    }
    out.land(failures);
    if (failures.length > 0 && kind === "handler") out.emit(Op.Reraise, at, subjects);
    else if (failures.length > 0) out.emit(Op.Raise, at, [out.constant(builtIn("Match"))]);
    out.land(exits);
  }

  private statement({ match, term }: Statement): void {
    const { out } = this;
    const failures: Instruction[] = [];
    if (term.kind !== "block") out.markLine(term.at);
    this.match(match, this.operand(term), failures, term.at);
    this.matched([match], term.at);
    if (failures.length === 0) return;
    const success = out.emit(Op.Jump, term.at);
    out.land(failures);
    out.emit(Op.Raise, term.at, [out.constant(builtIn("Bind"))]);
    out.land([success]);
  }

  /** Tests `subject` and binds variables. The jumps for when it does not match are added to `failures`. */
  private match(match: Match, subject: Operand, failures: Instruction[], at: Span): void {
    const { out } = this;
    const result = (count = 1): number => out.writes(out.newSlots(count), count);
    const matchAll = (parts: readonly Match[]): void => {
      const first = result(parts.length);
      for (const [index, part] of parts.entries()) this.match(part, first + index, failures, at);
    };
    switch (match.kind) {
      case "bind":
        out.bind(match.variable, subject < 0 && match.variable.tracking ? this.inSlot(subject, at) : subject);
        this.match(match.inner, subject, failures, at);
        break;
      case "same":
        failures.push(out.emit(Op.MatchSame, at, [subject], match.value));
        break;
      case "equal":
        out.emit(Op.Equal, at, [subject, this.operand(match.term)], this.unit.builtins.native("="));
        failures.push(out.emit(Op.JumpUnless, at, [result()]));
        break;
      case "tuple":
        out.emit(Op.Unpack, at, [subject]).b = match.items.length;
        matchAll(match.items);
        break;
      case "record":
        for (const [label, inner] of match.fields) {
          out.emit(Op.Field, at, [subject], label);
          matchAll([inner]);
        }
        break;
      case "data":
        failures.push(out.emit(Op.MatchData, at, [subject], match.tag));
        matchAll([match.inner]);
        break;
      case "cons":
        failures.push(out.emit(Op.MatchCons, at, [subject]));
        matchAll([match.head, match.tail]);
        break;
      case "ref":
      case "vector": {
        const open = this.unit.builtins.native(match.kind === "ref" ? "!" : "Vector.toList");
        out.emit(Op.Call, at, [out.constant(open), subject]);
        matchAll([match.inner]);
        break;
      }
      case "or":
        this.alternatives(match, subject, failures, at);
    }
  }

  private inSlot(operand: Operand, at: Span): number {
    const slot = this.out.newSlots();
    this.deliver(operand, slot, at);
    return slot;
  }

  /** Shows properties the variables of patterns that have matched. */
  private matched(matches: readonly Match[], at: Span): void {
    const { out } = this;
    const call = (native: string, text: string, variable: Variable): void => {
      const argument = out.newSlots();
      this.compute(Op.Tuple, [out.constant(text), out.operandOf(variable)], undefined, argument, at);
      this.compute(Op.Call, [out.constant(this.unit.builtins.native(native)), argument], undefined, out.newSlots(), at);
    };
    out.matched(at);
    for (const variable of matches.flatMap(variablesOf)) {
      // A new ref is given its keys as it is made.
      if (!variable.isNewRef) for (const key of variable.watchedAs) call("Machine.publish", key, variable);
      if (variable.clash) call("Machine.checkClash", variable.clash, variable);
    }
  }

  /** Whichever alternative matches moves its variables to the same slots. */
  private alternatives(
    { items, variables }: Match & { kind: "or" },
    subject: Operand,
    failures: Instruction[],
    at: Span,
  ): void {
    const { out } = this;
    const first = out.newSlots(variables.length);
    const successes = items.map((item, number) => {
      const misses: Instruction[] = [];
      out.scoped(() => this.match(item, subject, number === items.length - 1 ? failures : misses, at));
      for (const [index, variable] of variables.entries()) this.deliver(out.operandOf(variable), first + index, at);
      const success = out.emit(Op.Jump, at);
      out.land(misses);
      return success;
    });
    out.land(successes);
    for (const [index, variable] of variables.entries()) out.bind(variable, first + index);
  }
}

/** Compiles every function of the unit. Only those in the user's files get positions and points. */
export function emitAll(unit: Unit, points: PointList, isUsers: (file: string) => boolean): Map<Lambda, Code> {
  completeCaptures(unit.lambdas);
  const codes = new Map(
    unit.lambdas.map((lambda, index) => [lambda, new Code(index, lambda.label, !isUsers(lambda.at.file))]),
  );
  for (const [lambda, code] of codes) {
    code.mentions = [...lambda.mentions].map((mentioned) => codes.get(mentioned) as Code);
    code.parent = lambda.parent && codes.get(lambda.parent);
    code.isNamed = lambda.placeNames.length > 0;
    if (lambda.body.kind === "function" && lambda.body.lambda.label === lambda.label)
      code.next = codes.get(lambda.body.lambda);
    const out = new Assembler(code, [lambda.parameter, ...lambda.captures], points);
    new Emitter(out, unit, codes).evaluate(lambda.body, "return");
    code.tracked = code.locals
      .filter(({ tracking }) => tracking)
      .sort((a, b) => (a.tracking?.rank ?? 0) - (b.tracking?.rank ?? 0));
  }
  return codes;
}
