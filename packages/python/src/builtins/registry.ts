import type { Host } from "../host.ts";
import { standardLibrary } from "../library/index.ts";
import { type Implementation, Native } from "../model/callables.ts";
import { PyModule } from "../model/module.ts";
import type { PyValue } from "../model/object.ts";
import { parseMemberSignature } from "../model/signature.ts";
import { TYPES } from "../model/types.ts";
import { getAttribute } from "../operations/attributes.ts";
import { bytesClass } from "./bytes.ts";
import { numberClasses } from "./conversions.ts";
import { dictClasses } from "./dicts.ts";
import { builtinsModule } from "./functions.ts";
import { sequenceClasses } from "./lists.ts";
import { objectClasses } from "./objects.ts";
import { setClasses } from "./sets.ts";
import { stringClass } from "./strings.ts";

/**
 * The members of a module or built-in class. A key that is a `Signature` has a function, and any other key names a
 * constant. The function `new` of a class constructs it.
 */
export type Members = Readonly<Record<string, Implementation | PyValue>>;

/** Modules and built-in classes by name. The members of each are made when they are first needed. */
export type Library = Readonly<Record<string, () => Members>>;

/** No program can spell this name. */
export const CONSTRUCTOR = "new()";

const NO_MEMBERS: ReadonlyMap<string, PyValue> = new Map();

/* Both are filled on demand and never change after that, so all checks can share them. */
let owners: ReadonlyMap<string, () => Members> | undefined;
const tables = new Map<string, ReadonlyMap<string, PyValue>>();

function definitionOf(owner: string): (() => Members) | undefined {
  owners ??= new Map(
    Object.entries({
      builtins: builtinsModule,
      str: stringClass,
      bytes: bytesClass,
      ...numberClasses(),
      ...sequenceClasses(),
      ...dictClasses(),
      ...setClasses(),
      ...objectClasses(),
      ...standardLibrary(),
    }),
  );
  return owners.get(owner);
}

export function membersOf(owner: string): ReadonlyMap<string, PyValue> {
  const known = tables.get(owner);
  if (known) return known;
  const definition = definitionOf(owner);
  if (definition === undefined) return NO_MEMBERS;
  const table = new Map<string, PyValue>();
  for (const [key, member] of Object.entries(definition())) {
    if (typeof member === "function") {
      const signature = parseMemberSignature(owner, key);
      const isConstructor = signature.name === "new";
      table.set(
        isConstructor ? CONSTRUCTOR : signature.name,
        new Native(owner, isConstructor ? { ...signature, name: owner } : signature, member),
      );
    } else table.set(key, member);
  }
  tables.set(owner, table);
  return table;
}

export function nativeNamed(owner: string, name: string): PyValue {
  return membersOf(owner).get(name === owner && Object.hasOwn(TYPES, owner) ? CONSTRUCTOR : name) as PyValue;
}

export function builtin(name: string): PyValue | undefined {
  return membersOf("builtins").get(name);
}

export function builtinNames(): string[] {
  return [...membersOf("builtins").keys()];
}

export function isKnownModule(name: string): boolean {
  return !Object.hasOwn(TYPES, name) && definitionOf(name) !== undefined;
}

/** Any name gives a module. One that we don't have is refused where it is used. */
export function importModule(name: string): PyValue {
  return new PyModule(name);
}

export function importFrom(host: Host, module: PyValue, name: string): PyValue {
  return module instanceof PyModule ? module.member(host, name) : getAttribute(host, module, name);
}

/** What `from module import *` binds, if we have the module. */
export function exportedNames(module: string): string[] | undefined {
  if (!isKnownModule(module)) return undefined;
  const names = [...membersOf(module).keys()].filter((name) => !name.startsWith("_"));
  return module === "sys" ? [...names, "argv", "path"] : names;
}
