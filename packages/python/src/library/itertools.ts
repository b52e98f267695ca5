import { iterators } from "../builtins/functions.ts";
import type { Host } from "../host.ts";
import type { Implementation } from "../model/callables.ts";
import { raise } from "../model/errors.ts";
import type { Library, Members } from "../model/members.ts";
import type { PyValue, Tuple } from "../model/object.ts";
import { TYPES } from "../model/types.ts";
import { iterate, toArray } from "../operations/iteration.ts";
import { LibraryIterator } from "../values/iterators.ts";
import { PyList } from "../values/list.ts";
import { asInteger } from "../values/numbers.ts";
import { checkSize, repeated } from "../values/sequences.ts";

function chain(host: Host, iterables: PyValue): PyValue {
  return new LibraryIterator("chain", [iterate(host, iterables), iterate(host, [])]);
}

/** Every tuple that takes one element from each pool, at positions that `allows` accepts after those before. */
function selections(
  host: Host,
  pools: readonly Tuple[],
  allows: (earlier: readonly number[], next: number) => boolean,
): PyValue {
  const results: Tuple[] = [];
  const extend = (positions: readonly number[]): void => {
    const pool = pools[positions.length];
    host.work(positions.length + (pool?.length ?? 0));
    if (pool === undefined) checkSize(host, results.push(positions.map((position, index) => pools[index][position])));
    else for (const next of pool.keys()) if (allows(positions, next)) extend([...positions, next]);
  };
  extend([]);
  return iterate(host, results);
}

function selecting(allows: (earlier: readonly number[], next: number) => boolean): Implementation {
  return (host, iterable: PyValue, r = null) => {
    const pool = toArray(host, iterable);
    if (r !== null && asInteger(host, r) < 0) raise("ValueError", "r must be non-negative");
    return selections(host, repeated(host, [pool], r ?? pool.length) as Tuple[], allows);
  };
}

function islice(host: Host, iterable: PyValue, first: PyValue, second?: PyValue, third: PyValue = null): PyValue {
  const bounds = second === undefined ? [null, first, null] : [first, second, third];
  const [start, stop, step] = bounds.map((bound) => (bound === null ? null : asInteger(host, bound)));
  if ((start ?? 0) < 0 || (stop ?? 0) < 0 || (step ?? 1) < 1)
    raise("ValueError", "Indices for islice() must be None or an integer: 0 <= x <= sys.maxsize.");
  return new LibraryIterator("islice", [iterate(host, iterable), start ?? 0, stop, step ?? 1]);
}

function groupby(host: Host, iterable: PyValue, key: PyValue = null): PyValue {
  const groups = new LibraryIterator("groupby", [iterate(host, iterable), key, [], []]);
  groups.slots.push(groups);
  return groups;
}

function tee(host: Host, iterable: PyValue, n: PyValue = 2): PyValue {
  if (asInteger(host, n) < 0) raise("ValueError", "n must be >= 0");
  const [source, queues] = [iterate(host, iterable), repeated(host, [null], n).map(() => new PyList())];
  return queues.map((own) => new LibraryIterator("_tee", [source, own, queues]));
}

function itertoolsModule(): Members {
  return {
    "tee(iterable, n?)": tee,
    chain: TYPES.chain,
    "accumulate(iterable, func?, *, initial!)": (host, iterable: PyValue, combine = null) =>
      new LibraryIterator("accumulate", [iterate(host, iterable), combine, []]),
    "combinations(iterable, r)": selecting((earlier, next) => next > (earlier.at(-1) ?? -1)),
    "combinations_with_replacement(iterable, r)": selecting((earlier, next) => next >= (earlier.at(-1) ?? 0)),
    "permutations(iterable, r?)": selecting((earlier, next) => !earlier.includes(next)),
    "product(*iterables, repeat?)": (host, iterables: Tuple, repeat = 1) =>
      selections(
        host,
        repeated(
          host,
          iterables.map((iterable) => toArray(host, iterable)),
          repeat,
        ) as Tuple[],
        () => true,
      ),
    "compress(data, selectors)": (host, data: PyValue, selectors: PyValue) =>
      new LibraryIterator("compress", [...iterators(host, [data, selectors])]),
    "count(start?, step?)": (_host, start = 0, step = 1) =>
      [start, step].some((each) => typeof each === "string" || each === null)
        ? raise("TypeError", "a number is required")
        : new LibraryIterator("count", [start, step]),
    "cycle(iterable)": (host, iterable: PyValue) =>
      new LibraryIterator("cycle", [iterate(host, iterable), new PyList()]),
    "dropwhile(predicate, iterable)": (host, test: PyValue, iterable: PyValue) =>
      new LibraryIterator("dropwhile", [test, iterate(host, iterable), true]),
    "filterfalse(predicate, iterable)": (host, test: PyValue, iterable: PyValue) =>
      new LibraryIterator("filter", [test, iterate(host, iterable), false]),
    "groupby(iterable, key?)": groupby,
    "islice(iterable, start, stop?, step?)": islice,
    "repeat(object, times?)": (host, item: PyValue, times) =>
      new LibraryIterator("repeat", [item, times === undefined ? null : Math.max(0, asInteger(host, times))]),
    "starmap(function, iterable)": (host, callee: PyValue, iterable: PyValue) =>
      new LibraryIterator("starmap", [callee, iterate(host, iterable)]),
    "takewhile(predicate, iterable)": (host, test: PyValue, iterable: PyValue) =>
      new LibraryIterator("takewhile", [test, iterate(host, iterable)]),
    "zip_longest(*iterables, fillvalue?)": (host, iterables: Tuple, filler = null) =>
      new LibraryIterator("zip_longest", [iterators(host, iterables), filler]),
  };
}

export function itertoolsLibrary(): Library {
  return {
    itertools: itertoolsModule,
    chain: () => ({ "new(*iterables)": chain, "from_iterable(iterable)": chain }),
  };
}
