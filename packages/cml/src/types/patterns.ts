import { quote, refuse, type Span } from "@allways/syntax";
import { group } from "../compile/fixity.ts";
import type { Scope } from "../compile/scope.ts";
import { lookUp } from "../compile/unit.ts";
import type { Constant, Expression, Identifier, Pattern } from "../syntax/ast.ts";
import { type Context, expect, freshType, needs, refuseType } from "./context.ts";
import { arityOf, arrow, Constructed, Overloading, RecordType, type Type, tuple } from "./type.ts";
import { elaborateType } from "./type-declarations.ts";

export function constantType(constant: Constant, { unit: { typing }, level }: Context): Type {
  const { type } = constant.literal;
  if (type !== "int" && type !== "word") return typing.primitives[type];
  return typing.overload(constant, type === "int" ? Overloading.Int : Overloading.Word, level);
}

export function checkAnnotations(phrase: Pattern | Expression, type: Type, what: string, context: Context): Type {
  let latest = type;
  for (const annotation of phrase.annotations ?? []) {
    const written = elaborateType(annotation, context);
    expect(
      latest,
      written,
      phrase.at,
      (found, said) => `this ${what} has type ${found}, but is annotated with ${said}`,
    );
    latest = written;
  }
  return latest;
}

/** The type of a list or vector of these. */
export function sequenceType<T extends Pattern | Expression>(
  { kind, items }: { readonly kind: string; readonly items: readonly T[] },
  infer: (item: T) => Type,
  context: Context,
): Type {
  const { list, vector } = context.unit.typing.primitives;
  const element = freshType(context);
  for (const item of items) {
    expect(
      infer(item),
      element,
      item.at,
      (found, others) => `this element has type ${found}, but those before it have ${others}`,
    );
  }
  return new Constructed(kind === "list" ? list : vector, [element]);
}

/** Infers the types of patterns that bind their variables together. */
export class PatternChecker {
  private bound = new Map<string, Type>();

  constructor(private readonly context: Context) {}

  get types(): Type[] {
    return [...this.bound.values()];
  }

  defineIn(scope: Scope): void {
    for (const [text, scheme] of this.bound) scope.define("valueType", text, { status: "value", scheme });
  }

  infer(pattern: Pattern): Type {
    return checkAnnotations(pattern, this.inferPlain(pattern), "pattern", this.context);
  }

  private inferPlain(pattern: Pattern): Type {
    const { context } = this;
    switch (pattern.kind) {
      case "wildcard":
        return freshType(context);
      case "constant":
        if (pattern.literal.type === "real")
          refuseType("real does not admit equality, so no pattern matches one", pattern.at);
        return constantType(pattern, context);
      case "name": {
        const status = context.scope.find("valueType", pattern.text)?.status ?? "value";
        return status === "value" && !pattern.text.includes(".") ? this.declare(pattern) : this.constructed(pattern);
      }
      case "tuple":
        return tuple(pattern.items.map((item) => this.infer(item)));
      case "list":
      case "vector":
        return sequenceType(pattern, (item: Pattern) => this.infer(item), context);
      case "or":
        return this.alternatives(pattern.items);
      case "record": {
        const fields = new Map(pattern.fields.map(({ label, value }) => [label, this.infer(value)]));
        return pattern.isFlexible
          ? context.unit.typing.flexibleRecord(fields, context.level, pattern.at)
          : new RecordType(fields);
      }
      case "as": {
        const type = this.infer(pattern.left);
        expect(this.infer(pattern.right), type, pattern.right.at, needs("this pattern"));
        return type;
      }
      default:
        return group<Pattern, Type>(pattern.items, context.scope, {
          application: (atoms) => this.application(atoms),
          infix: (operator, left, right) => this.constructed(operator, tuple([left, right])),
        });
    }
  }

  private alternatives([first, ...others]: readonly Pattern[]): Type {
    const before = new Map(this.bound);
    const type = this.infer(first);
    const ofFirst = this.bound;
    for (const other of others) {
      this.bound = new Map(before);
      expect(this.infer(other), type, other.at, needs("this alternative"));
      if (this.bound.size !== ofFirst.size || [...this.bound.keys()].some((text) => !ofFirst.has(text))) {
        refuse("invalid", "the alternatives of an or-pattern must bind the same variables", other.at);
      }
      for (const [text, own] of this.bound) expect(own, ofFirst.get(text) as Type, other.at, needs(quote(text)));
    }
    return type;
  }

  private declare({ text, at }: Identifier): Type {
    if (this.bound.has(text)) refuse("invalid", `${quote(text)} is bound twice in one pattern`, at);
    const type = freshType(this.context);
    this.bound.set(text, type);
    return type;
  }

  private application([head, argument, extra]: readonly Pattern[]): Type {
    if (!argument) return this.infer(head);
    if (head.kind !== "name") refuse("syntax", "only a constructor can be applied in a pattern", head.at);
    const type = this.constructed(head, this.infer(argument), argument.at);
    if (extra) refuse("syntax", "a constructor takes one argument", extra.at);
    return type;
  }

  private constructed(name: Identifier, argument?: Type, at: Span = name.at): Type {
    const { context } = this;
    const { status, scheme } = lookUp("valueType", name, context);
    if (status === "value") refuse("invalid", `${quote(name.text)} is not a constructor`, name.at);
    if (status !== "unknown" && arityOf(scheme) > 0 !== (argument !== undefined)) {
      refuse("invalid", `the constructor ${quote(name.text)} ${argument ? "takes no" : "needs an"} argument`, name.at);
    }
    const type = context.unit.typing.instantiate(scheme, context.level, name);
    return argument ? applied(type, argument, quote(name.text), at, context) : type;
  }
}

/** The type of what a function gives for an argument. `callee` says which function it is. */
export function applied(type: Type, argument: Type, callee: string, at: Span, context: Context): Type {
  const [parameter, result] = [freshType(context), freshType(context)];
  expect(
    type,
    arrow(parameter, result),
    at,
    (found) => `${callee} is given an argument, but has type ${found}, and is no function`,
  );
  expect(argument, parameter, at, (found, needed) => `${callee} takes ${needed}, but is given ${found}`);
  return result;
}
