// What a program has learnt of the order of a set, beyond its first elements.
import type { Host } from "../host.ts";
import type { PyValue, Tuple } from "../model/object.ts";

/** The first member comes before the second. */
export type Precedence = readonly [PyValue, PyValue];

/** A partial order on the members of a set. */
export class PartialOrder {
  constructor(readonly pairs: readonly Precedence[]) {}

  /** The order of the other members, if anything is known of it. */
  without(isRemoved: (member: PyValue) => boolean): PartialOrder | undefined {
    const before = this.pairs.filter(([, second]) => isRemoved(second));
    const after = this.pairs.filter(([first]) => isRemoved(first));
    const bridges = before.flatMap(([first]) => after.map(([, second]): Precedence => [first, second]));
    const pairs = [...this.pairs.filter((pair) => !pair.some(isRemoved)), ...bridges];
    return pairs.length > 0 ? new PartialOrder(pairs) : undefined;
  }
}

/** The order was used and not recorded, on the host's assumption of this name that nothing would depend on it again. */
export class ForgottenOrder {
  constructor(readonly assumption: string) {}
}

/** The members of `candidates` that no other one is known to precede. `identify` gives a member's one representative. */
export function earliest(
  host: Host,
  known: PartialOrder | ForgottenOrder | undefined,
  candidates: Tuple,
  identify: (member: PyValue) => PyValue,
): Tuple {
  if (known instanceof ForgottenOrder) host.missesOrder?.(known.assumption);
  if (!(known instanceof PartialOrder)) return candidates;
  const pairs = known.pairs.map((pair) => pair.map(identify));
  const reached = new Set(candidates);
  const later = new Set<PyValue>();
  for (const member of reached) {
    host.work(pairs.length);
    for (const [before, after] of pairs) {
      if (before !== member) continue;
      later.add(after);
      reached.add(after);
    }
  }
  return candidates.filter((member) => !later.has(member));
}
