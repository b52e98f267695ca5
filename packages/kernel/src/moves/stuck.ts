import { OfferKind, type PlainOffer } from "../store/locals.ts";
import type { Reachability } from "../store/reachability.ts";
import { MOST_SLOTS, type Slot } from "../store/slots.ts";
import type { Store } from "../store/store.ts";
import type { Expander } from "./expander.ts";

const NOBODY: readonly number[] = [];

/** Finds the processes that can never move again, because none that can still move reaches what they wait on. */
export class Stuck {
  private readonly alive = new Uint8Array(MOST_SLOTS);
  private readonly waiting = new Int32Array(MOST_SLOTS);

  constructor(
    private readonly store: Store,
    private readonly reach: Reachability,
    private readonly expander: Expander,
  ) {}

  /** The slots of such processes in the loaded state, as far as `--deadlock` counts them. */
  find(): readonly number[] {
    const { vector, slots, locals } = this.store;
    const { alive, waiting } = this;
    const { processes } = slots;
    let count = 0;
    let anyOwed = false;
    for (let at = 0; at < processes.length; at++) alive[processes[at]] = 0;
    for (let at = 0; at < processes.length; at++) {
      const process = processes[at];
      const profile = locals.profile(vector.ids[process]);
      const { offers } = profile;
      for (let index = 0; index < offers.length; index++) this.markIfEnabled(process, offers[index]);
      if (profile.finished || alive[process] === 1) continue;
      waiting[count++] = process;
      anyOwed ||= this.expander.isOwedProgress(profile);
    }
    if (!anyOwed) return NOBODY;
    // Each sweep runs against the one before, so that a chain of waiting in either direction takes two.
    for (let before = -1; count > 0 && count !== before; ) {
      before = count;
      count = 0;
      for (let at = 0; at < before; at++) {
        const process = waiting[at];
        if (alive[process] === 1 || this.canBeWoken(process)) alive[process] = 1;
        else waiting[count++] = process;
      }
      for (let low = 0, high = count - 1; low < high; low++, high--) {
        const process = waiting[low];
        waiting[low] = waiting[high];
        waiting[high] = process;
      }
    }
    if (count === 0) return NOBODY;
    const owed = (process: Slot): boolean => this.expander.isOwedProgress(locals.profile(vector.ids[process]));
    return processes.filter((process) => alive[process] === 0 && owed(process));
  }

  private markIfEnabled(process: Slot, offer: PlainOffer): void {
    const { receivers } = this.expander;
    if (offer.kind === OfferKind.send) {
      for (let entry = receivers.first(offer.on); entry !== 0; entry = receivers.next(entry)) {
        if (receivers.meets(entry, process, offer)) this.alive[process] = this.alive[receivers.process(entry)] = 1;
      }
    } else if (offer.kind === OfferKind.cell || offer.kind === OfferKind.join) {
      if (this.expander.isEnabled(process, offer)) this.alive[process] = 1;
    } else if (offer.kind !== OfferKind.receive && offer.kind !== OfferKind.quiet) this.alive[process] = 1;
  }

  private canBeWoken(process: Slot): boolean {
    const { reach, alive } = this;
    const { offers } = this.store.locals.profile(this.store.vector.ids[process]);
    for (let index = 0; index < offers.length; index++) {
      const { kind, on } = offers[index];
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
