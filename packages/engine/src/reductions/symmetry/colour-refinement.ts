import type { Store } from "@allways/kernel/dependencies";
import { enlarged, scramble } from "@allways/kernel/model";
import { NameRoles } from "./name-roles.ts";

/** Up to this many tied names are singled out one by one, and this many names are sorted by insertion. */
const FEW_TIED = 2;
const FEW_NAMES = 32;
const NAME_RANGE = 2 ** 21;

/** Sorts the movable names of a state by how they are used, by colour refinement. Isomorphic states sort alike. */
export class ColourRefinement {
  readonly roles: NameRoles;
  /** The numbers of the state's movable names; `count` of them are in use. */
  names: Int32Array = new Int32Array(64);
  count: number = 0;

  /** By a name's number. */
  private colours: Int32Array = new Int32Array(0);
  private gathered: Int32Array = new Int32Array(0);
  private met: Int32Array = new Int32Array(0);
  private keys = new Float64Array(0);
  private stamp = 0;
  /** The role records of the state's components. */
  private readonly records: number[] = [];
  private recordCount = 0;

  constructor(
    private readonly store: Store,
    pinned: readonly number[],
  ) {
    this.roles = new NameRoles(store, pinned);
  }

  /** A hash of the state that no renaming changes. Leaves `names` sorted by colour, with ties. */
  invariant(ids: Int32Array, length: number): number {
    const blind = this.paint(ids, length);
    this.stabilise();
    return this.withColours(blind);
  }

  /** A cheaper and coarser such hash. */
  sketch(ids: Int32Array, length: number): number {
    return this.withColours(this.paint(ids, length));
  }

  private withColours(blind: number): number {
    let hash = blind;
    for (let at = 0; at < this.count; at++) hash = (hash + scramble(this.colours[this.names[at]])) | 0;
    return hash;
  }

  /** Whether colours alone tell all the names apart. If so, `names` is left in their canonical order. */
  ordersWithoutTies(ids: Int32Array, length: number): boolean {
    this.invariant(ids, length);
    const { colours, names } = this;
    for (let at = 1; at < this.count; at++) if (colours[names[at]] === colours[names[at - 1]]) return false;
    return true;
  }

  /** Leaves `names` in their canonical order. A tie that is broken badly costs states, never soundness. */
  order(ids: Int32Array, length: number): void {
    this.invariant(ids, length);
    const { names, count } = this;
    for (let at = 0; at + 1 < count; at++) {
      const { colours } = this;
      const colour = colours[names[at]];
      if (colours[names[at + 1]] !== colour) continue;
      let end = at + 2;
      while (end < count && colours[names[end]] === colour) end++;
      // If singling one out tells no others apart, all of its class are taken to be interchangeable.
      const others = end - at > FEW_TIED ? names.slice(at + 1, end) : undefined;
      if (!this.singleOut(at)) at = end - 1;
      else {
        if (others !== undefined) this.partIfAlike(others);
        at = -1;
      }
    }
  }

  /** If the rest of a class is still alike, each just has names of its own, and all can be singled out at once. */
  private partIfAlike(others: Int32Array): void {
    const { colours } = this;
    const colour = colours[others[0]];
    if (others.some((name) => colours[name] !== colour)) return;
    for (let at = 0; at < others.length; at++) colours[others[at]] = scramble((colour + at + 1) | 0);
    this.stabilise();
  }

  /** Gives one name a colour of its own and refines. If that splits nothing else, puts the colours back. */
  private singleOut(at: number): boolean {
    const { names, colours, gathered, count } = this;
    const chosen = names[at];
    const colour = colours[chosen];
    colours[chosen] = scramble(colour + 1);
    this.gather();
    let splits = false;
    for (let other = 0, last = -1; other < count; other++) {
      const name = names[other];
      if (name === chosen) continue;
      splits ||= last >= 0 && colours[last] === colours[name] && gathered[last] !== gathered[name];
      last = name;
    }
    if (!splits) {
      colours[chosen] = colour;
      return false;
    }
    this.stabilise();
    return true;
  }

  private stabilise(): void {
    for (let classes = this.sort(), before = 0; classes < this.count && classes > before; classes = this.sort()) {
      before = classes;
      this.refine();
    }
  }

  /** The first colours: a name's roles, summed. Returns the sum of the blind hashes. */
  private paint(ids: Int32Array, length: number): number {
    const { roles, records } = this;
    let count = 0;
    for (let slot = 0; slot < length; slot++) if (ids[slot] !== 0) records[count++] = roles.of(ids[slot]);
    this.recordCount = count;
    const { numberLimit } = this.store.slots;
    if (this.colours.length < numberLimit) {
      this.colours = new Int32Array(numberLimit + 256);
      this.gathered = new Int32Array(numberLimit + 256);
      this.met = new Int32Array(numberLimit + 256);
    }
    const { colours, met } = this;
    const { words } = roles.arena;
    const stamp = (this.stamp + 1) | 0;
    this.stamp = stamp;
    this.count = 0;
    let blind = 0;
    for (let index = 0; index < count; index++) {
      const record = records[index];
      blind = (blind + scramble(words[record])) | 0;
      for (let at = record + 2, end = at + 2 * words[record + 1]; at < end; at += 2) {
        const name = words[at];
        if (met[name] !== stamp) {
          met[name] = stamp;
          colours[name] = 0;
          if (this.count === this.names.length) this.names = enlarged(this.names, this.count + 1);
          this.names[this.count++] = name;
        }
        colours[name] += words[at + 1];
      }
    }
    return blind;
  }

  /** For each name, a hash of the colours of the names that it shares components with. */
  private gather(): void {
    const { colours, gathered, records, names } = this;
    const { words } = this.roles.arena;
    for (let at = 0; at < this.count; at++) gathered[names[at]] = 0;
    for (let index = 0; index < this.recordCount; index++) {
      const start = records[index] + 2;
      const end = start + 2 * words[start - 1];
      if (end - start < 4) continue;
      let company = 0;
      for (let at = start; at < end; at += 2) company = (company + scramble(colours[words[at]] ^ words[at + 1])) | 0;
      for (let at = start; at < end; at += 2) gathered[words[at]] += scramble((company + words[at + 1]) | 0);
    }
  }

  private refine(): void {
    this.gather();
    const { colours, gathered, names } = this;
    for (let at = 0; at < this.count; at++)
      colours[names[at]] = (scramble(colours[names[at]]) + gathered[names[at]]) | 0;
  }

  /** With ties by name, so that all threads agree. Returns the number of colours. */
  private sort(): number {
    const { colours, names, count } = this;
    const { slots } = this.store;
    if (count > FEW_NAMES && slots.numberLimit <= NAME_RANGE) this.sortByColour();
    for (let next = 1; next < count; next++) {
      const name = names[next];
      const colour = colours[name];
      let at = next;
      for (; at > 0; at--) {
        const other = names[at - 1];
        if (colours[other] < colour || (colours[other] === colour && slots.nameOf(other).id < slots.nameOf(name).id))
          break;
        names[at] = other;
      }
      names[at] = name;
    }
    let classes = Math.min(count, 1);
    for (let at = 1; at < count; at++) if (colours[names[at]] !== colours[names[at - 1]]) classes++;
    return classes;
  }

  /** Packs each colour and name into one number, which the built-in sort takes without calling back. */
  private sortByColour(): void {
    const { colours, names, count } = this;
    if (this.keys.length !== count) this.keys = new Float64Array(count);
    const { keys } = this;
    for (let at = 0; at < count; at++) keys[at] = (colours[names[at]] + 2 ** 31) * NAME_RANGE + names[at];
    keys.sort();
    for (let at = 0; at < count; at++) names[at] = keys[at] - Math.floor(keys[at] / NAME_RANGE) * NAME_RANGE;
  }
}
