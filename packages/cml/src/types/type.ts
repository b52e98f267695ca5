import type { Span } from "@allways/syntax";

// The semantic objects of "The Definition of Standard ML (Revised)", Milner, Tofte, Harper and MacQueen, 1997.
// Unification binds variables in place, and levels decide what a `val` generalises (Rémy, INRIA report 1766, 1992).

export type Type = TypeVariable | Constructed | RecordType;

/** The overloading classes of the Definition's Appendix E, as bits. */
export enum Overloading {
  None = 0,
  Int = 1,
  Word = 2,
  Real = 4,
  Text = 8,
}

/** The level of a variable that a type scheme binds. */
export const GENERIC = 2 ** 30;

/** A `#label` or a pattern with `...`, whose record's other fields must come to be known. */
export interface RecordUse {
  readonly at: Span;
  isResolved: boolean;
}

export class TypeVariable {
  readonly kind = "variable";
  link?: Type = undefined;
  isEquality = false;
  /**
   * It may be part of the type of something mutable. Even a `val` with an effect generalises the others, as in the
   * Definition of 1990. All that a signature or the program names are taken to be imperative.
   */
  isImperative: boolean;
  /** The classes that it is confined to. One that is confined is never generalised. */
  overloading = Overloading.None;
  /** It stands for a record with at least these fields. */
  row?: { readonly fields: Map<string, Type>; readonly uses: RecordUse[] } = undefined;

  constructor(
    /** How many `val`s are open around the outermost use of it. */
    public level: number,
    /** One that the program names stands for every type, so nothing else unifies with it. */
    readonly written?: string,
  ) {
    this.isImperative = written !== undefined;
    this.isEquality = written?.startsWith("''") ?? false;
  }
}

export interface TypeFunction {
  readonly parameters: readonly TypeVariable[];
  readonly body: Type;
}

export class TypeName {
  /** Makes it an abbreviation. A signature's type gets one from `where type`, from sharing or from a structure. */
  definition?: TypeFunction;
  /** The argument types of a datatype's constructors, which must admit equality for it to. */
  contents?: readonly Type[];
  overloading = Overloading.None;
  /** The library structure with its arithmetic, and its width if that is bounded. */
  numeric?: { readonly structure: string; readonly bits?: number };
  /** The types that it is the same as on some compiler. */
  sameOnSomeCompiler: readonly TypeName[] = [];
  /** It belongs to a structure that we know nothing of, so it matches any type and takes any arguments. */
  isUnknown = false;

  constructor(
    readonly text: string,
    readonly arity: number,
    /** With "always", as for refs, its arguments need not admit equality. */
    public equality: "never" | "with arguments" | "always",
  ) {}
}

export class Constructed {
  readonly kind = "constructed";
  expansion?: Type = undefined;

  constructor(
    readonly name: TypeName,
    readonly items: readonly Type[] = [],
  ) {}
}

export class RecordType {
  readonly kind = "record";

  constructor(readonly fields: ReadonlyMap<string, Type>) {}
}

export interface ValueType {
  readonly status: "value" | "constructor" | "exception" | "unknown";
  /** A type, some of whose variables may be `GENERIC`. */
  readonly scheme: Type;
  /** It is specified by some versions of a library signature only, so a structure may lack it. */
  readonly isOptional?: boolean;
}

/** What a type constructor of the program stands for. */
export interface TypeStructure {
  readonly name: TypeName;
  readonly constructors?: ReadonlyMap<string, ValueType>;
}

export const ARROW = new TypeName("->", 2, "never");

export function arrow(from: Type, to: Type): Type {
  return new Constructed(ARROW, [from, to]);
}

export function tuple(items: readonly Type[]): Type {
  return new RecordType(new Map(items.map((item, index) => [String(index + 1), item])));
}

export function partsOf(type: Type): Iterable<Type> {
  if (type.kind === "variable") return type.row?.fields.values() ?? [];
  return type.kind === "record" ? type.fields.values() : type.items;
}

function followed(type: Type): Type {
  let end = type;
  while (end.kind === "variable" && end.link) end = end.link;
  // The whole path is compressed, or a chain of declarations takes quadratic time.
  for (let on = type; on.kind === "variable" && on.link; ) {
    const next: Type = on.link;
    on.link = end;
    on = next;
  }
  return end;
}

/** The type with its bound variables followed and its abbreviations expanded, at its head. */
export function resolved(type: Type): Type {
  let head = followed(type);
  while (head.kind === "constructed" && head.name.definition) {
    const { items } = head;
    const { parameters, body } = head.name.definition;
    head.expansion ??= items.length === 0 ? body : substitute(body, (variable) => items[parameters.indexOf(variable)]);
    head = followed(head.expansion);
  }
  return head;
}

/** A copy with its generic variables replaced. What has none is shared. `copies` gains each part that is visited. */
export function substitute(
  scheme: Type,
  replace: (variable: TypeVariable, copy: (part: Type) => Type) => Type,
  copies: Map<Type, Type> = new Map(),
): Type {
  function rebuilt(type: Type): Type {
    if (type.kind === "variable") return type.level === GENERIC ? replace(type, copy) : type;
    const parts = [...partsOf(type)];
    const items = parts.map(copy);
    if (items.every((item, index) => item === followed(parts[index]))) return type;
    if (type.kind === "constructed") return new Constructed(type.name, items);
    return new RecordType(new Map([...type.fields.keys()].map((label, index) => [label, items[index]])));
  }
  function copy(part: Type): Type {
    const type = followed(part);
    const made = copies.get(type) ?? rebuilt(type);
    copies.set(type, made);
    return made;
  }
  return copy(scheme);
}

/** Abbreviations can expand to more parts than any memory holds. */
export class TypeTooLarge {}

const MOST_PARTS = 200_000;

export function limitParts({ size }: { readonly size: number }): void {
  if (size > MOST_PARTS) throw new TypeTooLarge();
}

/** Each distinct part of a type, itself included. */
export function allParts(type: Type): Set<Type> {
  const parts = new Set([resolved(type)]);
  for (const part of parts) {
    for (const inner of partsOf(part)) parts.add(resolved(inner));
    limitParts(parts);
  }
  return parts;
}

export function genericParameters(arity: number): TypeVariable[] {
  return Array.from({ length: arity }, () => new TypeVariable(GENERIC));
}

/** Makes `name` another name for `other`. */
export function defineAs(name: TypeName, other: TypeName): void {
  const parameters = genericParameters(name.arity);
  name.definition = { parameters, body: new Constructed(other, parameters) };
}

/** The undefined name that `name` is only another name for, if any. */
export function underlyingName(name: TypeName): TypeName | undefined {
  const parameters = genericParameters(name.arity);
  const type = resolved(new Constructed(name, parameters));
  if (type.kind !== "constructed" || type.items.length !== name.arity) return undefined;
  return type.items.every((item, index) => resolved(item) === parameters[index]) ? type.name : undefined;
}

/** How many arguments a value of this type takes, one after another. */
export function arityOf(type: Type): number {
  const head = resolved(type);
  return head.kind === "constructed" && head.name === ARROW ? 1 + arityOf(head.items[1]) : 0;
}
