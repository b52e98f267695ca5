import type { Call, Expression, Located } from "../ast.ts";
import { Expressions } from "../expressions.ts";
import { callArguments } from "../signatures.ts";
import { type Phrase, partAfter, partOf, withoutCommas } from "../tokens.ts";
import { call, isName, name, patternNames, placeOf, tuple } from "./nodes.ts";

/** The patterns of a history clause: the message's, and the peer's if there is one. */
export function historyPatterns({ args, keywords }: Call): Expression[] {
  return [...args, ...keywords.map(({ value }) => value)];
}

function bindNothing(pattern: Expression): Expression {
  if (pattern.kind === "Tuple") return { ...pattern, elements: pattern.elements.map(bindNothing) };
  if (pattern.kind !== "Name" || isName(pattern, "_", "self")) return pattern;
  return { kind: "Bound", value: pattern, ...placeOf(pattern) };
}

/** Outside a query, a history clause tests membership. A wildcard needs a query of its own to match. */
function historyTest(clause: Call): Expression {
  const names = historyPatterns(clause).flatMap(patternNames);
  if (!names.some(({ id }) => id === "_")) return clause;
  const keywords = clause.keywords.map((keyword) => ({ ...keyword, value: bindNothing(keyword.value) }));
  return call("some", [{ ...clause, args: clause.args.map(bindNothing), keywords }], clause);
}

/** Builds the expressions of paper.ohm as the calls that a .da file would have. */
export class PaperExpressions extends Expressions {
  override build(phrase: Phrase): Expression {
    const { type, parts } = phrase;
    switch (type) {
      case "term":
      case "collection":
        return this.chain(phrase);
      case "quantifier": {
        const has = this.optional(partOf(phrase, "condition")?.parts[1]);
        return call(parts[0].text, this.clauses(parts[1]), this.reader.at(phrase), { has });
      }
      case "received":
      case "sent":
      case "inHistory":
        return historyTest(this.history(phrase));
      case "new":
        return this.new(phrase);
      case "NAME":
        return phrase.text === "logical_time" ? name("logical_clock", this.reader.at(phrase)) : this.name(phrase);
      default:
        return super.build(phrase);
    }
  }

  history(phrase: Phrase): Call {
    const { type, parts } = phrase;
    const [history, message, preposition, peer] = type === "inHistory" ? [parts[4], ...parts] : parts;
    const callee = type === "inHistory" ? this.build(history) : this.name(history);
    const expected = preposition?.text === "to" ? "sent" : "received";
    if (
      type === "inHistory" &&
      !isName(callee, expected) &&
      !(callee.kind === "Attribute" && callee.name === expected)
    ) {
      this.reader.fail(`expected '${expected}' after '… ${preposition.text} … in'`, history);
    }
    const keyword = expected === "sent" ? "to" : "from_";
    return call(callee, [this.build(message)], this.reader.at(phrase), { [keyword]: this.optional(peer) });
  }

  private clause(phrase: Phrase): Expression {
    if (phrase.type !== "membership") return this.history(phrase);
    const [pattern, collection] = [this.build(phrase.parts[0]), this.build(phrase.parts[2])];
    const at = this.reader.at(phrase);
    if (isName(collection, "received", "sent")) return call(collection, [pattern], at);
    return super.comparison([pattern, collection], ["in"], at);
  }

  private clauses({ parts }: Phrase): Expression[] {
    return withoutCommas(parts).map((clause) => this.clause(clause));
  }

  /** `{e: clauses | c}` or `{x in s | c}`, if `inside` is one of them. */
  private query(collector: string, inside: Phrase | undefined, at: Located): Expression | undefined {
    if (inside?.type !== "query" && inside?.type !== "filter") return undefined;
    const { type, parts } = inside;
    const clauses = type === "query" ? this.clauses(parts[2]) : [this.clause(parts[0])];
    const element = this.build(type === "query" ? parts[0] : parts[0].parts[0]);
    const wildcard = patternNames(element).find(({ id }) => id === "_");
    if (wildcard) this.reader.fail("a wildcard has no value to collect", wildcard, "give this part a name");
    const condition = this.optional(partOf(inside, "condition")?.parts[1]);
    return call(collector, [element, ...clauses, ...(condition ? [condition] : [])], at);
  }

  protected override squares(inside: Phrase | undefined, at: Located): Expression {
    return this.query("listof", inside, at) ?? super.squares(inside, at);
  }

  protected override braces(inside: Phrase | undefined, at: Located): Expression {
    if (!inside) return { kind: "Set", elements: [], ...at };
    return this.query("setof", inside, at) ?? super.braces(inside, at);
  }

  protected override unary(operator: Phrase, operand: Phrase, at: Located): Expression {
    if (operator.type === "=") return { kind: "Bound", value: this.build(operand), ...at };
    if (operator.type !== "AGGREGATE") return super.unary(operator, operand, at);
    // An aggregate of a comprehension sees one value for each binding, duplicates included.
    const value = this.build(operand);
    if (value.kind === "Call" && isName(value.callee, "setof", "listof")) {
      return call(`${operator.text}of`, value.args, at);
    }
    if (isName(value, "received", "sent")) {
      const message = name("message", at);
      return call(`${operator.text}of`, [message, call(value, [message], at)], at);
    }
    return call(operator.text === "count" ? "len" : operator.text, [value], at);
  }

  protected override binary(left: Expression, op: string, right: Expression, at: Located): Expression {
    if (op !== "implies") return super.binary(left, op, right, at);
    return { kind: "IfExp", test: left, body: right, orElse: { kind: "Constant", value: true, ...at }, ...at };
  }

  protected override comparison(operands: Expression[], ops: string[], at: Located): Expression {
    const [left, right] = operands;
    if (ops.length === 1 && ops[0].endsWith("in") && isName(right, "received", "sent")) {
      const test = historyTest(call(right, [left], at));
      return ops[0] === "in" ? test : { kind: "UnaryOp", op: "not", operand: test, ...at };
    }
    const pythonOps = ops.map((op) => (op === "=" ? "==" : op));
    return super.comparison(operands, pythonOps, at);
  }

  /** As if the class were a process class. classes.ts corrects that where it is not. */
  private new(phrase: Phrase): Expression {
    const { parts } = phrase;
    const keyword = parts.findIndex(({ type, parts }) => type === "new" && parts.length === 0);
    const args: Expression[] = [this.name(parts[keyword + 1])];
    const group = parts.at(keyword + 2);
    if (group?.type === "(…)" && group.parts.length > 0) {
      const given = callArguments(this, group);
      if (given.keywords.length > 0) this.reader.fail("'new' takes no keyword arguments", given.keywords[0]);
      args.push(tuple(given.args, this.reader.at(group)));
    }
    const num = keyword > 0 ? this.build(parts[0]) : undefined;
    return call("new", args, this.reader.at(phrase), { num, at: this.optional(partAfter(phrase, "at")) });
  }
}
