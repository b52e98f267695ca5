import { Successors, scramble } from "@allways/kernel/search";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ExactStates } from "../src/search/exact.ts";
import { Fingerprints } from "../src/search/fingerprints.ts";
import { Frontier } from "../src/search/frontier.ts";
import { KEPT_BITS, NO_PARENT, Trail } from "../src/search/trail.ts";
import { Seen } from "../src/search/visited.ts";

/** A batch of one transition, to the state that holds just `id`. */
function transitionTo(id, low = scramble(id + 7), high = scramble(id)) {
  batch.clear();
  batch.begin(Int32Array.of(id), 1);
  batch.add({ log: [], logged: 0, ids: [], low, high }, 0, 0, 0, 0, 0);
  return batch;
}
const batch = new Successors();

test.each([Fingerprints, ExactStates])("%o keeps every state, and its closed mark, as it grows", (Store) => {
  const store = new Store();
  const count = 150_000;
  let wrong = 0;
  for (let id = 1; id <= count; id++) {
    if (id > store.room) store.grow();
    if (store.add(transitionTo(id), 0) !== Seen.no) wrong++;
    if (id % 3 === 0) store.close(scramble(id + 7), scramble(id));
  }
  for (let id = 1; id <= count; id++) {
    if (store.add(transitionTo(id), 0) !== (id % 3 === 0 ? Seen.closed : Seen.open)) wrong++;
  }
  expect(wrong).toBe(0);
});

test("the exact store tells apart states with one fingerprint", () => {
  const store = new ExactStates();
  expect([1, 2, 1].map((id) => store.add(transitionTo(id, 5, 5), 0))).toEqual([Seen.no, Seen.no, Seen.open]);
});

test.each([false, true])("a frontier gives back what it took (stack: %s)", (isStack) => {
  const state = fc.array(fc.oneof(fc.nat(2), fc.nat(2 ** 30)), { maxLength: 200, size: "max" });
  const operation = fc.option(fc.record({ ids: state, ref: fc.integer(), depth: fc.nat() }), { freq: 3 });
  fc.assert(
    fc.property(fc.array(operation, { maxLength: 80, size: "max" }), (operations) => {
      const frontier = new Frontier(isStack);
      const model = [];
      const ids = new Int32Array(200);
      for (const added of operations) {
        if (added !== null) {
          frontier.add(Int32Array.from(added.ids), added.ids.length, added.ref, added.depth);
          model.push({ ...added });
        } else if (model.length > 0) {
          const taken = [...ids.subarray(0, frontier.take(ids))];
          expect({ ids: taken, ref: frontier.ref, depth: frontier.depth }).toEqual(
            isStack ? model.pop() : model.shift(),
          );
        }
      }
      expect(frontier.size).toBe(model.length);
    }),
    { seed: 1, numRuns: 40 },
  );
});

test.each([1, 3])("a trail of one of %i threads leads back from every state", (threads) => {
  const stride = fc.oneof(fc.nat(2), fc.integer({ min: -40, max: 40 }));
  fc.assert(
    fc.property(fc.array(fc.tuple(stride, fc.integer()), { maxLength: 300, size: "max" }), (states) => {
      const trail = new Trail(threads - 1, threads);
      const added = [{ ref: trail.add(NO_PARENT, 0), lows: [] }];
      let parent = 0;
      for (const [step, low] of states) {
        parent = Math.min(Math.max(parent + step, 0), added.length - 1);
        added.push({ ref: trail.add(added[parent].ref, low), lows: [low & KEPT_BITS, ...added[parent].lows] });
      }
      for (const { ref, lows } of added) {
        const found = [];
        expect([trail.trace(ref, found), found]).toEqual([NO_PARENT, lows]);
      }
    }),
    { seed: 1, numRuns: 20 },
  );
});
