import { refused } from "../builtins/functions.ts";
import type { Host } from "../host.ts";
import type { Members } from "../model/members.ts";
import { type Ordering, PyObject, type PyValue } from "../model/object.ts";
import { type PyClass, TYPES } from "../model/types.ts";
import { order } from "../operations/comparison.ts";
import { hashOf } from "../operations/hashing.ts";
import { normalizeInt } from "../values/numbers.ts";

/** Counts what this process makes that must be unlike all others. The count is a class attribute, to be in the state. */
export function nextSerial(host: Host, what: string): number {
  host.breaksSymmetry(`${what} is made`);
  const counted = host.classes.classes.get("uuid") ?? host.loadedClasses?.classes.get("uuid");
  const count = ((counted?.get("count") ?? 0) as number) + 1;
  host.classes.attributesOf("uuid").set("count", count);
  return count;
}

export class Uuid extends PyObject {
  constructor(readonly hex: string) {
    super();
  }

  get type(): PyClass {
    return TYPES.UUID;
  }

  override getAttribute(_host: Host, name: string): PyValue | undefined {
    if (name === "int") return normalizeInt(BigInt(`0x${this.hex}`));
    return name === "hex" ? this.hex : undefined;
  }

  override isSame(other: PyObject): boolean {
    return other instanceof Uuid && other.hex === this.hex;
  }

  override order(host: Host, operator: Ordering, other: PyValue): boolean | undefined {
    return other instanceof Uuid ? order(host, operator, this.hex, other.hex) : undefined;
  }

  override sortKey(): string {
    return this.hex;
  }

  override hash(host: Host): number {
    return hashOf(host, this.hex);
  }

  override str(): string {
    return this.hex.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
  }

  override repr(): string {
    return `UUID('${this.str()}')`;
  }
}

function freshUuid(host: Host, source: string): PyValue {
  host.approximates(`${source} was narrowed to 1 of its results`, host.maxDraws !== undefined);
  const count = nextSerial(host, "a UUID");
  // Programs shorten these to a prefix or a suffix.
  const mark = (BigInt(host.self.index) * 2n ** 16n + BigInt(count)).toString(16).padStart(8, "0");
  if (count >= 2 ** 16 || mark.length > 8) host.limit("A process has made more UUIDs than can be told apart.");
  return new Uuid(`${mark}0000400080000000${mark}`);
}

export function uuidModule(): Members {
  return {
    ...refused("uuid.", "UUID uuid3 uuid5"),
    "uuid1(node!, clock_seq!)": (host) => freshUuid(host, "uuid1()"),
    "uuid4()": (host) => freshUuid(host, "uuid4()"),
  };
}
