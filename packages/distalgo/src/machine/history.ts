import {
  equals,
  freeze,
  type Host,
  isTuple,
  PyDict,
  PyInstance,
  PyList,
  PyObject,
  type PyValue,
  Reading,
  StandIn,
  type Tuple,
} from "@allways/python";
import type { HistorySite } from "../code/instruction.ts";
import { mayMatch, type Pattern } from "../code/pattern.ts";

/** A message, its sender or destination, and its clock. Any part that no query can read may be `undefined`. */
export type Entry = readonly [message: PyValue, peer: PyValue, clock: PyValue];

/** Entries whose order no query can see. */
export class Bag {
  constructor(readonly entries: readonly Entry[]) {}
}

export class History {
  private joined: readonly Entry[] | undefined = undefined;

  constructor(
    readonly ordered: readonly Entry[],
    readonly bag: Bag,
  ) {}

  /** A query that sees order matches only entries of `ordered`. */
  get entries(): readonly Entry[] {
    this.joined ??= this.ordered.length === 0 ? this.bag.entries : this.ordered.concat(this.bag.entries);
    return this.joined;
  }

  /** The part that these sites can match. */
  seenBy(sites: readonly HistorySite[]): History | undefined {
    const isSeen = (entry: Entry): boolean => sites.some(({ pattern }) => mayMatch(pattern, entry));
    const seen = new History(this.ordered.filter(isSeen), new Bag(this.bag.entries.filter(isSeen)));
    return seen.entries.length === 0 ? undefined : seen;
  }
}

const EMPTY = new History([], new Bag([]));

/** Adds as much of `entry` as the sites can read. Unless it `forgets`, that is all or nothing. */
export function record(
  host: Host,
  history: History | undefined,
  sites: readonly HistorySite[],
  entry: Entry,
  forgets: boolean,
): History | undefined {
  const patterns: Pattern[] = [];
  let needsOrder = false;
  let needsRepeats = false;
  for (const site of sites) {
    if (!mayMatch(site.pattern, entry)) continue;
    patterns.push(site.pattern);
    needsOrder ||= site.needsOrder;
    needsRepeats ||= site.needsRepeats;
  }
  if (patterns.length === 0) return history;
  const read = forgets ? (project(entry, patterns) as Entry) : entry;
  const kept: Entry = [freeze(host, read[0]), read[1], read[2]];
  const { ordered, bag, entries } = history ?? EMPTY;
  host.work(entries.length);
  if (!needsRepeats) {
    for (const old of entries)
      if (old[1] === kept[1] && old[2] === kept[2] && isSame(host, old[0], kept[0])) return history;
  }
  return needsOrder ? new History([...ordered, kept], bag) : new History(ordered, new Bag([...bag.entries, kept]));
}

/** Blanks the parts that each of the patterns takes as a wildcard. A blank part matches nothing else. */
function project(value: PyValue, patterns: readonly Pattern[]): PyValue | undefined {
  const tuples: (readonly Pattern[])[] = [];
  for (const pattern of patterns) {
    if (pattern.kind === "tuple" && isTuple(value)) tuples.push(pattern.items);
    else if (pattern.kind !== "any") return value;
  }
  if (tuples.length === 0) return undefined;
  const items = value as Tuple;
  let kept: (PyValue | undefined)[] | undefined;
  for (let index = 0; index < items.length; index++) {
    const item = items[index];
    const isWhole = !isTuple(item) && tuples[0][index].kind !== "any";
    const part = isWhole
      ? item
      : project(
          item,
          tuples.map((each) => each[index]),
        );
    if (part === item) continue;
    kept ??= [...items];
    kept[index] = part;
  }
  return (kept ?? items) as PyValue;
}

/** Stricter than `==`, which would take `True` for `1` and ask the program's own classes. */
export function isSame(host: Host, a: PyValue, b: PyValue): boolean {
  if (a === b) return true;
  if (isTuple(a)) {
    if (!isTuple(b) || a.length !== b.length) return false;
    for (let index = 0; index < a.length; index++) if (!isSame(host, a[index], b[index])) return false;
    return true;
  }
  if (!(a instanceof PyObject) || a.constructor !== b?.constructor) return false;
  // Two readings of a clock look alike, but may differ.
  if (a instanceof Reading || a instanceof StandIn) return false;
  if (a instanceof PyDict) return isSame(host, [a.keys, a.values], [(b as PyDict).keys, (b as PyDict).values]);
  if (a instanceof PyList) return isSame(host, a.items, (b as PyList).items);
  if (!(a instanceof PyInstance)) return equals(host, a, b);
  const other = b as PyInstance;
  const parts = (instance: PyInstance): PyValue => [instance.type, instance.wrapped ?? null, ...instance.attributes];
  host.work(a.attributes.size);
  return isSame(host, parts(a), parts(other));
}
