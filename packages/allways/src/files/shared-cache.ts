/** The words at the start of the buffer. */
const [LOCK, END] = [0, 1];
const HEADER_BYTES = 8;
/** A record is the lengths of its key and value, and then both. */
const LENGTHS_BYTES = 8;

/**
 * An append-only map from text to bytes, in memory that threads share. The first value that is stored under a key
 * stays, so all threads agree on it.
 */
export class SharedCache {
  private readonly header: Int32Array;
  private readonly bytes: Buffer;
  private readonly values = new Map<string, Uint8Array>();
  private scanned = HEADER_BYTES;

  /** Pages that are never written take no memory. */
  static allocate(capacity: number): SharedArrayBuffer {
    const buffer = new SharedArrayBuffer(capacity);
    new Int32Array(buffer, 0, 2)[END] = HEADER_BYTES;
    return buffer;
  }

  constructor(buffer: SharedArrayBuffer) {
    this.header = new Int32Array(buffer, 0, 2);
    this.bytes = Buffer.from(buffer);
  }

  /** It is `undefined` if the value is new and there is no room for it. */
  get(key: string, compute: () => Uint8Array): Uint8Array | undefined {
    if (!this.has(key)) this.add(key, compute());
    return this.has(key) ? this.values.get(key) : undefined;
  }

  private has(key: string): boolean {
    const { bytes } = this;
    for (const end = Atomics.load(this.header, END); this.scanned < end; ) {
      const keyStart = this.scanned + LENGTHS_BYTES;
      const valueStart = keyStart + bytes.readUInt32LE(this.scanned);
      this.scanned = valueStart + bytes.readUInt32LE(this.scanned + 4);
      this.values.set(bytes.toString("utf16le", keyStart, valueStart), bytes.subarray(valueStart, this.scanned));
    }
    return this.values.has(key);
  }

  private add(key: string, value: Uint8Array): void {
    const record = Buffer.concat([Buffer.alloc(LENGTHS_BYTES), Buffer.from(key, "utf16le"), value]);
    record.writeUInt32LE(2 * key.length, 0);
    record.writeUInt32LE(value.length, 4);
    while (Atomics.compareExchange(this.header, LOCK, 0, 1) !== 0) Atomics.wait(this.header, LOCK, 1, 1);
    if (!this.has(key) && this.scanned + record.length <= this.bytes.length) {
      this.bytes.set(record, this.scanned);
      Atomics.store(this.header, END, this.scanned + record.length);
    }
    Atomics.store(this.header, LOCK, 0);
  }
}
