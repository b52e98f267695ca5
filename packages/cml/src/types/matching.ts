import { quote, refuse, type Span } from "@allways/syntax";
import type { Entry, Scope } from "../compile/scope.ts";
import { type Context, expect, refuseType } from "./context.ts";
import { checkRealisation, openName, type SignatureInstance } from "./signatures.ts";
import {
  Constructed,
  defineAs,
  genericParameters,
  substitute,
  type TypeStructure,
  TypeVariable,
  type ValueType,
} from "./type.ts";

const WORDS = { valueType: "value", type: "type", structureType: "structure" } as const;

/** Leaves out the optional values that the structure lacks. */
export function dropAbsent(specified: Scope, actual: Scope): void {
  const values = specified.own("valueType");
  for (const [text, { isOptional }] of values) if (isOptional && !actual.find("valueType", text)) values.delete(text);
  for (const [text, inner] of specified.own("structureType"))
    dropAbsent(inner, actual.find("structureType", text) as Scope);
}

/** Signature matching: the Definition's instantiation, and then its enrichment. */
class Matcher {
  constructor(
    private readonly instance: SignatureInstance,
    private readonly at: Span,
    private readonly context: Context,
  ) {}

  private required<N extends keyof typeof WORDS>(space: N, text: string, actual: Scope, path: string): Entry<N> {
    const message = `the structure lacks the ${WORDS[space]} ${quote(path + text)} of its signature`;
    return actual.find(space, text) ?? refuse("invalid", message, this.at);
  }

  /** Defines each flexible type as the structure's own. */
  realise(specified: Scope, actual: Scope, path: string): void {
    for (const [text, type] of specified.own("type")) {
      const { name: own } = this.required("type", text, actual, path);
      const name = openName(type.name, this.instance.flexible);
      if (!name) continue;
      if (!own.isUnknown)
        checkRealisation(name, own.arity, new Constructed(own, genericParameters(own.arity)), this.at);
      defineAs(name, own);
    }
    for (const [text, inner] of specified.own("structureType")) {
      this.realise(inner, this.required("structureType", text, actual, path), `${path}${text}.`);
    }
  }

  compare(specified: Scope, actual: Scope, path: string): void {
    for (const [text, type] of specified.own("type"))
      this.compareTypes(type, this.required("type", text, actual, path), path + text);
    for (const [text, value] of specified.own("valueType")) {
      this.compareValues(value, this.required("valueType", text, actual, path), path + text);
    }
    for (const [text, inner] of specified.own("structureType")) {
      this.compare(inner, this.required("structureType", text, actual, path), `${path}${text}.`);
    }
  }

  private compareTypes(specified: TypeStructure, actual: TypeStructure, text: string): void {
    const { name, constructors } = specified;
    if (actual.name.isUnknown) return;
    const subject = `the type ${quote(text)}`;
    if (name.arity !== actual.name.arity) {
      refuseType(`${subject} is specified with ${name.arity} arguments, not ${actual.name.arity}`, this.at);
    }
    const items = genericParameters(name.arity).map(
      (_, index) => new TypeVariable(0, `'${String.fromCharCode(97 + index)}`),
    );
    expect(new Constructed(actual.name, items), new Constructed(name, items), this.at, (found, needed) => {
      return `${subject} is ${found}, but its signature says ${needed}`;
    });
    const listed = (type: TypeStructure): string => [...(type.constructors?.keys() ?? [])].sort().join(" | ") || "none";
    if (constructors && listed(specified) !== listed(actual)) {
      refuseType(
        `the constructors of ${quote(text)} are ${listed(actual)}, but its signature says ${listed(specified)}`,
        this.at,
      );
    }
  }

  /** The value's scheme must be at least as general as the specified one. */
  private compareValues({ status, scheme }: ValueType, actual: ValueType, text: string): void {
    const { at, context } = this;
    if (status !== "value" && actual.status !== status && actual.status !== "unknown") {
      refuseType(`${quote(text)} is not the ${status} that its signature says it is`, at);
    }
    const level = context.level + 1;
    const variables: TypeVariable[] = [];
    const needed = substitute(scheme, ({ written }) => {
      variables.push(new TypeVariable(level, written ?? `'${String.fromCharCode(97 + variables.length)}`));
      return variables[variables.length - 1];
    });
    const found = context.unit.typing.instantiate(actual.scheme, level, { kind: "name", text, afterOp: false, at });
    expect(found, needed, at, (own, said) => `${quote(text)} has type ${own}, but its signature says ${said}`);
    if (variables.some((variable) => variable.level < level)) {
      const hint = "only functions and constant data are polymorphic: write it with 'fun'";
      refuseType(`${quote(text)} is not polymorphic, but its signature says that it is`, at, hint);
    }
  }
}

/** Afterwards the instance is the structure as a transparent ascription shows it. */
export function matchSignature(actual: Scope, instance: SignatureInstance, at: Span, context: Context): Scope {
  const { structure } = instance;
  const matcher = new Matcher(instance, at, context);
  matcher.realise(structure, actual, "");
  dropAbsent(structure, actual);
  matcher.compare(structure, actual, "");
  return structure;
}
