import { Name } from "@allways/kernel";
import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { unwrap } from "../model/instance.ts";
import { isTuple, PyObject, type PyValue } from "../model/object.ts";
import { typeName } from "../model/types.ts";
import { settle } from "../values/draw.ts";
import { characters, indexOfItem, PySlice, position } from "../values/sequences.ts";
import { refuseIdAsTuple } from "./arithmetic.ts";
import { sameOrEqual } from "./comparison.ts";
import { iterate } from "./iteration.ts";

/** Raises the TypeError for a value that is no collection. */
export function notACollection(host: Host, value: PyValue, message: string): never {
  return value instanceof Name
    ? refuseIdAsTuple(host)
    : raise(
        "TypeError",
        message.replace("%", () => typeName(value)),
      );
}

export function length(host: Host, value: PyValue): number {
  if (value instanceof PyObject && value.length) return value.length(host);
  if (isTuple(value)) return value.length;
  return typeof value === "string"
    ? characters(value).length
    : notACollection(host, value, "object of type '%' has no len()");
}

export function contains(host: Host, container: PyValue, item: PyValue): boolean {
  if (container instanceof PyObject && container.contains) return container.contains(host, item);
  if (isTuple(container)) return indexOfItem(host, container, item) >= 0;
  if (typeof container === "string") {
    const part = unwrap(settle(host, item));
    host.work(container.length >> 4);
    if (typeof part === "string") return container.includes(part);
    raise("TypeError", `'in <string>' requires string as left operand, not ${typeName(item)}`);
  }
  if (!(container instanceof PyObject && container.iterate))
    notACollection(host, container, "argument of type '%' is not iterable");
  const iterator = iterate(host, container);
  for (let member = iterator.next(host); member !== undefined; member = iterator.next(host)) {
    host.work(1);
    if (sameOrEqual(host, member, item)) return true;
  }
  return false;
}

export function getItem(host: Host, container: PyValue, key: PyValue): PyValue {
  if (isTuple(container)) {
    return key instanceof PySlice
      ? key.pick(host, container)
      : container[position(host, key, container.length, "tuple")];
  }
  if (container instanceof PyObject && container.getItem) return container.getItem(host, key);
  if (typeof container !== "string") return notACollection(host, container, "'%' object is not subscriptable");
  const letters = characters(container);
  return key instanceof PySlice
    ? key.pick(host, letters).join("")
    : letters[position(host, key, letters.length, "string")];
}

export function setItem(host: Host, container: PyValue, key: PyValue, value: PyValue): void {
  if (container instanceof PyObject && container.setItem) container.setItem(host, key, value);
  else raise("TypeError", `'${typeName(container)}' object does not support item assignment`);
}

export function deleteItem(host: Host, container: PyValue, key: PyValue): void {
  if (container instanceof PyObject && container.deleteItem) container.deleteItem(host, key);
  else raise("TypeError", `'${typeName(container)}' object doesn't support item deletion`);
}
