import { OfferKind } from "../store/locals.ts";
import type { Reach } from "../store/reach.ts";
import { MOST_SLOTS } from "../store/slots.ts";
import type { Store } from "../store/store.ts";
import type { Expander } from "./expander.ts";

/** Finds the processes that can never move again, because none that can still move reaches what they wait on. */
export class Stuck {
  private readonly alive = new Uint8Array(MOST_SLOTS);
  private readonly waiting: number[] = [];

  constructor(
    private readonly store: Store,
    private readonly reach: Reach,
    private readonly expander: Expander,
  ) {}

  /** The slots of such processes in the loaded state, as far as `--deadlock` counts them. The list is reused. */
  find(): readonly number[] {
    const { vector, slots, locals } = this.store;
    const { alive, waiting } = this;
    waiting.length = 0;
    for (const process of slots.processes) alive[process] = 0;
    for (const process of slots.processes) this.markIfEnabled(process);
    for (const process of slots.processes) {
      if (alive[process] === 0 && !locals.profile(vector.ids[process]).finished) waiting.push(process);
    }
    for (let before = -1; before !== waiting.length; ) {
      before = waiting.length;
      let kept = 0;
      for (const process of waiting) {
        if (this.canBeWoken(process)) alive[process] = 1;
        else waiting[kept++] = process;
      }
      waiting.length = kept;
      waiting.reverse();
    }
    if (waiting.length === 0) return waiting;
    return waiting.filter((process) => this.expander.isOwedProgress(locals.profile(vector.ids[process])));
  }

  private markIfEnabled(process: number): void {
    const { receivers } = this.expander;
    for (const offer of this.store.locals.profile(this.store.vector.ids[process]).offers) {
      if (offer.kind === OfferKind.send) {
        for (let entry = receivers.first(offer.on); entry !== 0; entry = receivers.next(entry)) {
          if (receivers.meets(entry, process, offer)) this.alive[process] = this.alive[receivers.process(entry)] = 1;
        }
      } else if (offer.kind === OfferKind.cell || offer.kind === OfferKind.join) {
        if (this.expander.isEnabled(process, offer)) this.alive[process] = 1;
      } else if (offer.kind !== OfferKind.receive && offer.kind !== OfferKind.quiet) this.alive[process] = 1;
    }
  }

  private canBeWoken(process: number): boolean {
    const { reach, alive } = this;
    for (const { kind, on } of this.store.locals.profile(this.store.vector.ids[process]).offers) {
      if (kind === OfferKind.join) {
        if (alive[on] === 1) return true;
      } else if (kind !== OfferKind.quiet) {
        for (let entry = reach.holders(on); entry !== 0; entry = reach.entries[entry + 1]) {
          if (alive[reach.entries[entry]] === 1) return true;
        }
      }
    }
    return false;
  }

  /** Whether there are such processes, and nobody is left who could end their wait by stopping the program. */
  isForEver(): boolean {
    if (this.find().length === 0) return false;
    const { reach, alive } = this;
    const { vector, slots, locals } = this.store;
    for (const process of slots.processes) {
      for (const { kind, on } of locals.profile(vector.ids[process]).offers) {
        if (kind !== OfferKind.quiet || on === 0) continue;
        for (let entry = reach.holders(on); entry !== 0; entry = reach.entries[entry + 1]) {
          if (alive[reach.entries[entry]] === 1) return false;
        }
      }
    }
    return true;
  }
}
