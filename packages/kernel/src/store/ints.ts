/** A copy of `words` with room for at least `length`. */
export function enlarged(words: Int32Array, length: number): Int32Array {
  const larger = new Int32Array(Math.max(length, 2 * words.length));
  larger.set(words);
  return larger;
}

/** Spreads the bits of a word: the last step of MurmurHash3. */
export function scramble(word: number): number {
  let mixed = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}

export function hashOfText(text: string): number {
  let hash = 0;
  for (let at = 0; at < text.length; at++) hash = scramble(hash + text.charCodeAt(at)) >>> 2;
  return hash;
}

/** Append-only records of integers. Offset 0 is never used, so it can mean "none". */
export class Arena {
  words: Int32Array = new Int32Array(256);
  length: number = 1;

  add(record: readonly number[]): number {
    const start = this.reserve(record.length);
    for (let index = 0; index < record.length; index++) this.words[start + index] = record[index];
    return start;
  }

  /** The offset of `count` more words, for the caller to fill. */
  reserve(count: number): number {
    const start = this.length;
    this.length += count;
    if (this.length > this.words.length) this.words = enlarged(this.words, this.length);
    return start;
  }

  clear(): void {
    this.length = 1;
  }
}

const ENTRY = 4;

/** A map from three integers to a non-zero one. */
export class TripleMap {
  size: number = 0;
  private entries = new Int32Array(64 * ENTRY);
  private mask = 64 * ENTRY - 1;

  /** Zero if absent. */
  get(a: number, b: number, c: number): number {
    return this.entries[this.find(a, b, c) + 3];
  }

  set(a: number, b: number, c: number, value: number): void {
    if (2 * ENTRY * this.size > this.mask) this.grow();
    const at = this.find(a, b, c);
    const { entries } = this;
    if (entries[at + 3] === 0) this.size++;
    entries[at] = a;
    entries[at + 1] = b;
    entries[at + 2] = c;
    entries[at + 3] = value;
  }

  clear(): void {
    this.entries.fill(0);
    this.size = 0;
  }

  private find(a: number, b: number, c: number): number {
    const { entries, mask } = this;
    const hash = (Math.imul(a, 0x9e3779b1) + Math.imul(b, 0x85ebca6b) + Math.imul(c, 0xc2b2ae35)) | 0;
    for (let at = ((hash ^ (hash >>> 15)) << 2) & mask; ; at = (at + ENTRY) & mask) {
      if ((entries[at] === a && entries[at + 1] === b && entries[at + 2] === c) || entries[at + 3] === 0) return at;
    }
  }

  private grow(): void {
    const old = this.entries;
    // Reading a fresh page before writing it would cost two page faults.
    this.entries = new Int32Array(2 * old.length).fill(0);
    this.mask = this.entries.length - 1;
    this.size = 0;
    for (let at = 0; at < old.length; at += ENTRY) {
      if (old[at + 3] !== 0) this.set(old[at], old[at + 1], old[at + 2], old[at + 3]);
    }
  }
}
