import type { Block, Branch, Call, Expression, Located, Parameter, Statement } from "../ast.ts";
import { Blocks, type Clause } from "../blocks.ts";
import type { Indent } from "../scanner.ts";
import { type Context, Statements } from "../statements.ts";
import { type Phrase, partAfter, partOf, partsOf, withoutCommas } from "../tokens.ts";
import { historyPatterns, type PaperExpressions } from "./expressions.ts";
import { call, patternNames, placeOf, tuple } from "./nodes.ts";

/** Builds the statements of paper.ohm that have no block. */
export class PaperStatements extends Statements {
  override build(phrase: Phrase, context: Context): Statement {
    const { type, parts } = phrase;
    const at = this.reader.at(phrase);
    const part = (index: number): Expression => this.expressions.build(parts[index]);
    switch (type) {
      case "label":
        return { kind: "Label", name: parts.at(1)?.text, ...at };
      case "send":
        return this.expression(call("send", [part(1)], at, { to: part(3) }), at);
      case "await":
        return this.expression({ kind: "Await", value: part(1), ...at }, at);
      case "awaitTimeout": {
        const value = call("timeout", [part(2)], this.reader.at(parts[1], parts[2]));
        return this.expression({ kind: "Await", value, ...at }, at);
      }
      case "configure":
        return this.expression(call("config", [], at, { [parts[1].text]: part(3) }), at);
      default:
        return super.build(phrase, context);
    }
  }

  protected override expression(value: Expression, at: Located): Statement {
    if (value.kind === "Compare" && value.ops[0] === "==") {
      this.reader.fail("this compares, and does nothing with the result", at, "':=' assigns");
    }
    return super.expression(value, at);
  }
}

function handlerParameter(name: string, pattern: Expression | undefined): Parameter[] {
  return pattern ? [{ mode: "positional", name, default: pattern, ...placeOf(pattern) }] : [];
}

/** Builds the statements of paper.ohm that have blocks. */
export class PaperBlocks extends Blocks {
  declare protected readonly expressions: PaperExpressions;

  protected override compound(clause: Clause, context: Context, decorators: readonly Expression[]): Block {
    switch (clause.keyword) {
      case "receive":
        return this.handlers(clause, context);
      case "await":
        return [this.await(this.firstBranches(clause, context), clause.indent, context)];
      case "for":
        return [this.for(clause, context)];
      default:
        return super.compound(clause, context, decorators);
    }
  }

  /** An `await c` without a block may still have more branches. */
  protected override simple(line: Phrase, indent: Indent | undefined, context: Context): Block {
    const block = super.simple(line, indent, context);
    const last = block[block.length - 1];
    if (!indent || last.kind !== "Expr" || last.value.kind !== "Await" || !this.hasBranch(indent)) return block;
    return [...block.slice(0, -1), this.await([{ test: last.value, body: [], ...placeOf(last) }], indent, context)];
  }

  protected override bases({ parts }: Phrase): Pick<Call, "args" | "keywords"> {
    return { args: withoutCommas(parts.slice(3)).map((base) => this.expressions.build(base)), keywords: [] };
  }

  private hasBranch(indent: Indent): boolean {
    const word = this.nextWord(indent);
    return word === "or" || (word === "timeout" && this.peekLine().parts[0].type === "awaitBranch_condition");
  }

  private firstBranches(clause: Clause, context: Context): Branch[] {
    const { header, at } = clause;
    const value = this.expression(header.parts[header.parts.length - 1]);
    const body = this.body(clause, context);
    if (header.type !== "awaitTimeout") return [{ test: { kind: "Await", value, ...at }, body, ...at }];
    if (this.hasBranch(clause.indent)) this.reader.fail("the 'timeout' of an await must be its last branch", header);
    const never: Expression = { kind: "Await", value: { kind: "Constant", value: false, ...at }, ...at };
    return [
      { test: never, body: [], ...at },
      { test: call("timeout", [value], at), body, ...at },
    ];
  }

  private await(branches: Branch[], indent: Indent, context: Context): Statement {
    while (this.hasBranch(indent)) {
      const clause = this.toClause(this.takeLine(), indent);
      const { keyword, header, at } = clause;
      const value = this.expression(header.parts[1]);
      const test = keyword === "or" ? value : call("timeout", [value], at);
      branches.push({ test, body: this.body(clause, context), ...at });
      if (keyword === "timeout" && this.hasBranch(indent)) {
        this.reader.fail("the 'timeout' of an await must be its last branch", header);
      }
    }
    return { kind: "If", branches, orElse: [], ...placeOf(branches[0]) };
  }

  private handlers(clause: Clause, context: Context): Block {
    const { header, at } = clause;
    const places = partOf(header, "at");
    const labels = places && partsOf(places, "NAME").map((label) => this.expressions.name(label));
    const signatures = partsOf(header, "message").map(({ parts }) => [
      ...handlerParameter("msg", this.expression(parts[0])),
      ...handlerParameter("from_", parts[2] && this.expression(parts[2])),
      ...handlerParameter("at", labels && tuple(labels, this.reader.at(places))),
    ]);
    const body = this.body(clause, { ...context, inLoop: false, inFunction: true });
    return signatures.map((parameters) => {
      return { kind: "FunctionDef", name: "receive", parameters, body, decorators: [], isAsync: false, ...at };
    });
  }

  private for(clause: Clause, context: Context): Statement {
    const { header, at } = clause;
    if (header.parts[0].type === "async") this.reader.fail("did not expect 'async' here", header.parts[0]);
    const matched = this.checked(header, () => this.loopSource(header));
    const body = this.body(clause, { ...context, inLoop: true });
    return { kind: "ForMatch", ...matched, body, orElse: this.trailingBlock(clause, "else", context), ...at };
  }

  private loopSource(header: Phrase): { pattern: Expression; iterable: Expression } {
    const { expressions } = this;
    if (header.type === "for") {
      const pattern = expressions.build(header.parts[1]);
      return { pattern, iterable: expressions.build(partAfter(header, "in") as Phrase) };
    }
    const clause = expressions.history(header.parts[1]);
    const names = historyPatterns(clause).flatMap(patternNames);
    const pattern = tuple(
      names.filter(({ id }) => id !== "_"),
      clause,
    );
    return { pattern, iterable: call("listof", [pattern, clause], clause) };
  }
}
