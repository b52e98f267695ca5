import type { XXHashAPI } from "xxhash-wasm";
import { Decoder } from "../codec/decoder.ts";
import { Encoder } from "../codec/encoder.ts";
import { Layout } from "../codec/format.ts";
import type { Machine } from "../machine.ts";
import { Name } from "../name.ts";
import type { Value } from "../value.ts";
import { enlarged } from "./ints.ts";
import type { Slots } from "./slots.ts";

/** What a component is. Its bytes are this, its owner's name, and then one value or, in an inbox, many messages. */
export const Sort = {
  local: 0,
  /** A process that the kernel has stopped, or that is about to fail. */
  ghost: 1,
  inbox: 2,
  cell: 3,
  faults: 4,
  output: 5,
  failure: 6,
  /** The rest never stand in a slot. */
  message: 7,
  passed: 8,
  view: 9,
  event: 10,
} as const;
export type Sort = (typeof Sort)[keyof typeof Sort];

/** A component's record: its two hash words, its names, two words for whoever knows its sort, and its bytes. */
export const RECORD = 8;
export const MENTIONS = 2;
export const NOTE = 3;
export const SECOND_NOTE = 4;
const START = 5;
const LENGTH = 6;

/**
 * Interns the parts that states are made of. A component includes its owner, so its hash alone is its share of a
 * state's fingerprint, and is the same in every thread. Id 0 is the absent component, whose hash is zero.
 */
export class Components {
  records: Int32Array = new Int32Array(64 * RECORD);
  count: number = 1;
  readonly encoder: Encoder;
  /** The numbers of the names in a component, owner included, ascending. Indexed by a record's `MENTIONS`. */
  readonly mentionLists: Int32Array[] = [new Int32Array(0)];

  private readonly decoder: Decoder;
  private readonly mentionIds = new Map<string, number>();
  private readonly hash = new BigUint64Array(1);
  private readonly hashWords = new Int32Array(this.hash.buffer);
  private bytes = new Uint8Array(4096);
  private used = 0;
  private table = new Int32Array(128);

  constructor(
    machine: Pick<Machine, "shapes" | "strings">,
    private readonly slots: Slots,
    private readonly hasher: XXHashAPI,
  ) {
    const layouts = machine.shapes.map((shape, index) => new Layout(index, shape));
    this.encoder = new Encoder(layouts, machine.strings);
    this.decoder = new Decoder(layouts, machine.strings);
  }

  of(sort: Sort, owner: Name, value: Value, whole: boolean = false): number {
    this.begin(sort, owner).value(value, whole);
    return this.finish();
  }

  /** Starts a component whose content the caller writes. */
  begin(sort: Sort, owner: Name): Encoder {
    const { encoder } = this;
    encoder.reset();
    encoder.natural(sort);
    encoder.natural(owner.id);
    encoder.names.push(owner);
    return encoder;
  }

  /** Writes a whole component into the one that is being made. */
  embed(id: number): void {
    const length = this.records[id * RECORD + LENGTH];
    this.encoder.natural(length);
    this.encoder.copy(this.bytes, this.records[id * RECORD + START], length);
    for (const number of this.mentions(id)) this.encoder.names.push(this.slots.nameOf(number));
  }

  finish(): number {
    const { bytes, length } = this.encoder;
    this.hash[0] = this.hasher.h64Raw(bytes.subarray(0, length));
    const low = this.hashWords[0];
    const { table, records } = this;
    const mask = table.length - 1;
    for (let at = low & mask; ; at = (at + 1) & mask) {
      const id = table[at];
      if (id === 0) return this.add(at);
      if (records[id * RECORD] === low && this.matches(id)) return id;
    }
  }

  get byteCount(): number {
    return this.used;
  }

  sortOf(id: number): Sort {
    return this.bytes[this.records[id * RECORD + START]] as Sort;
  }

  ownerOf(id: number): Name {
    return Name.of(this.decoder.seek(this.bytes, this.records[id * RECORD + START] + 1).natural());
  }

  mentions(id: number): Int32Array {
    return this.mentionLists[this.records[id * RECORD + MENTIONS]];
  }

  /** A private copy of the content, which for the absent component is `undefined`. With `rename` it is raw. */
  contentOf(id: number, rename?: (name: Name) => Name): Value {
    if (id === 0) return undefined;
    this.ownerOf(id);
    return this.decoder.value(rename);
  }

  /** The components that `embed` wrote into this one. */
  embedded(id: number): number[] {
    const end = this.records[id * RECORD + START] + this.records[id * RECORD + LENGTH];
    const found: number[] = [];
    this.ownerOf(id);
    for (let at = this.decoder.at; at < end; ) {
      const length = this.decoder.seek(this.bytes, at).natural();
      at = this.decoder.at + length;
      found.push(this.adopt(this.bytes, at - length, length));
    }
    return found;
  }

  bytesOf(id: number): Uint8Array {
    const start = this.records[id * RECORD + START];
    return this.bytes.subarray(start, start + this.records[id * RECORD + LENGTH]);
  }

  /** Interns what `bytesOf` gave, here or in another thread. */
  adopt(bytes: Uint8Array, start: number, length: number): number {
    const { encoder, decoder } = this;
    encoder.reset();
    encoder.copy(bytes, start, length);
    this.collectNames(bytes, start, length, decoder);
    return this.finish();
  }

  private collectNames(bytes: Uint8Array, start: number, length: number, decoder: Decoder): void {
    const { names } = this.encoder;
    names.push(Name.of(decoder.seek(bytes, start + 1).natural()));
    if (bytes[start] !== Sort.inbox) decoder.names(start + length, names);
    while (decoder.at < start + length) {
      const inner = decoder.natural();
      this.collectNames(bytes, decoder.at, inner, decoder);
    }
  }

  private matches(id: number): boolean {
    const { bytes, length } = this.encoder;
    if (this.records[id * RECORD + LENGTH] !== length) return false;
    const start = this.records[id * RECORD + START];
    for (let at = 0; at < length; at++) if (this.bytes[start + at] !== bytes[at]) return false;
    return true;
  }

  private add(place: number): number {
    const mentions = this.internMentions();
    const { bytes, length } = this.encoder;
    if (this.used + length > this.bytes.length) {
      const larger = new Uint8Array(Math.min(2 * (this.used + length), 2 ** 31 - 1));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.bytes.set(bytes.subarray(0, length), this.used);
    const id = this.count++;
    if (this.count * RECORD > this.records.length) this.records = enlarged(this.records, this.count * RECORD);
    const { records } = this;
    records[id * RECORD] = this.hashWords[0];
    records[id * RECORD + 1] = this.hashWords[1];
    records[id * RECORD + MENTIONS] = mentions;
    records[id * RECORD + START] = this.used;
    records[id * RECORD + LENGTH] = length;
    this.used += length;
    this.table[place] = id;
    if (2 * this.count > this.table.length) this.growTable();
    return id;
  }

  private internMentions(): number {
    const numbers: number[] = [];
    for (const name of this.encoder.names) {
      const number = this.slots.numberOf(name);
      let at = numbers.length;
      while (at > 0 && numbers[at - 1] > number) at--;
      if (at === 0 || numbers[at - 1] !== number) numbers.splice(at, 0, number);
    }
    const key = numbers.join();
    let id = this.mentionIds.get(key);
    if (id === undefined) {
      id = this.mentionLists.push(Int32Array.from(numbers)) - 1;
      this.mentionIds.set(key, id);
    }
    return id;
  }

  private growTable(): void {
    const table = new Int32Array(2 * this.table.length);
    const mask = table.length - 1;
    for (let id = 1; id < this.count; id++) {
      let at = this.records[id * RECORD] & mask;
      while (table[at] !== 0) at = (at + 1) & mask;
      table[at] = id;
    }
    this.table = table;
  }
}
