import type { Host } from "../host.ts";
import { raise, unless } from "../model/errors.ts";
import type { PyIterator, PyValue, Tuple } from "../model/object.ts";
import { binary } from "../operations/arithmetic.ts";
import { call } from "../operations/calling.ts";
import { sameOrEqual, truth } from "../operations/comparison.ts";
import { iterate, toArray } from "../operations/iteration.ts";
import { LibraryIterator } from "./iterators.ts";
import type { PyList } from "./list.ts";

type Step = PyValue | undefined;

function nextOfEach(host: Host, sources: readonly PyIterator[]): Tuple | undefined {
  const items: PyValue[] = [];
  for (const source of sources) {
    const item = source.next(host);
    if (item === undefined) return undefined;
    items.push(item);
  }
  return items.length > 0 ? items : undefined;
}

function nextWhere(host: Host, source: PyIterator, test: PyValue, wanted: boolean): Step {
  for (let item = source.next(host); item !== undefined; item = source.next(host)) {
    host.work(1);
    if (truth(host, test === null ? item : call(host, test, [item])) === wanted) return item;
  }
  return undefined;
}

type Grouping = [source: PyIterator, key: PyValue, ahead: Tuple, open: Tuple, self: PyValue];

function readAhead(host: Host, slots: Grouping): boolean {
  if (slots[2].length > 0) return true;
  host.work(1);
  const item = slots[0].next(host);
  if (item !== undefined) slots[2] = [item, slots[1] === null ? item : call(host, slots[1], [item])];
  return item !== undefined;
}

/** How each `LibraryIterator` finds its next element. It keeps all its state in its slots. */
export const STEPPERS = {
  zip(host: Host, slots: [sources: PyIterator[], isStrict: boolean]): Step {
    if (!slots[1]) return nextOfEach(host, slots[0]);
    const items = slots[0].map((source) => source.next(host));
    if (items.every((item) => item === undefined)) return undefined;
    return items.includes(undefined) ? raise("ValueError", "zip() arguments differ in length") : (items as Tuple);
  },
  zip_longest(host: Host, [sources, filler]: [PyIterator[], PyValue]): Step {
    const items = sources.map((source) => source.next(host));
    return items.every((item) => item === undefined)
      ? undefined
      : items.map((item) => (item === undefined ? filler : item));
  },
  map(host: Host, [callee, sources]: [PyValue, PyIterator[]]): Step {
    const args = nextOfEach(host, sources);
    return args && call(host, callee, args);
  },
  starmap(host: Host, [callee, source]: [PyValue, PyIterator]): Step {
    const args = source.next(host);
    return args === undefined ? undefined : call(host, callee, toArray(host, args));
  },
  filter: (host: Host, [test, source, wanted]: [PyValue, PyIterator, boolean]): Step =>
    nextWhere(host, source, test, wanted),
  enumerate(host: Host, slots: [source: PyIterator, count: PyValue]): Step {
    const [source, count] = slots;
    const item = source.next(host);
    if (item === undefined) return undefined;
    slots[1] = binary(host, "+", count, 1);
    return [count, item];
  },
  callable_iterator(host: Host, slots: [callee: PyValue, sentinel: PyValue]): Step {
    const item = slots[0] === null ? undefined : unless("StopIteration", () => call(host, slots[0], []));
    if (item !== undefined && !sameOrEqual(host, slots[1], item)) return item;
    slots[0] = null;
    return undefined;
  },
  compress(host: Host, [data, selectors]: [PyIterator, PyIterator]): Step {
    for (let pair = nextOfEach(host, [data, selectors]); pair; pair = nextOfEach(host, [data, selectors])) {
      host.work(1);
      if (truth(host, pair[1])) return pair[0];
    }
    return undefined;
  },
  /** `ahead` holds an element that has been read, with its key. `open` holds the key and the iterator of the last group. */
  groupby(host: Host, slots: Grouping): Step {
    const [, , , open] = slots;
    slots[3] = open.slice(0, 1);
    while (readAhead(host, slots) && open.length > 0 && sameOrEqual(host, open[0], slots[2][1])) slots[2] = [];
    if (slots[2].length === 0) return undefined;
    const group = new LibraryIterator("_grouper", [slots[4]]);
    slots[3] = [slots[2][1], group];
    group.slots.push(group);
    return slots[3];
  },
  _grouper(host: Host, [parent, self]: [LibraryIterator, PyValue]): Step {
    const slots = parent.slots as Grouping;
    if (slots[3][1] !== self || !readAhead(host, slots) || !sameOrEqual(host, slots[3][0], slots[2][1]))
      return undefined;
    const [item] = slots[2];
    slots[2] = [];
    return item;
  },
  /** Each branch has a queue of the elements that only others have taken. */
  _tee(host: Host, [source, own, queues]: [PyIterator, PyList, PyList[]]): Step {
    if (own.items.length === 0) {
      const item = source.next(host);
      if (item !== undefined) for (const queue of queues) queue.append(host, item);
    }
    return own.writable(host).shift();
  },
  chain(host: Host, slots: [iterables: PyIterator, current: PyIterator]): Step {
    for (;;) {
      const item = slots[1].next(host);
      if (item !== undefined) return item;
      const iterable = slots[0].next(host);
      if (iterable === undefined) return undefined;
      host.work(1);
      slots[1] = iterate(host, iterable);
    }
  },
  count(host: Host, slots: [next: PyValue, step: PyValue]): Step {
    const [item, step] = slots;
    slots[0] = binary(host, "+", item, step);
    return item;
  },
  /** `queue` holds the elements seen so far, with the next to repeat at its front. */
  cycle(host: Host, [source, queue]: [PyIterator, PyList]): Step {
    const fresh = source.next(host);
    const item = fresh === undefined ? queue.items.shift() : fresh;
    if (item !== undefined) queue.append(host, item);
    return item;
  },
  repeat(_host: Host, slots: [item: PyValue, left: number | null]): Step {
    if (slots[1] === 0) return undefined;
    if (slots[1] !== null) slots[1]--;
    return slots[0];
  },
  /** `room` is how many more elements may be taken from the source, if that is bounded. */
  islice(host: Host, slots: [source: PyIterator, skip: number, room: number | null, step: number]): Step {
    const [source, skip, , step] = slots;
    let item: Step;
    for (let taken = 0; taken <= skip; taken++) {
      if (slots[2] === 0) return undefined;
      if (slots[2] !== null) slots[2]--;
      host.work(1);
      item = source.next(host);
      if (item === undefined) return undefined;
    }
    slots[1] = step - 1;
    return item;
  },
  takewhile(host: Host, slots: [test: PyValue, source: PyIterator | null]): Step {
    const item = slots[1]?.next(host);
    if (item !== undefined && truth(host, call(host, slots[0], [item]))) return item;
    slots[1] = null;
    return undefined;
  },
  dropwhile(host: Host, slots: [test: PyValue, source: PyIterator, isDropping: boolean]): Step {
    const [test, source, isDropping] = slots;
    slots[2] = false;
    return isDropping ? nextWhere(host, source, test, false) : source.next(host);
  },
  /** `total` is empty until the first element. */
  accumulate(host: Host, slots: [source: PyIterator, combine: PyValue, total: Tuple]): Step {
    const [source, combine, total] = slots;
    const item = source.next(host);
    if (item === undefined) return undefined;
    slots[2] = [
      total.length === 0
        ? item
        : combine === null
          ? binary(host, "+", total[0], item)
          : call(host, combine, [total[0], item]),
    ];
    return slots[2][0];
  },
};

export type StepperName = keyof typeof STEPPERS;
