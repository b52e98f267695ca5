import type { Host } from "../host.ts";
import { isTuple, PyObject, type PyValue } from "../model/object.ts";
import { sameOrEqual } from "../operations/comparison.ts";
import { hashOf } from "../operations/hashing.ts";

/** Most tables are decoded, searched once or twice and encoded again, so an index would not repay its making. */
const SCANNED_BEFORE_INDEXING = 256;

/** The part of a set or dict that finds keys. None of it is encoded. */
export interface KeyTable {
  /** The positions of the keys with each hash. */
  index: Map<number, number[]> | undefined;
  scanned: number;
}

/** Whether it is made of primitives, ids and tuples alone, so that it is hashable and runs no code when compared. */
function isPlain(host: Host, value: PyValue): boolean {
  if (!isTuple(value)) return !(value instanceof PyObject);
  host.work(1);
  return value.every((item) => isPlain(host, item));
}

/** Whether `member` equals a plain key, or `undefined` if it takes hashes to tell. */
function matches(member: PyValue, key: PyValue): boolean | undefined {
  if (member === key) return true;
  if (typeof member !== "object") {
    return typeof member === "boolean" ? Number(member) === key : typeof key === "boolean" && Number(key) === member;
  }
  if (!isTuple(member)) return member instanceof PyObject ? undefined : false;
  if (!isTuple(key) || key.length !== member.length) return false;
  for (let index = 0; index < key.length; index++) {
    const answer = matches(member[index], key[index]);
    if (answer !== true) return answer;
  }
  return true;
}

function scan(keys: readonly PyValue[], key: PyValue): number | undefined {
  for (let index = 0; index < keys.length; index++) {
    const answer = matches(keys[index], key);
    if (answer !== false) return answer && index;
  }
  return -1;
}

function enter(index: Map<number, number[]>, hash: number, position: number): void {
  const bucket = index.get(hash);
  if (bucket) bucket.push(position);
  else index.set(hash, [position]);
}

/** The position of `key` among `keys`, or -1. */
export function findKey(host: Host, table: KeyTable, keys: readonly PyValue[], key: PyValue): number {
  if (table.index === undefined) {
    if ((keys.length <= 8 || table.scanned < SCANNED_BEFORE_INDEXING) && isPlain(host, key)) {
      table.scanned += keys.length;
      const position = scan(keys, key);
      if (position !== undefined) return position;
    }
    const index = new Map<number, number[]>();
    for (let position = 0; position < keys.length; position++) enter(index, hashOf(host, keys[position]), position);
    host.work(keys.length);
    table.index = index;
  }
  const bucket = table.index.get(hashOf(host, key));
  if (bucket === undefined) return -1;
  host.work(bucket.length);
  return bucket.find((position) => sameOrEqual(host, keys[position], key)) ?? -1;
}

/** Adds a key that `findKey` has just failed to find. */
export function appendKey(host: Host, table: KeyTable, keys: PyValue[], key: PyValue): void {
  if (table.index) enter(table.index, hashOf(host, key), keys.length);
  keys.push(key);
}

/** Call this after moving or removing keys. */
export function dropIndex(table: KeyTable): void {
  table.index = undefined;
  table.scanned = 0;
}
