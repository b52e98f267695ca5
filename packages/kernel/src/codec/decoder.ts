import { Name } from "../name.ts";
import type { Value } from "../value.ts";
import { type Layout, RawNode, Tag } from "./format.ts";

/** An array or object whose parts are still being read. */
class Unfinished {
  constructor(
    readonly parent: Unfinished | undefined,
    readonly parts: Value[],
    readonly layout: Layout | undefined,
    readonly object: Value,
    public filled: number,
  ) {}
}

/** Reads what the encoder wrote. It uses no recursion, so that long linked lists are safe. */
export class Decoder {
  /** Where the next read starts. */
  at: number = 0;

  private bytes: Uint8Array = new Uint8Array(0);
  private readonly double = new Float64Array(1);
  private readonly doubleBytes = new Uint8Array(this.double.buffer);

  constructor(
    private readonly layouts: readonly Layout[],
    private readonly strings: readonly string[],
  ) {}

  seek(bytes: Uint8Array, at: number): this {
    this.bytes = bytes;
    this.at = at;
    return this;
  }

  natural(): number {
    let byte = this.bytes[this.at++];
    if (byte < 128) return byte;
    let value = byte - 128;
    for (let scale = 128; byte > 127; scale *= 128) {
      byte = this.bytes[this.at++];
      value += (byte & 127) * scale;
    }
    return value;
  }

  /** With `rename`, objects come back as raw nodes, and each name is replaced. */
  value(rename?: (name: Name) => Name): Value {
    const heap: Value[] = [];
    let open: Unfinished | undefined;
    for (;;) {
      const tag = this.bytes[this.at++];
      let value: Value;
      if (tag === Tag.array || tag === Tag.object || (tag >= Tag.smallObject && tag < Tag.smallPooled)) {
        const layout =
          tag === Tag.array ? undefined : this.layouts[tag === Tag.object ? this.natural() : tag - Tag.smallObject];
        const parts = new Array<Value>(this.natural());
        let object: Value;
        if (layout !== undefined) {
          object = rename === undefined ? (layout.heap?.blank() as Value) : new RawNode(layout, parts);
          if (layout.heap !== undefined) heap.push(object);
        }
        const filled = this.leaves(parts, 0, rename);
        if (filled < parts.length) {
          open = new Unfinished(open, parts, layout, object, filled);
          continue;
        }
        value = finish(layout, object, parts, rename !== undefined);
      } else if (tag === Tag.name) value = this.name(rename);
      else value = tag === Tag.seen ? heap[this.natural()] : this.scalar(tag);
      for (;;) {
        if (open === undefined) return value;
        open.parts[open.filled] = value;
        open.filled = this.leaves(open.parts, open.filled + 1, rename);
        if (open.filled < open.parts.length) break;
        value = finish(open.layout, open.object, open.parts, rename !== undefined);
        open = open.parent;
      }
    }
  }

  /** Skips to `end`, visiting the names on the way. */
  names(end: number, visit: (name: Name) => void): void {
    while (this.at < end) {
      const tag = this.bytes[this.at++];
      if (tag === Tag.name) visit(Name.of(this.natural()));
      else if (tag === Tag.array || tag === Tag.seen || (tag >= Tag.smallObject && tag < Tag.smallPooled))
        this.natural();
      else if (tag === Tag.object) {
        this.natural();
        this.natural();
      } else this.scalar(tag);
    }
  }

  /** Reads parts from `start` on for as long as they are of the commonest kinds. Returns where it stopped. */
  private leaves(parts: Value[], start: number, rename: ((name: Name) => Name) | undefined): number {
    const { bytes } = this;
    for (let index = start; index < parts.length; index++) {
      const tag = bytes[this.at++];
      if (tag >= Tag.smallPooled) parts[index] = this.strings[tag - Tag.smallPooled];
      else if (tag >= Tag.smallInt && tag < Tag.smallObject) parts[index] = tag - Tag.smallInt;
      else if (tag === Tag.undefined) parts[index] = undefined;
      else if (tag === Tag.name) parts[index] = this.name(rename);
      else {
        this.at--;
        return index;
      }
    }
    return parts.length;
  }

  private name(rename: ((name: Name) => Name) | undefined): Name {
    const name = Name.of(this.natural());
    return rename === undefined ? name : rename(name);
  }

  private scalar(tag: number): Value {
    if (tag >= Tag.smallPooled) return this.strings[tag - Tag.smallPooled];
    if (tag >= Tag.smallInt) return tag - Tag.smallInt;
    switch (tag) {
      case Tag.undefined:
        return undefined;
      case Tag.null:
        return null;
      case Tag.false:
        return false;
      case Tag.true:
        return true;
      case Tag.positive:
        return this.natural();
      case Tag.negative:
        return -this.natural();
      case Tag.pooled:
        return this.strings[this.natural()];
      case Tag.string:
        return this.text();
      case Tag.bigint: {
        const digits = this.text();
        return digits.startsWith("-") ? -BigInt(`0x${digits.slice(1)}`) : BigInt(`0x${digits}`);
      }
      default:
        for (let index = 0; index < 8; index++) this.doubleBytes[index] = this.bytes[this.at++];
        return this.double[0];
    }
  }

  private text(): string {
    let text = "";
    for (let left = this.natural(); left > 0; left--) text += String.fromCharCode(this.natural());
    return text;
  }
}

function finish(layout: Layout | undefined, object: Value, parts: Value[], raw: boolean): Value {
  if (layout === undefined) return parts;
  if (raw) return object;
  if (layout.value !== undefined) return layout.value.build(parts) as Value;
  layout.heap?.fill(object, parts);
  return object;
}
