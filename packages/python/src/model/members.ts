// The members of modules and built-in classes. The layers above supply them, so the core imports none of those.
import type { Host } from "../host.ts";
import type { Unknown } from "../values/unknown.ts";
import { type Implementation, Native } from "./callables.ts";
import type { Keywords, PyValue, Tuple } from "./object.ts";
import { parseMemberSignature } from "./signature.ts";
import { TYPES } from "./types.ts";

/**
 * The members of a module or built-in class. A key that is a `Signature` has a function, and any other key names a
 * constant. The function `new` of a class constructs it.
 */
export type Members = Readonly<Record<string, Implementation | PyValue>>;

/** Modules and built-in classes by name. The members of each are made when they are first needed. */
export type Library = Readonly<Record<string, () => Members>>;

/** What the layers above the core supply. */
export interface Catalog {
  /** Several may add members to one module or class. */
  libraries(): readonly Library[];
  /** Calls a member of a module that is left out. */
  callLeftOut(host: Host, callee: Unknown, args: Tuple, keywords?: Keywords): PyValue;
  /** `print(*values, file=file)`, where `render` gives the text. */
  printToFile(host: Host, file: PyValue, values: Tuple, render: () => string, flushes: boolean): void;
}

/** No program can spell this name. */
export const CONSTRUCTOR = "new()";

const NO_MEMBERS: ReadonlyMap<string, PyValue> = new Map();

/* These are set once or filled on demand, and never change after that, so all checks can share them. */
export let catalog: Catalog;
let libraries: readonly Library[] | undefined;
const tables = new Map<string, ReadonlyMap<string, PyValue>>();

export function install(supplied: Catalog): void {
  catalog = supplied;
}

function definitionsOf(owner: string): (() => Members)[] {
  libraries ??= catalog.libraries();
  return libraries.filter((library) => Object.hasOwn(library, owner)).map((library) => library[owner]);
}

export function membersOf(owner: string): ReadonlyMap<string, PyValue> {
  const known = tables.get(owner);
  if (known) return known;
  const definitions = definitionsOf(owner);
  if (definitions.length === 0 && !Object.hasOwn(TYPES, owner)) return NO_MEMBERS;
  const table = new Map<string, PyValue>();
  for (const [key, member] of definitions.flatMap((define) => Object.entries(define()))) {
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
  return !Object.hasOwn(TYPES, name) && definitionsOf(name).length > 0;
}
