import { quote, refuse, type Span } from "@allways/syntax";
import { UNIT } from "../machine/values.ts";
import { arityOf, GENERIC, type Type, TypeName, TypeVariable } from "../types/type.ts";
import { apply, constant, type Term } from "./core.ts";
import { type Entry, type Namespace, Scope } from "./scope.ts";
import type { Unit } from "./unit.ts";

/** A structure of the library that we know in part, or not at all. It answers to every name. */
export class UnsupportedStructure extends Scope {
  /** `path` ends in a dot. */
  constructor(readonly path: string) {
    super();
  }

  override find<N extends Namespace>(space: N, name: string): Entry<N> | undefined {
    return super.find(space, name) ?? (this.standIn(space, this.path + name) as Entry<N> | undefined);
  }

  private standIn(space: Namespace, name: string): Entry<Namespace> | undefined {
    switch (space) {
      case "value":
        return { kind: "unsupported", name };
      case "valueType":
        return { status: "unknown", scheme: new TypeVariable(GENERIC) };
      case "type":
        return { name: Object.assign(new TypeName(name, 0, "always"), { isUnknown: true }) };
      case "structure":
      case "structureType":
        return new UnsupportedStructure(`${name}.`);
      default:
        return undefined;
    }
  }
}

export function refuseUnsupported(name: string, at: Span): never {
  const isOutside = /^(OS\.(FileSys|IO|Process)|Posix|Unix|Socket|\w+Sock|Net\w+DB)\b/.test(name);
  const hint = isOutside ? "a checked program can reach no socket, process or folder of the host" : undefined;
  refuse("unsupported", `${quote(name)} is not supported`, at, hint);
}

/** A function is refused when a run calls it, and any other value when a run needs it. A property has no types. */
export function useUnsupported(name: string, type: Type | undefined, at: Span, unit: Unit): Term {
  if (!type) refuseUnsupported(name, at);
  const arity = arityOf(type);
  const refuser = constant(
    unit.newNative(name, () => refuseUnsupported(name, at), Math.max(1, arity)),
    at,
  );
  return arity > 0 ? refuser : apply(refuser, constant(UNIT, at));
}
