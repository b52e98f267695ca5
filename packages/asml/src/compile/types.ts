import { List, Map as Members } from "immutable";
import type { Code } from "./code.ts";

/** `Thrown` fits anywhere. `Mixed`, the type of a `try` whose sides have nothing in common, fits nowhere. */
export type SimpleType = "Int" | "Bool" | "Void" | "Null" | "Thrown" | "Mixed";

export interface Field {
  readonly name: string;
  readonly type: Type;
  readonly index: number;
}

export interface Method {
  readonly parameters: readonly Type[];
  readonly result: Type;
  readonly code: Code;
}

/** A class. Its tables include what it inherits, and share their structure with its parent's. */
export class ClassType {
  fields: List<Field> = List();
  fieldsByName: Members<string, Field> = Members();
  methods: Members<string, Method> = Members();
  parent?: ClassType;

  constructor(
    readonly index: number,
    readonly name: string,
  ) {}

  toString(): string {
    return this.name;
  }
}

export class MapType {
  constructor(
    readonly key: Type,
    readonly value: Type,
    /** Set if objects of this type are made, so that a state can refer to it. */
    readonly index: number = -1,
  ) {}

  toString(): string {
    return `${this.key instanceof MapType ? `(${this.key})` : this.key} -> ${this.value}`;
  }
}

export type Type = SimpleType | ClassType | MapType;

/** Fig. 2 of the paper. Object is the class without a parent. */
export function isSubtype(type: Type, wanted: Type): boolean {
  if (type === wanted || type === "Thrown") return true;
  if (typeof wanted === "string") return false;
  if (typeof type === "string") return type === "Null";
  if (wanted instanceof MapType) {
    return type instanceof MapType && isSubtype(type.key, wanted.key) && isSubtype(type.value, wanted.value);
  }
  if (wanted.parent === undefined) return true;
  let ancestor = type instanceof ClassType ? type : undefined;
  while (ancestor !== undefined && ancestor !== wanted) ancestor = ancestor.parent;
  return ancestor !== undefined;
}

/** The least type that both fit, if there is one. `object` is the class Object. */
export function join(a: Type, b: Type, object: ClassType): Type | undefined {
  if (isSubtype(a, b)) return b;
  if (isSubtype(b, a)) return a;
  if (typeof a === "string" || typeof b === "string") return undefined;
  if (a instanceof MapType && b instanceof MapType) {
    const [key, value] = [join(a.key, b.key, object), join(a.value, b.value, object)];
    return key !== undefined && value !== undefined ? new MapType(key, value) : object;
  }
  if (a instanceof MapType || b instanceof MapType) return object;
  const ancestors = new Set<ClassType>();
  for (let type: ClassType | undefined = a; type; type = type.parent) ancestors.add(type);
  let common = b;
  while (!ancestors.has(common)) common = common.parent ?? object;
  return common;
}
