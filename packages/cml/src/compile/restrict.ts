import { arityOf, type ValueType } from "../types/type.ts";
import { type Binding, Scope } from "./scope.ts";
import type { Unit } from "./unit.ts";
import { UnsupportedStructure } from "./unsupported.ts";

/** Only the library can lack what its signature has. Nothing there makes a constructor that it lacks, so any will do. */
function standIn(value: ValueType, path: string, name: string, unit: Unit): Binding {
  if (value.status === "value" || value.status === "unknown") return { kind: "unsupported", name: path + name };
  return { kind: "constructor", value: unit.newConstructor(name, arityOf(value.scheme) > 0) };
}

/** A structure as its type shows it. `path` is its name, with a dot. */
export function restrict(structure: Scope, type: Scope, path: string, unit: Unit): Scope {
  const shown = type instanceof UnsupportedStructure ? new UnsupportedStructure(type.path) : new Scope();
  for (const [name, value] of type.own("valueType")) {
    const own = structure.find("value", name);
    const isLacking = !own || (own.kind === "unsupported" && value.status !== "value");
    const binding = isLacking ? standIn(value, path, name, unit) : own;
    const isPlain = binding.kind === "constructor" && value.status === "value";
    shown.define("value", name, isPlain ? { ...binding, kind: "constant" } : binding);
  }
  for (const [name, inner] of type.own("structureType")) {
    const actual = structure.find("structure", name) ?? new Scope();
    shown.define("structure", name, restrict(actual, inner, `${path}${name}.`, unit));
  }
  for (const [name, { constructors }] of type.own("type")) {
    const own = constructors && structure.find("datatype", name);
    const named = [...(constructors?.keys() ?? [])].map(
      (text) => [text, shown.find("value", text) as Binding] as const,
    );
    shown.define("datatype", name, own ?? new Map(named));
  }
  return shown;
}
