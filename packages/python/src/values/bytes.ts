import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { type BinaryOperator, type Ordering, PyObject, type PyValue, type Tuple } from "../model/object.ts";
import { type PyClass, TYPES } from "../model/types.ts";
import { binary } from "../operations/arithmetic.ts";
import { order } from "../operations/comparison.ts";
import { hashOf } from "../operations/hashing.ts";
import { quote } from "../text/repr.ts";
import { asInteger } from "./numbers.ts";
import { isIndex, PySlice, position } from "./sequences.ts";

export function byteOf(host: Host, value: PyValue): string {
  const code = asInteger(host, value);
  return code >= 0 && code < 256 ? String.fromCharCode(code) : raise("ValueError", "byte must be in range(0, 256)");
}

export class PyBytes extends PyObject {
  /** `data` has one character, below 256, for each byte. */
  constructor(readonly data: string) {
    super();
  }

  get type(): PyClass {
    return TYPES.bytes;
  }

  override length(): number {
    return this.data.length;
  }

  override elements(): Tuple {
    return Array.from(this.data, (byte) => byte.charCodeAt(0));
  }

  override contains(host: Host, item: PyValue): boolean {
    return this.data.includes(item instanceof PyBytes ? item.data : byteOf(host, item));
  }

  override getItem(host: Host, key: PyValue): PyValue {
    if (key instanceof PySlice) return new PyBytes(key.pick(host, this.data).join(""));
    return this.data.charCodeAt(position(host, key, this.data.length, "byte"));
  }

  override binary(host: Host, operator: BinaryOperator, other: PyValue, reflected: boolean): PyValue | undefined {
    if (operator === "%" && !reflected) host.unsupported("'%' formatting of bytes");
    if (operator === "*" && isIndex(other)) return new PyBytes(binary(host, "*", this.data, other) as string);
    if (operator !== "+" || !(other instanceof PyBytes)) return undefined;
    return new PyBytes(binary(host, "+", this.data, other.data) as string);
  }

  override equals(_host: Host, other: PyValue): boolean | undefined {
    return other instanceof PyBytes ? this.data === other.data : undefined;
  }

  override order(host: Host, operator: Ordering, other: PyValue): boolean | undefined {
    return other instanceof PyBytes ? order(host, operator, this.data, other.data) : undefined;
  }

  override isSame(other: PyObject): boolean {
    return other instanceof PyBytes && this.data === other.data;
  }

  override hash(host: Host): number {
    return hashOf(host, this.data);
  }

  override repr(): string {
    return `b${quote(this.data, true)}`;
  }
}
