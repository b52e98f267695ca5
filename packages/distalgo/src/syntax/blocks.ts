import { LIMITS, refuseNesting } from "@allways/syntax";
import type { Block, Branch, ExceptHandler, Expression, Located, Statement } from "./ast.ts";
import { withinDepth } from "./depth.ts";
import type { Expressions } from "./expressions.ts";
import type { Reader } from "./reader.ts";
import type { Indent, LogicalLine } from "./scanner.ts";
import { callArguments, parameters } from "./signatures.ts";
import type { Context, Statements } from "./statements.ts";
import { type Phrase, partAfter, partOf, partsOf } from "./tokens.ts";

/** A line that opens a block. */
export interface Clause {
  readonly keyword: string;
  readonly header: Phrase;
  readonly at: Located;
  readonly indent: Indent;
  /** The statements after the colon. */
  readonly inline?: Phrase;
}

const NO_INDENT: Indent = { width: 0, characters: 0 };
const MIXED_TABS = "tabs and spaces are mixed here in a way that makes the indentation ambiguous";

/** Nests logical lines by their indentation, and builds the statements of python.ohm that have blocks. */
export class Blocks {
  protected readonly reader: Reader;
  protected readonly expressions: Expressions;
  private next = 0;

  constructor(
    private readonly statements: Statements,
    private readonly lines: readonly LogicalLine[],
  ) {
    this.expressions = statements.expressions;
    this.reader = this.expressions.reader;
  }

  module(): Block {
    return this.block(NO_INDENT, { inLoop: false, inFunction: false, depth: 0 });
  }

  /** Whether the next line is deeper than `indent` (1), level with it (0) or shallower (-1), as the file's end is. */
  private compareIndent(indent: Indent): number {
    const line = this.lines.at(this.next);
    if (!line) return -1;
    const order = Math.sign(line.indent.width - indent.width);
    if (order !== Math.sign(line.indent.characters - indent.characters)) {
      this.reader.fail(MIXED_TABS, line.tokens[0], "indent with only spaces, or only tabs");
    }
    return order;
  }

  private block(indent: Indent, context: Context): Block {
    const body: Statement[] = [];
    for (let order = this.compareIndent(indent); order >= 0; order = this.compareIndent(indent)) {
      if (order > 0) this.refuseIndent();
      for (const statement of this.statement(indent, context)) body.push(statement);
    }
    return body;
  }

  private refuseIndent(): never {
    const { indent, tokens } = this.lines[this.next];
    const isDedent = this.next > 0 && indent.width < this.lines[this.next - 1].indent.width;
    const message = isDedent
      ? "this line is not level with any block around it"
      : "did not expect an indented line here";
    return this.reader.fail(message, tokens[0]);
  }

  protected takeLine(): Phrase {
    const line = this.peekLine();
    this.next++;
    return line;
  }

  protected peekLine(): Phrase {
    const { tokens } = this.lines[this.next];
    if (tokens[0].text === "print" && tokens[1]?.type === "STRING") {
      this.reader.fail("this is Python 2's print statement", tokens[0], "write print(…)");
    }
    return this.reader.match(tokens, "line", "the end of the line");
  }

  /** The first word of the next line, if that is level with `indent`. */
  protected nextWord(indent: Indent): string | undefined {
    return this.compareIndent(indent) === 0 ? this.lines[this.next].tokens[0].text : undefined;
  }

  protected toClause(line: Phrase, indent: Indent): Clause {
    const [header, , inline] = line.parts;
    const keyword = (header.parts.find((part) => part.type !== "async") ?? header).text;
    return { keyword, header, at: this.reader.at(header), indent, inline };
  }

  /** Takes the next line if it continues a statement with `keyword`. */
  private continuation(indent: Indent, keyword: string): Clause | undefined {
    return this.nextWord(indent) === keyword ? this.toClause(this.takeLine(), indent) : undefined;
  }

  protected checked<T extends object>(phrase: Phrase, build: () => T): T {
    return withinDepth(this.reader, phrase, build);
  }

  protected expression(phrase: Phrase): Expression {
    return this.checked(phrase, () => this.expressions.build(phrase));
  }

  private optional(phrase: Phrase | undefined): Expression | undefined {
    return phrase && this.expression(phrase);
  }

  private target(phrase: Phrase): Expression {
    return this.checked(phrase, () => this.expressions.target(phrase));
  }

  protected simple(line: Phrase, _indent: Indent | undefined, context: Context): Block {
    const written = line.parts.filter((part) => part.type !== ";");
    return written.map((statement) => this.checked(statement, () => this.statements.build(statement, context)));
  }

  private statement(indent: Indent, context: Context): Block {
    const decorators: Expression[] = [];
    let line = this.takeLine();
    for (; line.type === "decorator"; line = this.takeLine()) {
      decorators.push(this.expression(line.parts[1]));
      if (!["def", "class", "async", "@"].includes(this.nextWord(indent) ?? "")) {
        this.reader.fail("a decorator must be followed by a 'def' or a 'class'", line);
      }
    }
    if (line.type === "statements") return this.simple(line, indent, context);
    return this.compound(this.toClause(line, indent), context, decorators);
  }

  protected body(clause: Clause, context: Context): Block {
    const inner = { ...context, depth: context.depth + 1 };
    if (inner.depth > LIMITS.nesting) refuseNesting("blocks", clause.at.span);
    if (clause.inline) return this.simple(clause.inline, undefined, inner);
    if (this.compareIndent(clause.indent) <= 0) {
      this.reader.fail(`expected an indented block after this '${clause.keyword}'`, clause.header);
    }
    return this.block(this.lines[this.next].indent, inner);
  }

  protected trailingBlock({ indent }: Clause, keyword: "else" | "finally", context: Context): Block {
    const clause = this.continuation(indent, keyword);
    return clause ? this.body(clause, context) : [];
  }

  protected compound(clause: Clause, context: Context, decorators: readonly Expression[]): Block {
    const { keyword, header, at } = clause;
    const isAsync = header.parts[0]?.type === "async";
    const loop = (): { body: Block; orElse: Block } => ({
      body: this.body(clause, { ...context, inLoop: true }),
      orElse: this.trailingBlock(clause, "else", context),
    });
    switch (keyword) {
      case "if":
        return [this.if(clause, context)];
      case "while":
        return [{ kind: "While", test: this.expression(header.parts[1]), ...loop(), ...at }];
      case "for": {
        const target = this.target(partAfter(header, "for") as Phrase);
        const iterable = this.expression(partAfter(header, "in") as Phrase);
        return [{ kind: "For", target, iterable, ...loop(), isAsync, ...at }];
      }
      case "try":
        return [this.try(clause, context)];
      case "with": {
        const items = this.withItems(header).map(({ parts }) => ({
          context: this.expression(parts[0]),
          target: parts[2] && this.target(parts[2]),
        }));
        return [{ kind: "With", items, body: this.body(clause, context), isAsync, ...at }];
      }
      case "def": {
        const name = (partOf(header, "NAME") as Phrase).text;
        const written = this.reader.inside(partOf(header, "(…)") as Phrase, "parameters");
        const list = this.checked(header, () => parameters(this.expressions, written));
        const returns = this.optional(partAfter(header, "->"));
        const body = this.body(clause, { ...context, inLoop: false, inFunction: true });
        return [{ kind: "FunctionDef", name, parameters: list, returns, body, decorators, isAsync, ...at }];
      }
      case "class": {
        const { args: bases, keywords } = this.checked(header, () => this.bases(header));
        const name = header.parts[1].text;
        const read = (): Block => this.body(clause, { ...context, inLoop: false, inFunction: false });
        // In a process, underscores at the start of a name belong to patterns.
        const isProcess = bases.some((base) => base.kind === "Name" && base.id === "process");
        const body = isProcess ? read() : this.reader.inClass(name, read);
        return [{ kind: "ClassDef", name, bases, keywords, body, decorators, ...at }];
      }
      default:
        return this.reader.fail(`this '${keyword}' continues no statement at its indentation`, header);
    }
  }

  /** The items may stand in one pair of parentheses. A tuple is no context manager, so nothing else can be meant. */
  private withItems(header: Phrase): Phrase[] {
    const items = partsOf(header, "withItem");
    const [group, ...rest] = items.flatMap(({ parts }) => parts);
    const isGrouped = rest.length === 0 && group.type === "(…)" && (partOf(group, "as") ?? partOf(group, ","));
    return isGrouped ? partsOf(this.reader.inside(group, "withItems") as Phrase, "withItem") : items;
  }

  protected bases({ parts }: Phrase): ReturnType<typeof callArguments> {
    return parts.length > 2 ? callArguments(this.expressions, parts[2]) : { args: [], keywords: [] };
  }

  private if(first: Clause, context: Context): Statement {
    const branches: Branch[] = [];
    for (let clause: Clause | undefined = first; clause; clause = this.continuation(first.indent, "elif")) {
      branches.push({ test: this.expression(clause.header.parts[1]), body: this.body(clause, context), ...clause.at });
    }
    let orElse = this.trailingBlock(first, "else", context);
    // DistAlgo reads Python's tree, where an `else` that holds only an `if` is an `elif`.
    while (branches[0].test.kind === "Await" && orElse.length === 1 && orElse[0].kind === "If") {
      branches.push(...orElse[0].branches);
      orElse = orElse[0].orElse;
    }
    return { kind: "If", branches, orElse, ...first.at };
  }

  private try(first: Clause, context: Context): Statement {
    const { reader } = this;
    const body = this.body(first, context);
    const handlers: ExceptHandler[] = [];
    const nextHandler = (): Clause | undefined => this.continuation(first.indent, "except");
    for (let clause = nextHandler(); clause; clause = nextHandler()) {
      const last = handlers.at(-1);
      if (last && !last.type) reader.fail("an 'except' that catches everything must come last", last);
      const [, type, , name] = clause.header.parts;
      const caught = { type: this.optional(type), name: name && this.expressions.name(name) };
      handlers.push({ ...caught, body: this.body(clause, context), ...clause.at });
    }
    const orElse = handlers.length > 0 ? this.trailingBlock(first, "else", context) : [];
    const finalBody = this.trailingBlock(first, "finally", context);
    if (handlers.length + finalBody.length === 0) reader.fail("this 'try' has no 'except' or 'finally'", first.header);
    return { kind: "Try", body, handlers, orElse, finalBody, ...first.at };
  }
}
