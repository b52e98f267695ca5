import { Halt } from "@allways/kernel";
import type { Host } from "../host.ts";
import { BoundMethod, UserFunction } from "../model/callables.ts";
import { catalog } from "../model/members.ts";
import { type Keywords, PyIterator, PyObject, type PyValue, type Tuple } from "../model/object.ts";
import { type PyClass, UserClass } from "../model/types.ts";
import { call } from "../operations/calling.ts";

/** Cuts off a run whose course depends on an unknown value. To guess would show runs that can't happen. */
export class Steered extends Halt {
  constructor(readonly unknown: Unknown) {
    super("limit", `The run depends on a value from '${unknown.module}', which is left out of the model.`);
  }
}

/**
 * A module that is left out, or any value that comes from one. It can be kept, sent, printed and computed with. Even
 * its class is unknown, so whatever looks at it ends in `Steered`, with no help from the code that looks.
 */
export class Unknown extends PyObject {
  /**
   * `origin` is the module, or the qualified name of one of its members. `decorated` is a function or class of the
   * program that this may stand for, because it was the one argument of the call that gave this.
   */
  constructor(
    readonly origin: string,
    readonly decorated: PyValue = null,
  ) {
    super();
  }

  get module(): string {
    return this.origin.replace(/[.(].*/, "");
  }

  /** What is computed from this. All such values of a module are alike, so they split no states. */
  get derived(): Unknown {
    return new Unknown(`${this.module}()`);
  }

  get type(): PyClass {
    return this.steer();
  }

  steer(): never {
    throw new Steered(this.derived);
  }

  override truth(): never {
    return this.steer();
  }

  override length(): never {
    return this.steer();
  }

  override iterate(): never {
    return this.steer();
  }

  override contains(): never {
    return this.steer();
  }

  override equals(): never {
    return this.steer();
  }

  override order(): never {
    return this.steer();
  }

  override hash(): never {
    return this.steer();
  }

  override getAttribute(host: Host, name: string): PyValue {
    if (this.decorated instanceof UserClass) return this.decorated.getAttribute(host, name) ?? this.derived;
    const stub = host.environment?.stubFor(`${this.origin}.${name}`);
    if (stub !== undefined) return stub;
    // Two parts tell the member, and a loop that follows attributes must not make endless names.
    return new Unknown(`${this.origin.split(".", 2).join(".")}.${name}`);
  }

  override bind(_host: Host, instance: PyValue | undefined): PyValue {
    return this.decorated instanceof UserFunction && instance !== undefined ? new BoundMethod(instance, this) : this;
  }

  override call(host: Host, args: Tuple, keywords?: Keywords): PyValue {
    if (this.decorated !== null) return call(host, this.decorated, args, keywords);
    const [first] = args;
    const mayDecorate = first instanceof UserFunction || first instanceof UserClass;
    if (args.length === 1 && mayDecorate) return new Unknown(this.derived.origin, first);
    if (args.length === 1 && first instanceof Unknown && first.decorated !== null) return first;
    return catalog.callLeftOut(host, this, args, keywords);
  }

  override getItem(): PyValue {
    return this.derived;
  }

  override binary(): PyValue {
    return this.derived;
  }

  override unary(): PyValue {
    return this.derived;
  }

  override setAttribute(): void {}
  override setItem(): void {}
  override deleteItem(): void {}

  override repr(host: Host): string {
    return host.textUse === "state" ? this.steer() : `<${this.module}>`;
  }

  override format(host: Host): string {
    return this.repr(host);
  }
}

/** The natives that only compute: they change nothing, and use no file. */
const PURE_MEMBERS = /^(math|statistics|str|int|float|re)\.|^(bool|list|tuple|set|frozenset|dict|range|type)\.\2$/;
const PURE_FUNCTIONS =
  /^(abs|all|any|divmod|enumerate|isinstance|len|max|min|pow|reversed|round|sorted|sum|zip|json\.loads|os\.path\.join)$/;

/** The result of the native `name` that has thrown `error`: unknown, if it only computes and an argument is unknown. */
export function unknownResult(error: unknown, name: string, args: Tuple, keywords?: Keywords): Unknown {
  const hasEffects = (arg: PyValue): boolean =>
    arg instanceof PyIterator || arg instanceof UserFunction || arg instanceof BoundMethod;
  const isPure = error instanceof Steered && (PURE_MEMBERS.test(name) || PURE_FUNCTIONS.test(name));
  if (isPure && ![...args, ...(keywords?.values() ?? [])].some(hasEffects)) return error.unknown;
  throw error;
}
