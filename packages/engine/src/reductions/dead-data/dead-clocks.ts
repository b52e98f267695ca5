import type { Clocks } from "@allways/kernel";
import { type ComponentId, RECORD, Sort, type Store } from "@allways/kernel/dependencies";
import { type Ending, enlarged, Field, MOST_SLOTS, type Model, type Successors } from "@allways/kernel/model";
import { type Expansion, ReducedModel } from "../../explore/reduced-model.ts";

/**
 * Dead-variable elimination (Bozga, Fernandez and Ghirvu, "State space reduction based on live variables analysis",
 * 1999) for logical clocks. They pass from process to process, so none can tell by itself that its clock is dead. Once
 * no process can read one, and no message on its way can lead to a read, a state is replaced by the same state with no
 * clocks and no stamps. The two are bisimilar, since `Clocks.erase` commutes with every later step.
 */
export class DeadClocks extends ReducedModel {
  private readonly ids = new Int32Array(MOST_SLOTS);
  /** By component, the same without clocks, or 0 if that is not known yet. */
  private erased: Int32Array = new Int32Array(256);
  /** By component: 1 if it can lead to a read, 2 if not, and 0 if that is not known yet. */
  private readers: Int32Array = new Int32Array(256);

  constructor(
    inner: Model,
    private readonly store: Store,
    private readonly clocks: Clocks,
  ) {
    super(inner);
  }

  override expand(out: Successors, expansion?: Expansion): Ending {
    const start = out.count;
    const ending = super.expand(out, expansion);
    for (let index = start; index < out.count; index++) if (this.endsRead(out, index)) this.reduce(out, index);
    return ending;
  }

  override represent(successors: Successors, index: number): void {
    super.represent(successors, index);
    this.reduce(successors, index);
  }

  override signatureOf(successors: Successors, index: number): number {
    this.reduce(successors, index);
    return successors.get(index, Field.low);
  }

  /** Whether a transition from the loaded state may leave one reader fewer. */
  private endsRead(out: Successors, index: number): boolean {
    const { ids } = this.store.vector;
    const { data } = out;
    // A transaction takes messages that its last step does not list among its changes.
    if (this.reads(this.store.inboxOf(out.get(index, Field.process)))) return true;
    for (let at = out.get(index, Field.changes), end = out.get(index, Field.changesEnd); at < end; at += 2) {
      if (this.reads(ids[data[at]]) && !this.reads(data[at + 1])) return true;
    }
    return false;
  }

  /** Makes a transition lead to its target without clocks, unless one can still be read there. */
  private reduce(out: Successors, index: number): void {
    const { ids } = this;
    const { components } = this.store;
    const length = out.build(index, ids);
    for (let slot = 0; slot < length; slot++) if (this.reads(ids[slot])) return;
    let low = 0;
    let high = 0;
    for (let slot = 0; slot < length; slot++) {
      if (ids[slot] === 0) continue;
      const id = this.erase(ids[slot]);
      ids[slot] = id;
      low ^= components.records[id * RECORD];
      high ^= components.records[id * RECORD + 1];
    }
    out.redirect(index, ids, length, low, high);
  }

  private reads(id: ComponentId): boolean {
    if (id >= this.readers.length || this.readers[id] === 0) {
      const reads = id !== 0 && this.workOut(id);
      if (id >= this.readers.length) this.readers = enlarged(this.readers, id + 1);
      this.readers[id] = reads ? 1 : 2;
    }
    return this.readers[id] === 1;
  }

  private workOut(id: ComponentId): boolean {
    const { components, locals, inboxes, messages } = this.store;
    const sort = components.sortOf(id);
    if (sort === Sort.local) return locals.profile(id).readsClock;
    if (sort === Sort.inbox) return inboxes.list(id).some((message) => this.reads(message));
    return sort === Sort.message && this.clocks.wakesReader(messages.value(id));
  }

  private erase(id: ComponentId): number {
    if (id < this.erased.length && this.erased[id] !== 0) return this.erased[id];
    let result: number;
    const { components, locals, inboxes, messages } = this.store;
    const [sort, owner] = [components.sortOf(id), components.ownerOf(id)];
    if (sort === Sort.local) result = locals.of(owner, this.clocks.erase(components.contentOf(id)));
    else if (sort === Sort.message)
      result = messages.of(owner, messages.link(id), this.clocks.erase(messages.value(id)));
    else if (sort === Sort.inbox)
      result = inboxes.of(
        owner,
        inboxes.list(id).map((message) => this.erase(message)),
      );
    else result = id;
    if (id >= this.erased.length) this.erased = enlarged(this.erased, id + 1);
    this.erased[id] = result;
    return result;
  }
}
