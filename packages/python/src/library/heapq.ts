import { refused } from "../builtins/functions.ts";
import { procedure } from "../builtins/lists.ts";
import type { Host } from "../host.ts";
import { type Implementation, Native } from "../model/callables.ts";
import { raise } from "../model/errors.ts";
import { unwrap } from "../model/instance.ts";
import type { Members } from "../model/members.ts";
import type { PyValue } from "../model/object.ts";
import { parseSignature } from "../model/signature.ts";
import { sortedItems } from "../operations/aggregates.ts";
import { callMethod } from "../operations/calling.ts";
import { order } from "../operations/comparison.ts";
import { getItem, length } from "../operations/items.ts";
import { PyList } from "../values/list.ts";
import { asInteger } from "../values/numbers.ts";
import { checkSize } from "../values/sequences.ts";

function itemsOf(host: Host, heap: PyValue): PyValue[] {
  const list = unwrap(heap);
  return list instanceof PyList ? list.writable(host) : raise("TypeError", "heap argument must be a list");
}

function swap(heap: PyValue[], a: number, b: number): void {
  [heap[a], heap[b]] = [heap[b], heap[a]];
}

function precedes(host: Host, heap: PyValue[], a: number, b: number): boolean {
  const size = heap.length;
  const answer = order(host, "<", heap[a], heap[b]);
  return heap.length === size ? answer : raise("RuntimeError", "list changed size during iteration");
}

function rise(host: Host, heap: PyValue[], from: number, top: number): void {
  for (let at = from; at > top && precedes(host, heap, at, (at - 1) >> 1); at = (at - 1) >> 1)
    swap(heap, at, (at - 1) >> 1);
}

/** Goes down to a leaf and back up (Knuth, TAOCP 5.2.3, exercise 18), so ties end where Python leaves them. */
function sink(host: Host, heap: PyValue[], top: number): void {
  let at = top;
  for (let child = 2 * at + 1; child < heap.length; child = 2 * at + 1) {
    host.work(1);
    if (child + 1 < heap.length && !precedes(host, heap, child, child + 1)) child++;
    swap(heap, at, child);
    at = child;
  }
  rise(host, heap, at, top);
}

function replaceLeast(host: Host, heap: PyValue[], item: PyValue): PyValue {
  if (heap.length === 0) raise("IndexError", "index out of range");
  const least = heap[0];
  heap[0] = item;
  sink(host, heap, 0);
  return least;
}

export function heapqModule(): Members {
  const first =
    (isReversed: boolean): Implementation =>
    (host, n: PyValue, iterable: PyValue, key) =>
      new PyList(sortedItems(host, iterable, key, isReversed).slice(0, Math.max(0, asInteger(host, n))));
  return {
    ...refused("heapq.", "merge"),
    "heappush(heap, item)": procedure((host, list: PyValue, item: PyValue) => {
      const heap = itemsOf(host, list);
      checkSize(host, heap.push(item));
      rise(host, heap, heap.length - 1, 0);
    }),
    "heappop(heap)": (host, list: PyValue) => {
      const heap = itemsOf(host, list);
      const last = heap.pop();
      if (last === undefined) raise("IndexError", "index out of range");
      return heap.length === 0 ? last : replaceLeast(host, heap, last);
    },
    "heapreplace(heap, item)": (host, list: PyValue, item: PyValue) => replaceLeast(host, itemsOf(host, list), item),
    "heappushpop(heap, item)": (host, list: PyValue, item: PyValue) => {
      const heap = itemsOf(host, list);
      return heap.length > 0 && order(host, "<", heap[0], item) ? replaceLeast(host, heap, item) : item;
    },
    "heapify(heap)": procedure((host, list: PyValue) => {
      const heap = itemsOf(host, list);
      for (let top = (heap.length >> 1) - 1; top >= 0; top--) sink(host, heap, top);
    }),
    "nsmallest(n, iterable, key?)": first(false),
    "nlargest(n, iterable, key?)": first(true),
  };
}

export function bisectModule(): Members {
  const search =
    (isLeft: boolean): Implementation =>
    (host, sorted: PyValue, item: PyValue, lo = 0, hi = null) => {
      let [low, high] = [asInteger(host, lo), hi === null ? length(host, sorted) : asInteger(host, hi)];
      if (low < 0) raise("ValueError", "lo must be non-negative");
      if (!Number.isSafeInteger(low + high)) host.unsupported("a position beyond 2**53");
      while (low < high) {
        const middle = Math.floor((low + high) / 2);
        const other = getItem(host, sorted, middle);
        if (isLeft ? order(host, "<", other, item) : !order(host, "<", item, other)) low = middle + 1;
        else high = middle;
      }
      return low;
    };
  const insert =
    (isLeft: boolean): Implementation =>
    (host, sorted: PyValue, item: PyValue, lo, hi) =>
      callMethod(host, sorted, "insert", [search(isLeft)(host, sorted, item, lo, hi), item]);
  const aliases = (alias: string, signature: string, implementation: Implementation): Members => {
    const native = new Native("bisect", parseSignature(signature), implementation);
    return { [alias]: native, [native.signature.name]: native };
  };
  return {
    ...aliases("bisect", "bisect_right(a, x, lo?, hi?)", search(false)),
    "bisect_left(a, x, lo?, hi?)": search(true),
    ...aliases("insort", "insort_right(a, x, lo?, hi?)", insert(false)),
    "insort_left(a, x, lo?, hi?)": insert(true),
  };
}
