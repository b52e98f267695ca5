import type { Host } from "../host.ts";
import { BoundMethod, Partial } from "../model/callables.ts";
import { raise, unless } from "../model/errors.ts";
import { PyInstance, ValueInstance } from "../model/instance.ts";
import { isTuple, PyGenerator, PyIterator, PyObject, type PyValue, type Tuple } from "../model/object.ts";
import { DictView } from "../values/dict-view.ts";

/** Makes one deep copy, in which objects are shared just as they were in the original. */
export class Copier {
  private copies: Map<PyObject, PyValue> | undefined;

  /** `override` may give an object's copy in place of the object's own `copy`. */
  constructor(
    readonly host: Host,
    public freezes: boolean,
    private readonly override?: (value: PyObject) => PyValue | undefined,
  ) {}

  /** Call this before copying what `original` holds, which may lead back to it. */
  remember<T extends PyValue>(original: PyObject, copy: T): T {
    this.copies ??= new Map();
    this.copies.set(original, copy);
    return copy;
  }

  copy(value: PyValue): PyValue {
    if (isTuple(value)) return this.copyAll(value);
    if (!(value instanceof PyObject)) return value;
    this.host.work(2);
    const copy = this.copies?.get(value) ?? this.override?.(value) ?? value.copy?.(this);
    if (copy !== undefined) return copy;
    if (value instanceof PyGenerator) raise("TypeError", "can't pickle generator objects");
    return value instanceof PyIterator ? this.host.unsupported("copying or sending an iterator") : value;
  }

  /** Gives `items` itself if nothing in it needs a copy. */
  copyAll(items: Tuple): Tuple {
    this.host.work(items.length);
    let copies: PyValue[] | undefined;
    for (let index = 0; index < items.length; index++) {
      const copy = this.copy(items[index]);
      if (copy === items[index]) continue;
      copies ??= items.slice();
      copies[index] = copy;
    }
    return copies ?? items;
  }

  copyThawed(value: PyValue): PyValue {
    const { freezes } = this;
    this.freezes = false;
    const copy = this.copy(value);
    this.freezes = freezes;
    return copy;
  }
}

/** Python looks for a hook on the object itself, so a `__getattr__` is asked for it, and may raise. */
export function askFallback(host: Host, instance: PyInstance, hook: string): void {
  if (instance.defines(host, hook)) return;
  if (unless("AttributeError", () => instance.special(host, "__getattr__", [hook])) !== undefined)
    host.unsupported(`a '__getattr__' that gives '${hook}'`);
}

/** Runs what Python would run of the class's own code when it copies or pickles the object. */
export function runCopyHooks(host: Host, instance: PyInstance): void {
  if (instance.defines(host, "__new__")) host.unsupported("copying an object whose class has a '__new__'");
  askFallback(host, instance, "__getstate__");
  if (instance.attributes.size > 0) askFallback(host, new PyInstance(instance.type), "__setstate__");
}

/** The copy that another process gets. Its draws are settled, and the order of its sets is open again. */
export function deepCopy(host: Host, value: PyValue): PyValue {
  return new Copier(host, false).copy(value);
}

/** The copy that a history keeps: sets, lists and dicts in it are immutable and hashable. */
export function freeze(host: Host, value: PyValue): PyValue {
  return new Copier(host, true).copy(value);
}

/** Chooses each random draw inside the value. Copying does just that to the original. */
export function settleDeep(host: Host, value: PyValue): void {
  const copier: Copier = new Copier(host, false, (object) => {
    if (object instanceof DictView) return copier.copy(object.dict);
    return object instanceof PyIterator ? object : undefined;
  });
  copier.copy(value);
}

/** Whether no run can change the value, so that processes may share it. */
export function isImmutable(value: PyValue): boolean {
  if (isTuple(value)) return value.every(isImmutable);
  if (!(value instanceof PyObject)) return true;
  if (value instanceof ValueInstance) return isImmutable([value.wrapped ?? null, ...value.attributes.values()]);
  if (value instanceof BoundMethod) return isImmutable([value.self, value.callee]);
  if (value instanceof Partial) return value.keywords === null && isImmutable([value.callee, value.args]);
  return value.copy === undefined && !(value instanceof PyIterator);
}
