import {
  type Ending,
  Field,
  type Fingerprint,
  MOST_SLOTS,
  type Model,
  Successors,
  TripleMap,
} from "@allways/kernel/model";
import { Expansion, ReducedModel } from "../../explore/reduced-model.ts";

/** How many states one look ahead meets before it gives up, and how many states are remembered. */
const MOST_PROBED = 2000;
const MOST_CLEARED = 1 << 20;
/** Each probe is paid for by this many expansions, so that probing which keeps failing is given up. */
const PROBE_COST = 2;

/** A state on the way, with those of its transitions that are still to try. */
interface Probed {
  readonly low: number;
  readonly high: number;
  readonly list: Successors;
  readonly start: number;
  end: number;
}

/**
 * Round a cycle, a reduced search could put a process off for ever: the ignoring problem. It does not if every state
 * leads to one that is expanded in full. A state with a successor that is still open leaves that to the successor
 * (Bošnački and Holzmann, "Improving Spin's partial-order reduction for breadth-first search", 2005). For any other,
 * this looks ahead in the reduced graph, and asks for a full expansion if it finds none.
 */
export class CycleProviso extends ReducedModel {
  private readonly probe = new Successors();
  private readonly ids = new Int32Array(MOST_SLOTS);
  /** States from which the reduced graph is known to lead to one that is expanded in full. */
  private readonly cleared = new TripleMap();
  private credit = 10 * MOST_PROBED * PROBE_COST;

  /** Without `looksAhead`, every such state is expanded in full. */
  constructor(
    inner: Model,
    private readonly looksAhead: () => boolean = () => true,
  ) {
    super(inner);
  }

  override get proviso(): ReducedModel["proviso"] {
    return this.mayIgnore;
  }

  override expand(out: Successors, expansion?: Expansion): Ending {
    this.credit++;
    return super.expand(out, expansion);
  }

  private readonly mayIgnore = ({ low, high }: Fingerprint, list: Successors, start: number, end: number): boolean => {
    if (!this.looksAhead()) return true;
    const { cleared } = this;
    if (cleared.size > MOST_CLEARED) cleared.clear();
    const path: Probed[] = [{ low, high, list, start, end }];
    const found = this.leadsToCleared(path[0]) || this.lookAhead(path);
    if (found) for (const visit of path) cleared.set(visit.low, visit.high, 0, 1);
    else cleared.set(low, high, 0, 1);
    return !found;
  };

  private leadsToCleared({ list, start, end }: Probed): boolean {
    for (let index = start; index < end; index++) {
      if (list.isCut(index)) continue;
      if (this.cleared.get(list.get(index, Field.low), list.get(index, Field.high), 0) !== 0) return true;
    }
    return false;
  }

  /** Depth first. On success, `path` is the way that it found. */
  private lookAhead(path: Probed[]): boolean {
    const { probe, ids } = this;
    const met = new Set([path[0].low]);
    probe.clear();
    while (path.length > 0) {
      const last = path[path.length - 1];
      if (last.end === last.start) {
        path.pop();
        continue;
      }
      const index = --last.end;
      const low = last.list.get(index, Field.low);
      if (met.has(low) || last.list.isCut(index)) continue;
      if (met.add(low).size > MOST_PROBED || this.credit < 0) return false;
      this.credit -= PROBE_COST;
      this.load(ids, 0, last.list.build(index, ids));
      const start = probe.count;
      // The search takes at least these transitions, however it backs off.
      super.expand(probe, Expansion.least);
      const visit = { low, high: last.list.get(index, Field.high), list: probe, start, end: probe.count };
      path.push(visit);
      if (!this.hasPostponed || this.leadsToCleared(visit)) return true;
    }
    return false;
  }
}
