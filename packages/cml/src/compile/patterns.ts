import type { Value } from "@allways/kernel";
import { quote, refuse } from "@allways/syntax";
import { Native } from "../machine/native.ts";
import { Char, Constructor, integer, Real, WORD_BITS, Word } from "../machine/values.ts";
import type { Constant, Identifier, Pattern } from "../syntax/ast.ts";
import { ANY, bind, constant, type Match, useVariable, Variable } from "./core.ts";
import { group } from "./fixity.ts";
import type { Scope } from "./scope.ts";
import { lookUp, type Site } from "./unit.ts";

export function literalValue(written: Constant, { unit }: Site): Value {
  const { literal } = written;
  switch (literal.type) {
    case "int":
      return integer(literal.value);
    case "word": {
      const untyped = literal.value >> BigInt(WORD_BITS) ? 64 : WORD_BITS;
      return new Word(literal.value, unit.typing.numberTypes.get(written)?.numeric?.bits ?? untyped);
    }
    case "real":
      return new Real(literal.value);
    case "char":
      return new Char(literal.value.charCodeAt(0));
    default:
      return literal.value;
  }
}

/** The variable that a pattern consists of, if it is just that. */
export function loneVariable(pattern: Pattern, scope: Scope): Identifier | undefined {
  if (pattern.kind === "atoms") return pattern.items.length === 1 ? loneVariable(pattern.items[0], scope) : undefined;
  if (pattern.kind !== "name" || pattern.text.includes(".")) return undefined;
  const kind = scope.find("value", pattern.text)?.kind;
  return kind === "constructor" || kind === "exception" ? undefined : pattern;
}

function takesArgument(tag: Value): boolean {
  return tag instanceof Native || (tag instanceof Constructor && tag.takesArgument);
}

/** Compiles patterns, and defines their variables in `into`. */
export class PatternCompiler {
  private bound = new Map<string, Variable>();
  /** Every variable so far. The alternatives of an or-pattern share theirs. */
  private readonly made = new Map<string, Variable>();

  constructor(
    private readonly site: Site,
    private readonly into: Scope,
  ) {}

  compile(pattern: Pattern): Match {
    switch (pattern.kind) {
      case "wildcard":
        return ANY;
      case "constant":
        return { kind: "equal", term: constant(literalValue(pattern, this.site), pattern.at) };
      case "name":
        return loneVariable(pattern, this.site.scope) ? bind(this.declare(pattern)) : this.constructed(pattern);
      case "tuple":
        return { kind: "tuple", items: pattern.items.map((item) => this.compile(item)) };
      case "or":
        return this.alternatives(pattern.items);
      case "vector":
        return { kind: "vector", inner: this.compile({ ...pattern, kind: "list" }) };
      case "list":
        return pattern.items
          .map((item) => this.compile(item))
          .reduceRight((tail, head) => ({ kind: "cons", head, tail }), { kind: "same", value: null });
      case "record":
        return { kind: "record", fields: pattern.fields.map(({ label, value }) => [label, this.compile(value)]) };
      case "as": {
        const name = loneVariable(pattern.left, this.site.scope);
        if (!name) refuse("syntax", "only a variable can stand before 'as'", pattern.at);
        return { kind: "bind", variable: this.declare(name), inner: this.compile(pattern.right) };
      }
      default:
        return group(pattern.items, this.site.scope, {
          application: (atoms) => this.application(atoms),
          infix: (operator, left, right) => this.constructed(operator, { kind: "tuple", items: [left, right] }),
        });
    }
  }

  private alternatives(patterns: readonly Pattern[]): Match {
    const before = this.bound;
    let variables: Variable[] | undefined;
    const items = patterns.map((pattern) => {
      this.bound = new Map(before);
      const match = this.compile(pattern);
      const own = [...this.bound.values()].slice(before.size);
      variables ??= own;
      if (own.length !== variables.length || !variables.every((variable) => own.includes(variable))) {
        refuse("invalid", "the alternatives of an or-pattern must bind the same variables", pattern.at);
      }
      return match;
    });
    return { kind: "or", items, variables: variables ?? [] };
  }

  private declare({ text, at }: Identifier): Variable {
    if (this.bound.has(text)) refuse("invalid", `${quote(text)} is bound twice in one pattern`, at);
    const variable = this.made.get(text) ?? new Variable(text, this.site.lambda);
    this.made.set(text, variable);
    this.bound.set(text, variable);
    this.into.define("value", text, { kind: "variable", variable });
    return variable;
  }

  private application([head, argument, extra]: readonly Pattern[]): Match {
    if (!argument) return this.compile(head);
    if (head.kind !== "name") refuse("syntax", "only a constructor can be applied in a pattern", head.at);
    const match = this.constructed(head, this.compile(argument));
    if (extra) refuse("syntax", "a constructor takes one argument", extra.at);
    return match;
  }

  private constructed(name: Identifier, inner?: Match): Match {
    const binding = lookUp("value", name, this.site);
    // No run gets hold of a value that such a constructor made.
    if (binding.kind === "unsupported")
      return { kind: "data", tag: this.site.unit.newConstructor(name.text, true), inner: inner ?? ANY };
    if (binding.kind !== "constructor" && binding.kind !== "exception") {
      refuse("invalid", `${quote(name.text)} is not a constructor`, name.at);
    }
    if (
      (binding.kind === "exception" ? binding.takesArgument : takesArgument(binding.value)) !==
      (inner !== undefined)
    ) {
      refuse("invalid", `the constructor ${quote(name.text)} ${inner ? "takes no" : "needs an"} argument`, name.at);
    }
    if (binding.kind === "exception") {
      const mark: Match = { kind: "equal", term: useVariable(binding.mark, this.site.lambda, name.at) };
      return { kind: "data", tag: binding.tag, inner: { kind: "tuple", items: [mark, inner ?? ANY] } };
    }
    const tag = binding.value;
    if (!inner) return { kind: "same", value: tag };
    if (tag instanceof Constructor) return { kind: "data", tag, inner };
    if ((tag as Native).name === "ref") return { kind: "ref", inner };
    if (inner.kind === "any") return { kind: "cons", head: ANY, tail: ANY };
    if (inner.kind !== "tuple" || inner.items.length !== 2) {
      refuse("unsupported", "a pattern with '::' must name its head and its tail", name.at);
    }
    return { kind: "cons", head: inner.items[0], tail: inner.items[1] };
  }
}
