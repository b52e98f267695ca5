import { Ending, scramble } from "@allways/kernel/model";

/**
 * A model whose state is a few numbers. `next` lists a state's successors, and each of `propositions` tests one.
 * A state with no successors has ended.
 */
export function toy(initial, next, ...propositions) {
  // Zeros at the end of a state may be left out, so each number is stored plus one.
  const encode = (numbers) => Int32Array.from(numbers, (number) => number + 1);
  const hash = (numbers, seed) => numbers.reduce((sum, number) => scramble(sum * 31 + number), seed);
  const fingerprintOf = (numbers) => ({ low: hash(numbers, 1), high: hash(numbers, 2) });
  const model = {
    now: initial,
    initial: encode(initial),
    fingerprint: fingerprintOf(initial),
    effort: 0,
    load(words, start = 0, length = words.length) {
      model.now = Array.from(words.subarray(start, start + length), (word) => word - 1);
      Object.assign(model.fingerprint, fingerprintOf(model.now));
    },
    expand(out) {
      const targets = next(model.now);
      for (const target of targets) out.addState(encode(target), fingerprintOf(target));
      return targets.length > 0 ? Ending.none : Ending.done;
    },
    holds: (proposition) => propositions[proposition](model.now),
    invalidated: () => undefined,
  };
  return model;
}
