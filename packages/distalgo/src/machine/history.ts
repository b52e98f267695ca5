import { freeze, isTuple, PyList, type PyValue, type Tuple } from "@allways/python";
import type { HistorySite } from "../code/instruction.ts";
import { mayMatch, type Pattern } from "../code/pattern.ts";
import { noteListedDestinations } from "./blind-walks.ts";
import { isDeeplyPlain, isSame } from "./sameness.ts";
import type { Vm } from "./vm.ts";

/** A message, its sender or destination, and its clock. Any part that no query can read may be `undefined`. */
export type Entry = readonly [message: PyValue, peer: PyValue, clock: PyValue];

/** The runtime keeps a copy of a message for each pattern. That shows only if the message holds objects. */
type EntryWithCopies = readonly [...Entry, copies: readonly (readonly [key: string, message: PyValue])[]];

/** The entry as this site sees it. */
export function entryFor({ copyKey }: HistorySite, entry: Entry): Entry {
  if (entry.length === 3) return entry;
  const [message, peer, clock, copies] = entry as Tuple as EntryWithCopies;
  return [copies.find(([key]) => key === copyKey)?.[1] ?? message, peer, clock];
}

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
    const isSeen = (entry: Entry): boolean => sites.some((site) => mayMatch(site.pattern, entryFor(site, entry)));
    const seen = new History(this.ordered.filter(isSeen), new Bag(this.bag.entries.filter(isSeen)));
    return seen.entries.length === 0 ? undefined : seen;
  }
}

const EMPTY = new History([], new Bag([]));

/** Adds as much of `entry` as the sites can read. Unless it `forgets`, that is all or nothing. */
export function record(
  vm: Vm,
  history: History | undefined,
  sites: readonly HistorySite[],
  entry: Entry,
  forgets: boolean,
): History | undefined {
  const readers = sites.filter(({ pattern }) => mayMatch(pattern, entry));
  if (readers.length === 0) return history;
  const partFor = (some: readonly HistorySite[]): Entry => {
    const patterns = some.map(({ pattern }) => pattern);
    const [message, peer, clock] = forgets ? (project(entry, patterns) as Entry) : entry;
    return [freeze(vm, message), peer, clock];
  };
  let kept = partFor(readers);
  if (kept[1] instanceof PyList || isTuple(kept[1])) noteListedDestinations(vm);
  const { ordered, bag, entries } = history ?? EMPTY;
  vm.work(entries.length);
  if (!isDeeplyPlain(kept[0])) kept = withCopies(kept, readers, partFor);
  else if (!readers.some(({ needsRepeats }) => needsRepeats)) {
    for (const old of entries)
      if (old[1] === kept[1] && old[2] === kept[2] && isSame(vm, old[0], kept[0])) return history;
  }
  return readers.some(({ needsOrder }) => needsOrder)
    ? new History([...ordered, kept], bag)
    : new History(ordered, new Bag([...bag.entries, kept]));
}

/** A site that can get hold of the entry's objects has its own copy, unless it is the only one. */
function withCopies(
  entry: Entry,
  readers: readonly HistorySite[],
  partFor: (sites: readonly HistorySite[]) => Entry,
): Entry {
  const keys = [...new Set(readers.map(({ copyKey }) => copyKey))];
  const holders = keys
    .map((key) => [key, partFor(readers.filter(({ copyKey }) => copyKey === key))[0]] as const)
    .filter(([, message]) => !isDeeplyPlain(message));
  return holders.length < 2 ? entry : ([...entry, holders.filter(([key]) => key !== undefined)] as Tuple as Entry);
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
