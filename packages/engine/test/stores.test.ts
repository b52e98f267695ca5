import { Successors, scramble } from "@allways/kernel/model";
import fc from "fast-check";
import { expect, test } from "vitest";
import { FingerprintSet } from "../src/storage/fingerprint-set.ts";
import { NumberedSet } from "../src/storage/numbered-set.ts";
import { CompactParents, KEPT_BITS, NO_PARENT } from "../src/storage/parent-table.ts";
import { DeltaQueue } from "../src/storage/state-queue.ts";
import { Seen } from "../src/storage/state-set.ts";

const batch = new Successors();
const seen = new Uint8Array(1);

/** Adds the state that holds just `id`. */
function add(set, id, low = scramble(id + 7), high = scramble(id)) {
  batch.clear();
  batch.addState(Int32Array.of(id), { low, high });
  set.addAll(batch, seen);
  return seen[0];
}

test.each([
  ["fingerprints", new FingerprintSet()],
  ["numbered fingerprints", new NumberedSet(false)],
  ["whole states", new NumberedSet(true)],
])("a set of %s keeps every state, and its closed mark, as it grows", (_, set) => {
  const count = 150_000;
  let wrong = 0;
  for (let id = 1; id <= count; id++) {
    if (id > set.room) set.grow();
    if (add(set, id) !== Seen.no) wrong++;
    if (id % 3 === 0) set.closeAll(Int32Array.of(scramble(id + 7), scramble(id)), 1);
  }
  for (let id = 1; id <= count; id++) {
    if (
      add(set, id) !== (id % 3 === 0 ? Seen.closed : Seen.open) ||
      set.isOpen(scramble(id + 7), scramble(id)) === (id % 3 === 0)
    )
      wrong++;
  }
  expect(wrong).toBe(0);
});

test("the exact store tells apart states with one fingerprint", () => {
  const set = new NumberedSet(true);
  expect([1, 2, 1].map((id) => add(set, id, 5, 5))).toEqual([Seen.no, Seen.no, Seen.open]);
});

test.each([false, true])("a queue gives back what it took (stack: %s)", (isStack) => {
  const state = fc.array(fc.oneof(fc.nat(2), fc.nat(2 ** 30)), { maxLength: 200, size: "max" });
  const operation = fc.option(fc.record({ ids: state, ref: fc.integer(), depth: fc.nat() }), { freq: 3 });
  fc.assert(
    fc.property(fc.array(operation, { maxLength: 80, size: "max" }), (operations) => {
      const queue = new DeltaQueue(isStack);
      const model = [];
      const ids = new Int32Array(200);
      for (const added of operations) {
        if (added !== null) {
          queue.add(Int32Array.from(added.ids), added.ids.length, added.ref, added.depth);
          model.push({ ...added });
        } else if (model.length > 0) {
          const taken = [...ids.subarray(0, queue.take(ids, 0))];
          expect({ ids: taken, ref: queue.ref, depth: queue.depth }).toEqual(isStack ? model.pop() : model.shift());
        }
      }
      expect(queue.size).toBe(model.length);
    }),
    { seed: 1, numRuns: 40 },
  );
});

test.each([1, 3])("the parent table of one of %i threads leads back from every state", (threads) => {
  const stride = fc.oneof(fc.nat(2), fc.integer({ min: -40, max: 40 }));
  fc.assert(
    fc.property(fc.array(fc.tuple(stride, fc.integer()), { maxLength: 300, size: "max" }), (states) => {
      const table = new CompactParents(threads - 1, threads);
      const added = [{ ref: table.add(NO_PARENT, 0), lows: [] }];
      let parent = 0;
      for (const [step, low] of states) {
        parent = Math.min(Math.max(parent + step, 0), added.length - 1);
        added.push({ ref: table.add(added[parent].ref, low), lows: [low & KEPT_BITS, ...added[parent].lows] });
      }
      for (const { ref, lows } of added) {
        const found = [];
        expect([table.trace(ref, found), found]).toEqual([NO_PARENT, lows]);
      }
    }),
    { seed: 1, numRuns: 20 },
  );
});
