import type { XXHashAPI } from "xxhash-wasm";
import { Decoder } from "../codec/decoder.ts";
import { Encoder } from "../codec/encoder.ts";
import { Layout } from "../codec/format.ts";
import type { Machine } from "../machine.ts";
import { Name } from "../name.ts";
import type { Value } from "../value.ts";
import { enlarged, scramble } from "./ints.ts";
import { FEW_NAMES, Mentions } from "./mentions.ts";
import type { Slots } from "./slots.ts";

/** An interned part of a state, such as a local state, an inbox or a message. Ids differ from thread to thread. */
export type ComponentId = number & { readonly unit?: "component" };

/** What a component is. Its bytes are this, its owner's name, and then one value or, in an inbox, the ids of its messages. */
export const Sort = {
  local: 0,
  /** A process that the kernel has stopped, or that is about to fail. */
  tombstone: 1,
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
/** A loop copies this many bytes sooner than a view of them can be made. */
const SHORT = 48;

/**
 * Interns the parts that states are made of. A component includes its owner, so its hash alone is its share of a
 * state's fingerprint, and is the same in every thread. Id 0 is the absent component, whose hash is zero.
 */
export class Components {
  records: Int32Array = new Int32Array(64 * RECORD);
  count: number = 1;

  private readonly encoder: Encoder;
  private readonly decoder: Decoder;
  /** A record's `MENTIONS` is one of these. It includes the owner. */
  private readonly mentionSets = new Mentions();
  private readonly hash = new BigUint64Array(1);
  private readonly hashWords = new Int32Array(this.hash.buffer);
  private bytes = new Uint8Array(4096);
  private used = 0;
  /** Pairs of an id and the low word of its hash. */
  private table = new Int32Array(256);

  constructor(
    machine: Pick<Machine, "shapes" | "strings">,
    private readonly slots: Slots,
    private readonly hasher: XXHashAPI,
  ) {
    const layouts = machine.shapes.map((shape, index) => new Layout(index, shape));
    this.encoder = new Encoder(layouts, machine.strings);
    this.decoder = new Decoder(layouts, machine.strings);
  }

  of(sort: Sort, owner: Name, value: Value, whole: boolean = false): ComponentId {
    this.begin(sort, owner).value(value, whole);
    return this.internValue();
  }

  /** Ids differ from thread to thread, so the hash is made from those of the messages. */
  inbox(owner: Name, messages: readonly ComponentId[]): ComponentId {
    const encoder = this.begin(Sort.inbox, owner);
    const { records, mentionSets } = this;
    let low = owner.id | 0;
    let high = ~(owner.id / 2 ** 32);
    for (let at = 0; at < messages.length; at++) {
      encoder.natural(messages[at]);
      // Feistel rounds: for a given message, no two hashes become one.
      low ^= records[messages[at] * RECORD];
      high ^= records[messages[at] * RECORD + 1];
      low = (low + scramble(high)) | 0;
      high = (high + scramble(low)) | 0;
      low = (low + scramble(~high)) | 0;
    }
    const place = this.find(low);
    if (this.table[place] !== 0) return this.table[place];
    let mentions = mentionSets.with(0, this.slots.numberOf(owner));
    for (let at = 0; at < messages.length; at++) {
      if (mentionSets.lists[mentions].length > FEW_NAMES) {
        mentions = mentionSets.of(
          [mentions, ...messages.slice(at).map((message) => records[message * RECORD + MENTIONS])].flatMap((list) => [
            ...mentionSets.lists[list],
          ]),
        );
        break;
      }
      mentions = mentionSets.union(mentions, records[messages[at] * RECORD + MENTIONS]);
    }
    return this.add(place, low, high, mentions);
  }

  /** Records and bytes are addressed by 31-bit offsets. */
  get isNearlyFull(): boolean {
    return this.used > 2 ** 31 - 2 ** 27 || this.count > 2 ** 27;
  }

  sortOf(id: ComponentId): Sort {
    return this.bytes[this.records[id * RECORD + START]] as Sort;
  }

  ownerOf(id: ComponentId): Name {
    return Name.of(this.decoder.seek(this.bytes, this.records[id * RECORD + START] + 1).natural());
  }

  mentions(id: ComponentId): Int32Array {
    return this.mentionSets.lists[this.records[id * RECORD + MENTIONS]];
  }

  /** A private copy of the content, which for the absent component is `undefined`. With `rename` it is raw. */
  contentOf(id: ComponentId, rename?: (name: Name) => Name): Value {
    if (id === 0) return undefined;
    this.ownerOf(id);
    return this.decoder.value(rename);
  }

  messagesIn(inbox: ComponentId): number[] {
    const { decoder } = this;
    const start = this.records[inbox * RECORD + START];
    const end = start + this.records[inbox * RECORD + LENGTH];
    const messages: number[] = [];
    decoder.seek(this.bytes, start + 1).natural();
    while (decoder.at < end) messages.push(decoder.natural());
    return messages;
  }

  /** Bytes that mean the same in every thread. An inbox has each of its messages in full, after its length. */
  bytesOf(id: ComponentId): Uint8Array {
    const start = this.records[id * RECORD + START];
    if (this.sortOf(id) !== Sort.inbox) return this.bytes.subarray(start, start + this.records[id * RECORD + LENGTH]);
    const encoder = this.begin(Sort.inbox, this.ownerOf(id));
    for (const message of this.messagesIn(id)) {
      encoder.natural(this.records[message * RECORD + LENGTH]);
      encoder.copy(this.bytes, this.records[message * RECORD + START], this.records[message * RECORD + LENGTH]);
    }
    return encoder.bytes.slice(0, encoder.length);
  }

  /** Interns what `bytesOf` gave, here or in another thread. */
  adopt(bytes: Uint8Array, start: number, length: number): number {
    const { encoder, decoder } = this;
    const owner = Name.of(decoder.seek(bytes, start + 1).natural());
    if (bytes[start] !== Sort.inbox) {
      encoder.reset();
      encoder.copy(bytes, start, length);
      encoder.mention(owner);
      decoder.names(start + length, (name) => encoder.mention(name));
      return this.internValue();
    }
    const messages: number[] = [];
    while (decoder.at < start + length) {
      const inner = decoder.natural();
      messages.push(this.adopt(bytes, decoder.at, inner));
    }
    return this.inbox(owner, messages);
  }

  private begin(sort: Sort, owner: Name): Encoder {
    const { encoder } = this;
    encoder.reset();
    encoder.natural(sort);
    encoder.natural(owner.id);
    encoder.mention(owner);
    return encoder;
  }

  private internValue(): number {
    const { bytes, length } = this.encoder;
    this.hash[0] = this.hasher.h64Raw(bytes.subarray(0, length));
    const place = this.find(this.hashWords[0]);
    return this.table[place] || this.add(place, this.hashWords[0], this.hashWords[1], this.mentioned());
  }

  /** Where the encoder's bytes are in the table, or would be put. */
  private find(low: number): number {
    const { table } = this;
    const mask = table.length - 1;
    for (let at = (low << 1) & mask; ; at = (at + 2) & mask) {
      if (table[at] === 0 || (table[at + 1] === low && this.matches(table[at]))) return at;
    }
  }

  private matches(id: ComponentId): boolean {
    const { bytes, length } = this.encoder;
    if (this.records[id * RECORD + LENGTH] !== length) return false;
    const start = this.records[id * RECORD + START];
    for (let at = 0; at < length; at++) if (this.bytes[start + at] !== bytes[at]) return false;
    return true;
  }

  private add(place: number, low: number, high: number, mentions: number): number {
    const { bytes, length } = this.encoder;
    if (this.used + length > this.bytes.length) {
      const larger = new Uint8Array(Math.min(2 * (this.used + length), 2 ** 31 - 1));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    if (length > SHORT) this.bytes.set(bytes.subarray(0, length), this.used);
    else for (let at = 0; at < length; at++) this.bytes[this.used + at] = bytes[at];
    const id = this.count++;
    if (this.count * RECORD > this.records.length) this.records = enlarged(this.records, this.count * RECORD);
    const { records } = this;
    records[id * RECORD] = low;
    records[id * RECORD + 1] = high;
    records[id * RECORD + MENTIONS] = mentions;
    records[id * RECORD + START] = this.used;
    records[id * RECORD + LENGTH] = length;
    this.used += length;
    this.table[place] = id;
    this.table[place + 1] = low;
    if (3 * this.count > this.table.length) this.growTable();
    return id;
  }

  private mentioned(): number {
    const { mentionSets, slots } = this;
    const { names, nameCount } = this.encoder;
    if (nameCount > FEW_NAMES) return mentionSets.of(names.slice(0, nameCount).map((name) => slots.numberOf(name)));
    let list = 0;
    for (let at = 0; at < nameCount; at++) list = mentionSets.with(list, slots.numberOf(names[at]));
    return list;
  }

  private growTable(): void {
    const old = this.table;
    // Reading a fresh page before writing it would cost two page faults.
    const table = new Int32Array(2 * old.length).fill(0);
    const mask = table.length - 1;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from] === 0) continue;
      let at = (old[from + 1] << 1) & mask;
      while (table[at] !== 0) at = (at + 2) & mask;
      table[at] = old[from];
      table[at + 1] = old[from + 1];
    }
    this.table = table;
  }
}
