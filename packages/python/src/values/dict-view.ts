import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import {
  type BinaryOperator,
  isTuple,
  type Ordering,
  PyIterator,
  PyObject,
  type PyValue,
  type Tuple,
} from "../model/object.ts";
import { beforeWrite } from "../model/probe.ts";
import { type PyClass, TYPES } from "../model/types.ts";
import { isAlike, orderNumbers, sameOrEqual } from "../operations/comparison.ts";
import { reprItems } from "../text/repr.ts";
import type { PyDict } from "./dict.ts";
import { indexOfItem } from "./sequences.ts";
import { asSet, PySet } from "./set.ts";
import { admitDifference } from "./stand-ins.ts";

type Aspect = "keys" | "values" | "items";

export class DictView extends PyObject {
  constructor(
    readonly dict: PyDict,
    readonly aspect: Aspect,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES[`dict_${this.aspect}`];
  }

  override length(): number {
    return this.dict.keys.length;
  }

  override iterate(): PyIterator {
    return walkDict(this.dict, this.aspect, 1);
  }

  override reversed(): PyIterator {
    return walkDict(this.dict, this.aspect, -1);
  }

  override elements(): Tuple {
    return this.aspect === "items" ? this.dict.entries() : this.dict[this.aspect];
  }

  override contains(host: Host, item: PyValue): boolean {
    if (this.aspect === "keys") return this.dict.contains(host, item);
    if (this.aspect === "values") return indexOfItem(host, this.dict.values, item) >= 0;
    if (!isTuple(item) || item.length !== 2) return false;
    const value = this.dict.get(host, item[0]);
    return value !== undefined && sameOrEqual(host, value, item[1]);
  }

  override binary(host: Host, operator: BinaryOperator, other: PyValue, reflected: boolean): PyValue | undefined {
    if (this.aspect === "values" || !["|", "&", "-", "^"].includes(operator)) return undefined;
    const [a, b] = reflected ? [other, this] : [this, other];
    return new PySet(asSet(host, a).combine(host, operator, asSet(host, b)));
  }

  override equals(host: Host, other: PyValue): boolean | undefined {
    return this.order(host, "<=", other) && this.order(host, ">=", other);
  }

  override order(host: Host, operator: Ordering, other: PyValue): boolean | undefined {
    const isSetLike = other instanceof PySet || (other instanceof DictView && other.aspect !== "values");
    if (this.aspect === "values" || !isSetLike) return undefined;
    const [part, whole] = operator.startsWith("<") ? [this, other] : [other, this];
    return (
      orderNumbers(operator, this.length(), other.length()) &&
      part.elements().every((item) => whole.contains(host, item))
    );
  }

  override hash(): number | undefined {
    return this.aspect === "values" ? 0 : undefined;
  }

  override repr(host: Host): string {
    return `${this.type.name}([${reprItems(host, this, this.elements())}])`;
  }

  override copy(): PyValue {
    return raise("TypeError", `cannot pickle '${this.type.name}' object`);
  }
}

function endsOf({ keys }: PyDict): Tuple {
  return keys.length === 0 ? [] : [keys[0], keys[keys.length - 1]];
}

export function walkDict(dict: PyDict, aspect: Aspect, step: 1 | -1): PyIterator {
  const size = dict.keys.length;
  return new DictIterator(dict, aspect, step > 0 ? 0 : size - 1, step, size, endsOf(dict));
}

export class DictIterator extends PyIterator {
  constructor(
    public dict: PyDict | null,
    public aspect: Aspect,
    public position: number,
    public step: number,
    public size: number,
    /** The first and last key. A key can be added or moved only to an end. */
    public ends: Tuple,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.iterator;
  }

  next(host: Host): PyValue | undefined {
    const { dict, position } = this;
    if (dict === null) return undefined;
    beforeWrite(host, this);
    if (dict.keys.length !== this.size) raise("RuntimeError", "dictionary changed size during iteration");
    const isOver = position < 0 || position === this.size;
    if (this.size > 0 && !(isAlike(dict.keys[0], this.ends[0]) && isAlike(dict.keys[this.size - 1], this.ends[1]))) {
      if (dict.type !== TYPES.OrderedDict)
        admitDifference(host, "a dict's keys were replaced during a walk, which may then skip or repeat some");
      else if (!isOver) raise("RuntimeError", "OrderedDict mutated during iteration");
    }
    if (isOver) {
      [this.dict, this.ends] = [null, []];
      return undefined;
    }
    this.position += this.step;
    return this.aspect === "items" ? [dict.keys[position], dict.values[position]] : dict[this.aspect][position];
  }
}
