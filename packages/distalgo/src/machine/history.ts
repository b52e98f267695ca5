import type { HistorySite } from "../code/instruction.ts";
import { mayMatch, type Pattern } from "../code/pattern.ts";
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
} from "../python/index.ts";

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
  const readers = sites.filter(({ pattern }) => mayMatch(pattern, entry));
  if (readers.length === 0) return history;
  const [message, peer, clock] = forgets
    ? (project(
        entry,
        readers.map(({ pattern }) => pattern),
      ) as Entry)
    : entry;
  const kept: Entry = [freeze(host, message), peer, clock];
  const { ordered, bag, entries } = history ?? EMPTY;
  host.work(entries.length);
  const isRepeat = (old: Entry): boolean => old[1] === peer && old[2] === clock && isSame(host, old[0], kept[0]);
  if (!readers.some(({ needsRepeats }) => needsRepeats) && entries.some(isRepeat)) return history;
  return readers.some(({ needsOrder }) => needsOrder)
    ? new History([...ordered, kept], bag)
    : new History(ordered, new Bag([...bag.entries, kept]));
}

/** Blanks the parts that each of the patterns takes as a wildcard. A blank part matches nothing else. */
function project(value: PyValue, patterns: readonly Pattern[]): PyValue | undefined {
  const looking = patterns.filter(({ kind }) => kind !== "any");
  if (looking.length === 0) return undefined;
  if (!isTuple(value) || looking.some(({ kind }) => kind !== "tuple")) return value;
  const tuples = looking as Extract<Pattern, { items: unknown }>[];
  return value.map((item, index) =>
    project(
      item,
      tuples.map(({ items }) => items[index]),
    ),
  ) as PyValue;
}

/** Stricter than `==`, which would take `True` for `1` and ask the program's own classes. */
export function isSame(host: Host, a: PyValue, b: PyValue): boolean {
  if (a === b) return true;
  if (isTuple(a)) return isTuple(b) && a.length === b.length && a.every((item, index) => isSame(host, item, b[index]));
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
