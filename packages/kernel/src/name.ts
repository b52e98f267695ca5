/** A `watched` cell is one that properties read. It lives for ever; any other dies when no process can reach it. */
export type NameKind = "process" | "channel" | "cell" | "watched";

const KINDS: readonly NameKind[] = ["process", "channel", "cell", "watched"];

/** How many live names of one kind a process can have made. */
export const POOL_SIZE = 4095;
const RADIX = POOL_SIZE + 1;
/** Deeper creators share their own pool, so that an endless chain of threads reuses its names. */
const DEEPEST_CREATOR = RADIX ** 3;

/**
 * The identity of a process, channel or cell. It is made from its creator's name and an index, so it does not
 * depend on the schedule. Names are interned: compare them with `===`.
 */
export class Name {
  /** The commonest names, which an array finds sooner than a map. */
  private static readonly first = new Array<Name | undefined>(256).fill(undefined);
  private static readonly known = new Map<number, Name>();
  /** The process that a run starts with. */
  static readonly root: Name = Name.of(0);

  readonly kind: NameKind;
  /** From 1 within its pool, and 0 for the root. With `naming: "creation"` it is the order of creation. */
  readonly index: number;

  private constructor(readonly id: number) {
    this.kind = KINDS[id % KINDS.length];
    this.index = Math.floor(id / KINDS.length) % RADIX;
  }

  static of(id: number): Name {
    let name = id < Name.first.length ? Name.first[id] : Name.known.get(id);
    if (name === undefined) {
      name = new Name(id);
      if (id < Name.first.length) Name.first[id] = name;
      else Name.known.set(id, name);
    }
    return name;
  }

  /** The name at `index` in the pool that this process draws from. */
  child(kind: NameKind, index: number): Name {
    const path = this.id / KINDS.length;
    const pool = path < DEEPEST_CREATOR ? path * RADIX : path - this.index;
    return Name.of((pool + index) * KINDS.length + KINDS.indexOf(kind));
  }
}
