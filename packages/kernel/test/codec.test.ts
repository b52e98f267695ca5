import fc from "fast-check";
import { describe, expect, test } from "vitest";
import xxhash from "xxhash-wasm";
import { Halt, heapShape, Name, valueShape } from "../src/index.ts";
import { Components, Sort } from "../src/store/components.ts";
import { Slots } from "../src/store/slots.ts";

class Box {
  item = undefined;
}
class Pair {
  constructor(left, right) {
    this.left = left;
    this.right = right;
  }
}
class Bag {
  constructor(items = []) {
    this.items = items;
  }
}

const shapes = [
  heapShape(Box, "item"),
  valueShape(Pair, "left", "right"),
  { type: Bag, unordered: true, parts: (bag) => bag.items, build: (parts) => new Bag(parts) },
];
const box = (item) => Object.assign(new Box(), { item });
const pair = (left, right) => new Pair(left, right);
const process = (index) => Name.root.child("process", index);
const hasher = await xxhash();

function table() {
  const slots = new Slots();
  const components = new Components({ shapes, strings: ["pooled"] }, slots, hasher);
  return { slots, components, intern: (value) => components.of(Sort.local, Name.root, value) };
}

const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { depthSize: "small" },
    fc.constantFrom(undefined, null, true, false, "pooled", -0, process(1), process(2)),
    fc.maxSafeInteger(),
    fc.double(),
    fc.bigInt(),
    fc.string({ unit: "binary" }),
    fc.array(tie("data"), { maxLength: 4 }),
    tie("data").map(box),
    fc.tuple(tie("data"), tie("data")).map(([left, right]) => pair(left, right)),
  ),
}));
const seeded = { seed: 1, numRuns: 300 };

describe("encoding", () => {
  test("gives back what it was given", () => {
    const { components, intern } = table();
    fc.assert(
      fc.property(data, (value) => {
        expect(components.contentOf(intern(value))).toEqual(value);
      }),
      seeded,
    );
  });

  test("ignores the order of an unordered shape", () => {
    const { intern } = table();
    fc.assert(
      fc.property(fc.array(data, { maxLength: 5 }), (items) => {
        expect(intern(new Bag(items))).toBe(intern(new Bag(items.toReversed())));
      }),
      seeded,
    );
  });

  test("lets another table adopt the bytes, with the same names", () => {
    const [here, there] = [table(), table()];
    const names = ({ slots, components }, id) => new Set([...components.mentions(id)].map((n) => slots.nameOf(n)));
    fc.assert(
      fc.property(data, (value) => {
        const bytes = here.components.bytesOf(here.intern(value));
        const adopted = there.components.adopt(bytes, 0, bytes.length);
        expect(adopted).toBe(there.intern(value));
        expect(names(there, adopted)).toEqual(names(here, here.intern(value)));
      }),
      seeded,
    );
  });

  test("keeps aliasing and cycles, also among many objects and inside sets", () => {
    const { components, intern } = table();
    const shared = box(1);
    expect(intern([shared, shared])).not.toBe(intern([box(1), box(1)]));
    const ring = Array.from({ length: 26 }, () => new Box());
    for (const [at, node] of ring.entries()) node.item = [at, new Bag(ring.filter((other) => other !== node))];
    const [first, again] = components.contentOf(intern([ring[0], ring[0]]));
    expect(again).toBe(first);
    expect(first.item[1].items).toHaveLength(25);
    expect(first.item[1].items.every((node) => node.item[1].items.includes(first))).toBe(true);
  });

  test("renames without the front end, and sorts sets again", () => {
    const { components, intern } = table();
    const [a, b] = [process(1), process(2)];
    const swapped = components.contentOf(intern(new Bag([pair(a, 1), pair(b, 2)])), (name) => (name === a ? b : a));
    expect(intern(swapped)).toBe(intern(new Bag([pair(a, 2), pair(b, 1)])));
  });

  test("stores a long linked list, and turns other deep nesting into a limit", () => {
    const { components, intern } = table();
    let [list, tower] = [null, null];
    for (let at = 0; at < 300_000; at++) [list, tower] = [pair(at, list), pair(tower, at)];
    expect(components.contentOf(intern(list)).right.left).toBe(299_998);
    expect(() => intern(tower)).toThrow(Halt);
  });
});

test("an endless chain of creators uses finitely many names", () => {
  const names = new Set();
  let name = Name.root;
  for (let generation = 0; generation < 100; generation++) {
    name = name.child("process", 1 + (generation % 2));
    names.add(name);
  }
  expect(names.size).toBeLessThan(6);
});
