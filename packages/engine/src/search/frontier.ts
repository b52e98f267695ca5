const FIRST_CHUNK = 1 << 10;
const LARGEST_CHUNK = 1 << 18;
/** Marks a half-word that is followed by the upper bits of its number. */
const WIDE = 0x8000;

/** States that wait to be expanded, two bytes to a component. It is a queue, or for depth-first search a stack. */
export class Frontier {
  size: number = 0;
  /** Of the state that was last taken. */
  ref: number = 0;
  depth: number = 0;

  private readonly chunks: Uint16Array[] = [new Uint16Array(FIRST_CHUNK)];
  /** Where each chunk but the last ends. */
  private readonly ends: number[] = [];
  private readonly starts: number[] = [];
  private end = 0;
  private next = 0;

  constructor(private readonly isStack: boolean) {}

  /** `ref` is the state's place in the trail. */
  add(ids: Int32Array, length: number, ref: number, depth: number): void {
    let chunk = this.chunks[this.chunks.length - 1];
    if (this.end + 2 * length + 5 > chunk.length) {
      this.ends.push(this.end);
      chunk = new Uint16Array(Math.max(Math.min(4 * chunk.length, LARGEST_CHUNK), 2 * length + 5));
      this.chunks.push(chunk);
      this.end = 0;
    }
    let at = this.end;
    if (this.isStack) this.starts.push(at);
    chunk[at++] = length;
    chunk[at++] = ref;
    chunk[at++] = ref >>> 16;
    for (let slot = -1; slot < length; slot++) {
      const number = slot < 0 ? depth : ids[slot];
      if (number < WIDE) chunk[at++] = number;
      else {
        chunk[at++] = number | WIDE;
        chunk[at++] = number >>> 15;
      }
    }
    this.end = at;
    this.size++;
  }

  /** Reads the next state into `ids`, and returns its length. */
  take(ids: Int32Array): number {
    this.size--;
    const chunk = this.isStack ? this.seekLast() : this.seekFirst();
    let at = this.next;
    const length = chunk[at++];
    this.ref = chunk[at++] | (chunk[at++] << 16);
    for (let slot = -1; slot < length; slot++) {
      let number = chunk[at++];
      if (number >= WIDE) number = (number - WIDE) | (chunk[at++] << 15);
      if (slot < 0) this.depth = number;
      else ids[slot] = number;
    }
    this.next = at;
    return length;
  }

  private seekFirst(): Uint16Array {
    while (this.ends.length > 0 && this.next === this.ends[0]) {
      this.chunks.shift();
      this.ends.shift();
      this.next = 0;
    }
    return this.chunks[0];
  }

  private seekLast(): Uint16Array {
    while (this.end === 0) {
      this.chunks.pop();
      this.end = this.ends.pop() as number;
    }
    this.end = this.next = this.starts.pop() as number;
    return this.chunks[this.chunks.length - 1];
  }
}
