/** A bucket is a fingerprint's two words, and a third that is 0 only while it is empty. */
export const BUCKET = 3;

/** The same entries in twice as many buckets. An entry lies at its second word, or in the next free bucket. */
export function doubled(old: Int32Array): Int32Array<ArrayBuffer> {
  const buckets = new Int32Array(2 * old.length);
  const mask = buckets.length / BUCKET - 1;
  for (let from = 0; from < old.length; from += BUCKET) {
    if (old[from + 2] === 0) continue;
    let bucket = old[from + 1] & mask;
    while (buckets[BUCKET * bucket + 2] !== 0) bucket = (bucket + 1) & mask;
    for (let word = 0; word < BUCKET; word++) buckets[BUCKET * bucket + word] = old[from + word];
  }
  return buckets;
}
