import type { Host } from "../host.ts";
import { call } from "../operations/calling.ts";
import { identical, sameOrEqual } from "../operations/comparison.ts";
import type { Copier } from "../operations/copying.ts";
import { fieldsOf } from "../text/repr.ts";
import { PyDict } from "../values/dict.ts";
import { settle } from "../values/draw.ts";
import { withStandIn } from "../values/stand-ins.ts";
import { unknownResult } from "../values/unknown.ts";
import { raise } from "./errors.ts";
import { PyInstance } from "./instance.ts";
import { type Keywords, PyObject, type PyValue, type Tuple } from "./object.ts";
import { bindArguments, fitsAsGiven, type Signature } from "./signature.ts";
import { PyClass, TYPES, type TypeName, typeName, typeOf } from "./types.ts";

/** A function of the program. The machine extends this with its code and closure. */
export abstract class UserFunction extends PyObject {
  abstract readonly name: string;

  /** The same function with another `__name__`. */
  abstract renamed(name: string): UserFunction;

  get type(): PyClass {
    return TYPES.function;
  }

  override call(host: Host, args: Tuple, keywords?: Keywords): PyValue {
    return host.call(this, args, keywords);
  }

  override bind(_host: Host, instance: PyValue | undefined): PyValue {
    return instance === undefined ? this : new BoundMethod(instance, this);
  }

  override getAttribute(_host: Host, name: string): PyValue | undefined {
    return name === "__name__" ? this.name : undefined;
  }

  override repr(host: Host): string {
    return withStandIn(host, `<function ${this.name}>`);
  }
}

/** As a method's type, so that an implementation can narrow `self`, `*args` (a tuple) and `**keywords` (a dict). */
export type Implementation = { run(host: Host, ...args: (PyValue | undefined)[]): PyValue }["run"];

export class Native extends PyObject {
  /** `owner` is the module or class whose table holds this. */
  constructor(
    readonly owner: string,
    readonly signature: Signature,
    private readonly implementation: Implementation,
  ) {
    super();
  }

  get name(): string {
    return this.owner === "builtins" ? this.signature.name : `${this.owner}.${this.signature.name}`;
  }

  get type(): PyClass {
    return TYPES.builtin_function_or_method;
  }

  override call(host: Host, args: Tuple, keywords?: Keywords): PyValue {
    const { signature } = this;
    const given = args.slice();
    if (!signature.isLazy) for (let index = 0; index < given.length; index++) given[index] = settle(host, given[index]);
    const bound =
      !keywords && fitsAsGiven(signature, given.length) ? given : bindArguments(host, signature, given, keywords);
    if (signature.receiver === "self") bound[0] = this.receiverFrom(host, bound[0] as PyValue);
    else if (signature.receiver === "cls" && !(bound[0] instanceof PyClass)) raise("TypeError", "a class is required");
    try {
      return this.implementation(host, ...bound);
    } catch (error) {
      return unknownResult(error, this.name, args, keywords);
    }
  }

  private receiverFrom(host: Host, self: PyValue): PyValue {
    const owner = TYPES[this.owner as TypeName];
    if (owner === TYPES.object) return self;
    if (owner === TYPES.namedtuple)
      return self instanceof PyInstance && fieldsOf(self) ? self : raise("TypeError", "a named tuple is required");
    if (!typeOf(self).inherits(owner)) {
      raise(
        "TypeError",
        `descriptor '${this.signature.name}' for '${owner.name}' objects doesn't apply to a '${typeName(self)}' object`,
      );
    }
    const receiver = self instanceof PyInstance ? (self.wrapped ?? self) : self;
    if (
      receiver !== self &&
      this.signature.name === "copy" &&
      /^(deque|OrderedDict|Counter|defaultdict)$/.test(typeName(receiver))
    )
      host.unsupported(`copy() of a subclass of '${typeName(receiver)}'`);
    if (
      owner === TYPES.dict &&
      typeOf(receiver) === TYPES.OrderedDict &&
      /^(__\w+item__|pop|popitem|clear|update|setdefault)$/.test(this.signature.name)
    )
      host.unsupported("a method of 'dict' applied to an OrderedDict");
    return receiver;
  }

  override bind(_host: Host, instance: PyValue | undefined, owner: PyClass): PyValue {
    const { receiver } = this.signature;
    if (receiver === "cls") return new BoundMethod(owner, this);
    return receiver === undefined || instance === undefined ? this : new BoundMethod(instance, this);
  }

  override getAttribute(_host: Host, name: string): PyValue | undefined {
    return name === "__name__" ? this.signature.name : undefined;
  }

  override repr(): string {
    return `<built-in function ${this.signature.name}>`;
  }
}

export class BoundMethod extends PyObject {
  constructor(
    readonly self: PyValue,
    readonly callee: PyValue,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.method;
  }

  override call(host: Host, args: Tuple, keywords?: Keywords): PyValue {
    return call(host, this.callee, [this.self, ...args], keywords);
  }

  override getAttribute(host: Host, name: string): PyValue | undefined {
    if (name === "__self__") return this.self;
    if (name === "__func__") return this.callee;
    return this.callee instanceof PyObject ? this.callee.getAttribute?.(host, name) : undefined;
  }

  override equals(host: Host, other: PyValue): boolean {
    return (
      other instanceof BoundMethod &&
      sameOrEqual(host, this.self, other.self) &&
      identical(host, this.callee, other.callee)
    );
  }

  override copy(copier: Copier): PyValue {
    return new BoundMethod(copier.copy(this.self), this.callee);
  }
}

/** What `functools.partial` makes. The library also uses it for its own closures. */
export class Partial extends PyObject {
  constructor(
    readonly callee: PyValue,
    readonly args: Tuple,
    readonly keywords: PyDict | null = null,
    readonly isMethod = false,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.partial;
  }

  override bind(_host: Host, instance: PyValue | undefined): PyValue {
    return this.isMethod && instance !== undefined ? new BoundMethod(instance, this) : this;
  }

  override getAttribute(_host: Host, name: string): PyValue | undefined {
    return name === "func" ? this.callee : name === "args" ? this.args : undefined;
  }

  override call(host: Host, args: Tuple, keywords?: Keywords): PyValue {
    const merged = this.keywords ? new Map([...this.keywords.toKeywords(), ...(keywords ?? [])]) : keywords;
    return call(host, this.callee, [...this.args, ...args], merged);
  }

  override copy(copier: Copier): PyValue {
    const keywords = copier.copy(this.keywords);
    return new Partial(
      copier.copy(this.callee),
      copier.copyAll(this.args),
      keywords instanceof PyDict ? keywords : null,
      this.isMethod,
    );
  }
}

export class Property extends PyObject {
  constructor(
    readonly getter: PyValue,
    readonly setter: PyValue,
    readonly deleter: PyValue,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.property;
  }

  override bind(host: Host, instance: PyValue | undefined): PyValue {
    if (instance === undefined) return this;
    return this.getter === null ? raise("AttributeError", "unreadable attribute") : call(host, this.getter, [instance]);
  }

  assign(host: Host, instance: PyValue, value: PyValue | undefined): void {
    const accessor = value === undefined ? this.deleter : this.setter;
    if (accessor === null) raise("AttributeError", `can't ${value === undefined ? "delete" : "set"} attribute`);
    call(host, accessor, value === undefined ? [instance] : [instance, value]);
  }
}

/** What `staticmethod` and `classmethod` make. */
export class MethodWrapper extends PyObject {
  constructor(
    readonly callee: PyValue,
    readonly takesClass: boolean,
  ) {
    super();
  }

  get type(): PyClass {
    return this.takesClass ? TYPES.classmethod : TYPES.staticmethod;
  }

  override bind(_host: Host, _instance: PyValue | undefined, owner: PyClass): PyValue {
    return this.takesClass ? new BoundMethod(owner, this.callee) : this.callee;
  }
}
