import { Name, type NameKind, POOL_SIZE } from "@allways/kernel";
import { type ComponentId, RECORD, Sort, type Store } from "@allways/kernel/dependencies";
import { Arena, enlarged, MOST_SLOTS, type Slot, type Successors, scramble, TripleMap } from "@allways/kernel/model";
import { ColourRefinement } from "./colour-refinement.ts";

/** A renaming of this many names or fewer is keyed exactly, by 15 bits for each; a larger one by a 64-bit hash. */
const EXACT_NAMES = 4;
const NO_CLASS = -1;
const TIED = -1;
const MOST_ORDERS = 1 << 20;

/** Renames states so that their names are in the order that colour refinement gives. It caches what it works out. */
export class CanonicalForm {
  /** Hears, once, of each local state that is renamed, with the numbers of its names and their images. */
  onRenaming: ((from: ComponentId, to: ComponentId, names: readonly (readonly [number, number])[]) => void) | undefined;
  /** Hears of each process name that is given an image. */
  onExchange: ((name: Slot, image: Slot) => void) | undefined;

  private readonly colours: ColourRefinement;
  private readonly ids = new Int32Array(MOST_SLOTS);
  private readonly renamed = new Int32Array(MOST_SLOTS);
  /** By a name's number, the number of its image. */
  private images: Int32Array = new Int32Array(0);
  /** The numbers of the names that states are renamed to, in order. */
  private readonly targets: Record<NameKind, number[]> = { process: [], channel: [], cell: [], watched: [] };
  /** By slot, the class of each process that may move. */
  private readonly classes = new Int32Array(MOST_SLOTS);
  /** By the fingerprint of a state without its inboxes: `TIED`, or the offset in `orders` of a count and that many names. */
  private readonly ordersByLocals = new TripleMap();
  private readonly orders = new Arena();
  private readonly known = new TripleMap();
  private slots: Int32Array = new Int32Array(256);

  constructor(
    private readonly store: Store,
    readonly pinned: readonly number[] = [],
  ) {
    this.colours = new ColourRefinement(store, pinned);
  }

  /** A hash of a transition's target that no renaming changes. */
  invariantOf(successors: Successors, index: number): number {
    return this.colours.invariant(this.ids, successors.build(index, this.ids));
  }

  /** A cheaper and coarser such hash. */
  sketchOf(successors: Successors, index: number): number {
    return this.colours.sketch(this.ids, successors.build(index, this.ids));
  }

  /** The numbers of the movable names of a transition's target, in their canonical order. */
  orderOf(successors: Successors, index: number): Int32Array {
    this.colours.order(this.ids, successors.build(index, this.ids));
    return this.colours.names.slice(0, this.colours.count);
  }

  /** Makes a transition lead to the representative of its target. */
  reduce(out: Successors, index: number): void {
    const { ids, renamed, store } = this;
    const length = out.build(index, ids);
    if (!this.orderByLocals(length)) this.colours.order(ids, length);
    if (this.colours.count > POOL_SIZE || !this.chooseImages(length)) return;
    let width = 0;
    let low = 0;
    let high = 0;
    for (let slot = 0; slot < length; slot++) {
      if (ids[slot] === 0) continue;
      const id = this.imageOf(ids[slot]);
      const to = this.slotOf(id);
      while (width <= to) renamed[width++] = 0;
      renamed[to] = id;
      low ^= store.components.records[id * RECORD];
      high ^= store.components.records[id * RECORD + 1];
    }
    out.redirect(index, renamed, width, low, high);
  }

  /**
   * Orders the processes of `ids` by their local states alone, if those tell them all apart. Many states share their local
   * states, so that is cached, and states that differ only in their messages get the same renaming.
   */
  private orderByLocals(length: number): boolean {
    const { ids, colours, orders, renamed: locals } = this;
    const { slots, components, program } = this.store;
    // A channel's name may be in a message alone. Every other name has a slot.
    if (program.machine.naming !== "creation" || slots.numberLimit > MOST_SLOTS) return false;
    let low = 0;
    let high = 0;
    for (let slot = 0; slot < length; slot++) {
      locals[slot] = slots.isInbox(slot) ? 0 : ids[slot];
      low ^= components.records[locals[slot] * RECORD];
      high ^= components.records[locals[slot] * RECORD + 1];
    }
    let order = this.ordersByLocals.get(low, high, 0);
    if (order === 0) {
      if (this.ordersByLocals.size > MOST_ORDERS) {
        this.ordersByLocals.clear();
        orders.clear();
      }
      order = colours.ordersWithoutTies(locals, length)
        ? orders.add([colours.count, ...colours.names.subarray(0, colours.count)])
        : TIED;
      this.ordersByLocals.set(low, high, 0, order);
    }
    if (order === TIED) return false;
    colours.count = orders.words[order];
    for (let at = 0; at < colours.count; at++) colours.names[at] = orders.words[order + 1 + at];
    return true;
  }

  /** Returns whether any name moves. */
  private chooseImages(length: number): boolean {
    const { slots } = this.store;
    const { names, count } = this.colours;
    if (this.images.length < slots.numberLimit) this.images = new Int32Array(slots.numberLimit + 256);
    let processes = 0;
    let channels = 0;
    let cells = 0;
    const keepsClasses = this.store.program.machine.naming === "creation";
    let moves = keepsClasses && this.permuteWithinClasses(length);
    for (let at = 0; at < count; at++) {
      const { kind } = slots.nameOf(names[at]);
      if (kind === "process" && keepsClasses) continue;
      const rank = kind === "process" ? processes++ : kind === "channel" ? channels++ : cells++;
      const targets = this.targets[kind];
      if (rank === targets.length) targets.push(slots.numberOf(Name.root.child(kind, rank + 1)));
      this.images[names[at]] = targets[rank];
      moves ||= targets[rank] !== names[at];
    }
    return moves;
  }

  /**
   * Gives the processes of each class that class's own names, in order. To rename across classes would merge no more
   * states, and would multiply the local states and messages that have to be stored and stepped.
   */
  private permuteWithinClasses(length: number): boolean {
    const { slots, locals } = this.store;
    const { names, count } = this.colours;
    const { images, ids, classes } = this;
    const { processes } = slots;
    for (let at = 0; at < processes.length; at++) classes[processes[at]] = NO_CLASS;
    for (let at = 0; at < count; at++) {
      const name = names[at];
      if (name < MOST_SLOTS && slots.isCell[name] === 0)
        classes[name] = locals.profile(name < length ? ids[name] : 0).kindHash;
    }
    let moves = false;
    for (let target = 0; target < processes.length; target++) {
      const kind = classes[processes[target]];
      if (kind === NO_CLASS) continue;
      let earlier = 0;
      for (let other = 0; other < target; other++) if (classes[processes[other]] === kind) earlier++;
      let at = 0;
      while (names[at] >= MOST_SLOTS || slots.isCell[names[at]] === 1 || classes[names[at]] !== kind || earlier-- > 0)
        at++;
      images[names[at]] = processes[target];
      if (names[at] === processes[target]) continue;
      moves = true;
      this.onExchange?.(names[at], processes[target]);
    }
    return moves;
  }

  private imageOf(id: ComponentId): number {
    const { images, store } = this;
    const record = this.colours.roles.of(id);
    const { words } = this.colours.roles.arena;
    const count = words[record + 1];
    const exact = count <= EXACT_NAMES && store.slots.numberLimit <= 1 << 15;
    let a = 0;
    let b = 0;
    let moves = false;
    for (let at = 0; at < count; at++) {
      const name = words[record + 2 + 2 * at];
      const image = images[name];
      moves ||= image !== name;
      if (!exact) {
        a = scramble(a + image + 1);
        b = scramble(Math.imul(b, 0x9e3779b1) ^ image) + at;
      } else if (at < 2) a = (a << 15) | image;
      else b = (b << 15) | image;
    }
    if (!moves) return id;
    let image = this.known.get(id, a, b | 0);
    if (image === 0) {
      const { slots } = store;
      image = store.renamed(id, (name) =>
        this.colours.roles.isMovable(name) ? slots.nameOf(images[slots.numberOf(name)]) : name,
      );
      this.known.set(id, a, b | 0, image);
      if (store.components.sortOf(id) === Sort.local)
        this.onRenaming?.(
          id,
          image,
          Array.from({ length: count }, (_, at) => words[record + 2 + 2 * at]).map((name) => [name, images[name]]),
        );
    }
    return image;
  }

  private slotOf(id: ComponentId): number {
    if (id >= this.slots.length) this.slots = enlarged(this.slots, id + 1);
    // Slot 0 is seldom used, so it may be worked out each time.
    this.slots[id] ||= this.store.slotOf(id);
    return this.slots[id];
  }
}
