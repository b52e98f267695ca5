import type { Host } from "../host.ts";
import { getAttribute } from "../operations/attributes.ts";
import { call } from "../operations/calling.ts";
import { ArgumentList, PyList } from "../values/list.ts";
import { isKnownModule, membersOf, nativeNamed } from "./members.ts";
import { describeMissing } from "./missing-modules.ts";
import { PyObject, type PyValue } from "./object.ts";
import { type PyClass, TYPES } from "./types.ts";

/** The member of `sys` that tries to replace `stdout` or `stderr`. No program can spell it. */
export const REDIRECT = "_redirect output";

/** A name that Python has and we don't. A program may import it and pass it around, but not use it. */
export class Unsupported extends PyObject {
  /** `what` completes "… is not supported". */
  constructor(readonly what: string) {
    super();
  }

  get type(): PyClass {
    return TYPES.object;
  }

  get diagnosis(): { message: string; hint?: string } {
    return { message: `${this.what} is not supported` };
  }

  refuse(host: Host): never {
    return host.unsupported(this.what);
  }
}

for (const operation of [
  "truth",
  "length",
  "iterate",
  "contains",
  "getItem",
  "setItem",
  "deleteItem",
  "getAttribute",
  "setAttribute",
  "call",
  "binary",
  "unary",
  "equals",
  "order",
  "hash",
  "repr",
] as const) {
  Unsupported.prototype[operation] = function (this: Unsupported, host: Host): never {
    return this.refuse(host);
  };
}

/** A member that we don't have of a module, which we may have or not. */
export class MissingMember extends Unsupported {
  constructor(
    readonly module: string,
    readonly name: string,
  ) {
    super(isKnownModule(module) ? `'${module}.${name}'` : `the module '${module}' (for '${module}.${name}')`);
  }

  override get diagnosis(): { message: string; hint: string } {
    const qualified = `${this.module}.${this.name}`;
    if (!isKnownModule(this.module)) return describeMissing(this.module, qualified);
    return { message: `${this.what} is not supported`, hint: `--stub ${qualified} makes it do nothing` };
  }

  override refuse(host: Host): never {
    const { message, hint } = this.diagnosis;
    return host.environment?.refuse(message, hint) ?? super.refuse(host);
  }
}

/** A module of the standard library, whether we have it or not. */
export class PyModule extends PyObject {
  constructor(readonly name: string) {
    super();
  }

  get type(): PyClass {
    return TYPES.module;
  }

  member(host: Host, name: string): PyValue {
    const qualified = `${this.name}.${name}`;
    if (name === "__name__") return this.name;
    const stub = host.environment?.stubFor(qualified);
    if (stub !== undefined) return stub;
    if (qualified === "sys.argv") return new ArgumentList([...host.argv]);
    if (qualified === "sys.path") return new PyList(["."]);
    if (isKnownModule(qualified)) return new PyModule(qualified);
    if (/^sys\.__std(out|err)__$/.test(qualified)) return new PyModule(qualified.replaceAll("_", ""));
    const member = isKnownModule(this.name) ? membersOf(this.name).get(name) : undefined;
    return member === undefined ? new MissingMember(this.name, name) : member;
  }

  override getAttribute(host: Host, name: string): PyValue {
    return this.member(host, name);
  }

  override setAttribute(host: Host, name: string, value: PyValue | undefined): void {
    const qualified = `${this.name}.${name}`;
    if (/^sys\.std(out|err)$/.test(qualified) && call(host, nativeNamed("sys", REDIRECT), [value ?? null])) return;
    // Only imports read the path, and they are resolved before the program runs.
    if (qualified !== "sys.path") host.unsupported(`assigning to '${qualified}'`);
  }

  override contains(host: Host): boolean {
    return this.name !== "os.environ" && this.refuseUse(host);
  }

  override getItem(host: Host): never {
    return this.refuseUse(host);
  }

  override setItem(host: Host): never {
    return this.refuseUse(host);
  }

  override iterate(host: Host): never {
    return this.refuseUse(host);
  }

  override call(host: Host): never {
    return this.refuseUse(host);
  }

  /** Some tables stand for objects and classes, such as `os.environ` and `datetime.datetime`, which can do more. */
  private refuseUse(host: Host): never {
    return host.unsupported(`this use of '${this.name}'`);
  }

  override isSame(other: PyObject): boolean {
    return other instanceof PyModule && other.name === this.name;
  }

  override repr(): string {
    return `<module '${this.name}'>`;
  }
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
