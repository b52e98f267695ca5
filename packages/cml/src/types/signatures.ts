import { quote, type Span } from "@allways/syntax";
import { Scope } from "../compile/scope.ts";
import { LIBRARY_FILE, lookUp } from "../compile/unit.ts";
import { UnsupportedStructure } from "../compile/unsupported.ts";
import type { Identifier, SignatureExpression, Specification, TypeExpression } from "../syntax/ast.ts";
import { type Context, nested, refuseType } from "./context.ts";
import {
  allParts,
  Constructed,
  defineAs,
  GENERIC,
  genericParameters,
  Overloading,
  type Type,
  type TypeName,
  TypeVariable,
  underlyingName,
  type ValueType,
} from "./type.ts";
import { declareData, declareTypes, elaborateType, typeFunction } from "./type-declarations.ts";
import { admitsEquality } from "./unify.ts";

// A signature is kept as its text and scope, and elaborated afresh for each use. So each use has its own flexible
// type names, and `where type`, sharing and matching can define them in place, with no substitution.

export interface SignatureInstance {
  readonly structure: Scope;
  /** The types that it specifies without defining them. */
  readonly flexible: ReadonlySet<TypeName>;
}

/** A library signature that includes this leaves the rest of its structure unknown. */
const UNSUPPORTED = "UNSUPPORTED";
const { Int, Word, Real, Text } = Overloading;
/** The type variables of the library's overloaded operators. */
const OVERLOADED: ReadonlyMap<string, number> = new Map(
  Object.entries({
    "'num": Int | Word | Real,
    "'numtxt": Int | Word | Real | Text,
    "'wordint": Int | Word,
    "'realint": Int | Real,
  }),
);

function specifiedScheme(written: TypeExpression, context: Context): Type {
  const variables = new Map<string, TypeVariable>();
  return elaborateType(written, { ...context, typeVariables: variables }, (text) => {
    const variable = new TypeVariable(GENERIC, text);
    if (written.at.file === LIBRARY_FILE) variable.overloading = OVERLOADED.get(text) ?? Overloading.None;
    variables.set(text, variable);
    return variable;
  });
}

function specifiedValue(written: () => TypeExpression, isOptional: boolean | undefined, context: Context): ValueType {
  let scheme: Type | undefined;
  return {
    status: "value",
    isOptional,
    get scheme(): Type {
      scheme ??= specifiedScheme(written(), context);
      return scheme;
    },
  };
}

/** The flexible name that a type stands for, if that is still open to definition. */
export function openName(name: TypeName, flexible: ReadonlySet<TypeName>): TypeName | undefined {
  const underlying = underlyingName(name);
  return underlying && flexible.has(underlying) ? underlying : undefined;
}

/** Checks that a flexible name can be defined as a type of this arity. */
export function checkRealisation(name: TypeName, arity: number, body: Type, at: Span): void {
  if (arity !== name.arity)
    refuseType(`the type ${quote(name.text)} is specified with ${name.arity} arguments, not ${arity}`, at);
  if (name.equality !== "never" && !name.contents && !admitsEquality(body)) {
    refuseType(`${quote(name.text)} is specified as an eqtype, but does not admit equality`, at);
  }
}

class Elaborator {
  readonly flexible = new Set<TypeName>();

  constructor(
    private readonly at: Span,
    /** The structures that each has been shared with. In SML/NJ that relation is transitive. */
    private readonly shared: Map<Scope, Set<Scope>> = new Map(),
  ) {}

  signature(expression: SignatureExpression, context: Context): Scope {
    if (expression.kind === "name") {
      const { definition, scope } = lookUp("signature", expression, context);
      return this.signature(definition, { ...context, scope });
    }
    if (expression.kind === "sig") return this.specifications(expression.items, nested(context));
    const inner = new Elaborator(this.at, this.shared);
    const structure = inner.signature(expression.signature, context);
    const { name: target } = expression.binding;
    const within = { ...context, scope: structure };
    if (expression.kind === "where type") {
      const name = openName(lookUp("type", target, within).name, inner.flexible);
      if (!name) refuseType(`${quote(target.text)} is defined already, so 'where type' can't define it`, target.at);
      const definition = typeFunction(expression.binding, context);
      checkRealisation(name, definition.parameters.length, definition.body, target.at);
      name.definition = definition;
    } else {
      inner.equate(lookUp("structureType", target, within), expression.binding.value, context);
    }
    for (const name of inner.flexible) this.flexible.add(name);
    return structure;
  }

  private specifications(items: readonly Specification[], context: Context): Scope {
    context.unit.typing.spend(10 * (items.length + 1), this.at);
    const isUnknown = (item: Specification): boolean =>
      item.kind === "include" &&
      item.signatures.some(
        (part) => part.kind === "name" && part.text === UNSUPPORTED && part.at.file === LIBRARY_FILE,
      );
    for (const item of items) if (!isUnknown(item)) this.specify(item, context);
    return (items.some(isUnknown) ? new UnsupportedStructure(context.path) : new Scope()).include(context.scope);
  }

  private specify(item: Specification, context: Context): void {
    const { scope } = context;
    switch (item.kind) {
      case "val":
        for (const { name, value } of item.bindings) {
          const specified = specifiedValue(value, item.isOptional, context);
          scope.define("valueType", name.text, name.at.file === LIBRARY_FILE ? specified : { ...specified });
        }
        break;
      case "type":
      case "eqtype":
        // SML/NJ lets each of these see those before it.
        for (const binding of item.bindings) {
          for (const name of declareTypes([binding], context, item.kind === "eqtype")) this.flexible.add(name);
        }
        break;
      case "structure":
        for (const { name, value, sameAs } of item.bindings) {
          const structure = this.signature(value, { ...context, path: `${context.path}${name.text}.` });
          if (sameAs) this.equate(structure, sameAs, context);
          scope.define("structureType", name.text, structure);
        }
        break;
      case "include":
        for (const signature of item.signatures) scope.include(this.signature(signature, context));
        break;
      case "sharing":
        for (const { isTypes, names } of item.groups) this.shareAll(names, isTypes, context);
        break;
      default:
        for (const name of declareData(item, context)) this.flexible.add(name);
    }
  }

  private shareAll(names: readonly Identifier[], isTypes: boolean, context: Context): void {
    for (const [index, name] of names.entries()) {
      for (const other of names.slice(0, index)) {
        if (!isTypes) this.equate(lookUp("structureType", name, context), other, context);
        else if (!this.share(lookUp("type", name, context).name, lookUp("type", other, context).name, name.at)) {
          refuseType(`${quote(other.text)} and ${quote(name.text)} can't be the same type`, name.at);
        }
      }
    }
  }

  private equate(structure: Scope, other: Identifier, context: Context): void {
    this.shareStructures(structure, lookUp("structureType", other, context), other.at);
  }

  private shareStructures(a: Scope, b: Scope, at: Span): void {
    const [left, right] = [a, b].map((structure) => this.shared.get(structure) ?? new Set([structure]));
    if (left.has(b)) return;
    const all = new Set([...left, ...right]);
    for (const structure of all) this.shared.set(structure, all);
    for (const one of left) for (const other of right) this.shareParts(one, other, at);
  }

  /** As in SML/NJ, the types that both structures define already are left alone. */
  private shareParts(a: Scope, b: Scope, at: Span): void {
    for (const [text, { name }] of a.own("type")) {
      const other = b.find("type", text);
      if (other) this.share(name, other.name, at);
    }
    for (const [text, inner] of a.own("structureType")) {
      const other = b.find("structureType", text);
      if (other) this.shareStructures(inner, other, at);
    }
  }

  /** Returns whether the two are now one. */
  private share(a: TypeName, b: TypeName, at: Span): boolean {
    if (a.arity !== b.arity && !b.isUnknown)
      refuseType(`${quote(a.text)} and ${quote(b.text)} differ in their number of arguments`, at);
    const [openA, openB] = [openName(a, this.flexible), openName(b, this.flexible)];
    if (openA === openB) return underlyingName(a) === underlyingName(b);
    // What knows more is kept: a defined type, then a datatype, then an eqtype.
    const knows = (name: TypeName | undefined): number =>
      !name ? 3 : name.contents ? 2 : Number(name.equality !== "never");
    const [lost, kept] = knows(openA) <= knows(openB) ? [openA as TypeName, b] : [openB as TypeName, a];
    const parts = [...allParts(new Constructed(kept, genericParameters(kept.arity)))];
    if (parts.some((part) => part.kind === "constructed" && part.name === lost)) return false;
    const datatype = openName(kept, this.flexible);
    // One that is shared with an eqtype admits equality, whatever its constructors hold.
    if (datatype && knows(lost) === 1) datatype.contents = undefined;
    defineAs(lost, kept);
    return true;
  }
}

/** `at` is blamed if the signature is too large. */
export function instantiateSignature(expression: SignatureExpression, at: Span, context: Context): SignatureInstance {
  const elaborator = new Elaborator(at);
  return { structure: elaborator.signature(expression, context), flexible: elaborator.flexible };
}
