import {
  allParts,
  type Constructed,
  limitParts,
  Overloading,
  partsOf,
  type RecordType,
  resolved,
  type Type,
  type TypeName,
  type TypeVariable,
} from "./type.ts";

/** Why two types do not unify. `part` is the piece at fault. */
export class Mismatch {
  constructor(
    readonly reason: "different" | "circular" | "equality" | "written" | "overloading",
    readonly part: Type,
  ) {}
}

/** The first part of a type that does not admit equality. `assumed` has the datatypes being asked about already. */
function withoutEquality(
  type: Type,
  admits: (variable: TypeVariable) => boolean,
  assumed: Set<TypeName> = new Set(),
): Type | undefined {
  const parts = new Set([resolved(type)]);
  for (const part of parts) {
    if (part.kind === "variable" && !admits(part)) return part;
    if (part.kind === "constructed") {
      const { name } = part;
      if (name.equality === "always") continue;
      if (name.equality === "never") return part;
      const contents = assumed.has(name) ? undefined : name.contents;
      assumed.add(name);
      if (contents?.some((content) => withoutEquality(content, () => true, assumed))) return part;
    }
    for (const inner of partsOf(part)) parts.add(resolved(inner));
    limitParts(parts);
  }
  return undefined;
}

/** Whether it does, given that its variables do. */
export function admitsEquality(type: Type): boolean {
  return withoutEquality(type, () => true) === undefined;
}

function requireEquality(type: Type): void {
  const fault = withoutEquality(type, (variable) => {
    if (variable.written !== undefined) return variable.isEquality;
    if (variable.overloading === Overloading.Real) return false;
    variable.overloading &= ~Overloading.Real;
    variable.isEquality = true;
    return true;
  });
  if (fault) throw new Mismatch("equality", fault);
}

/** What a variable is about to stand for must not contain it, and is as visible as it is. */
function prepare(variable: TypeVariable, type: Type): void {
  for (const part of allParts(type)) {
    if (part === variable) throw new Mismatch("circular", variable);
    if (part.kind !== "variable") continue;
    part.level = Math.min(part.level, variable.level);
    part.isImperative ||= variable.isImperative;
  }
  if (variable.isEquality) requireEquality(type);
}

function mergeVariables(variable: TypeVariable, other: TypeVariable): void {
  const { overloading, row } = variable;
  if ((overloading || row) && other.written !== undefined) throw new Mismatch("written", other);
  if ((overloading && other.row) || (row && other.overloading)) throw new Mismatch("different", other);
  if (overloading) {
    const allowed = overloading & (other.isEquality ? ~Overloading.Real : -1);
    const shared = allowed & (other.overloading || allowed);
    if (!shared) throw new Mismatch("different", other);
    other.overloading = shared;
  }
  if (row) {
    for (const field of row.fields.values()) prepare(other, field);
    other.row ??= { fields: new Map(), uses: [] };
    const { fields, uses } = other.row;
    for (const use of row.uses) if (!uses.includes(use)) uses.push(use);
    for (const [label, field] of row.fields) {
      const known = fields.get(label);
      if (known) unify(field, known);
      else fields.set(label, field);
    }
  }
}

function checkConfinement({ overloading, row }: TypeVariable, type: Constructed | RecordType): void {
  const isUnknown = type.kind === "constructed" && type.name.isUnknown;
  if (overloading && !isUnknown && !(type.kind === "constructed" && type.name.overloading & overloading)) {
    throw new Mismatch("overloading", type);
  }
  for (const [label, field] of isUnknown ? [] : (row?.fields ?? [])) {
    const known = type.kind === "record" ? type.fields.get(label) : undefined;
    if (!known) throw new Mismatch("different", type);
    unify(field, known);
  }
  for (const use of row?.uses ?? []) use.isResolved = true;
}

function bind(variable: TypeVariable, type: Type): void {
  prepare(variable, type);
  if (type.kind === "variable") mergeVariables(variable, type);
  else checkConfinement(variable, type);
  variable.link = type;
}

function areSame(a: TypeName, b: TypeName): boolean {
  return a === b || a.sameOnSomeCompiler.includes(b) || b.sameOnSomeCompiler.includes(a);
}

function pairsOfParts(a: Type, b: Type): (readonly [Type, Type])[] {
  if (a.kind === "constructed" && b.kind === "constructed" && areSame(a.name, b.name)) {
    return a.items.map((item, index) => [item, b.items[index]]);
  }
  if (a.kind === "record" && b.kind === "record" && a.fields.size === b.fields.size) {
    const labels = [...a.fields.keys()];
    if (labels.every((label) => b.fields.has(label))) {
      return labels.map((label) => [a.fields.get(label) as Type, b.fields.get(label) as Type]);
    }
  }
  const written = [a, b].find(({ kind }) => kind === "variable");
  throw written ? new Mismatch("written", written) : new Mismatch("different", a);
}

const isUnknown = (type: Type): boolean => type.kind === "constructed" && type.name.isUnknown;

/** Throws a `Mismatch`. `met` keeps types whose parts are shared from taking exponential time. */
export function unify(left: Type, right: Type, met: Map<Type, Type> = new Map()): void {
  const [a, b] = [resolved(left), resolved(right)];
  if (a === b || met.get(a) === b) return;
  limitParts(met.set(a, b));
  if (a.kind === "variable" && a.written === undefined) bind(a, b);
  else if (b.kind === "variable" && b.written === undefined) bind(b, a);
  else if (!isUnknown(a) && !isUnknown(b)) for (const [x, y] of pairsOfParts(a, b)) unify(x, y, met);
}
