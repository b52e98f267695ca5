/*
 * JavaScript's own sort leaves open which pairs it compares, and a comparison may make a choice, fail, or be no total
 * order. Short lists are therefore sorted with the comparisons that Tim Peters describes in "listsort.txt".
 */

const SHORT = 64;

/** Sorts with `precedes` alone, and keeps equals in their order. It may change `items`. */
export function stableSort<T>(items: T[], precedes: (a: T, b: T) => boolean): T[] {
  if (items.length < SHORT) return insertionSort(items, precedes);
  const left = stableSort(items.slice(0, items.length >> 1), precedes);
  const right = stableSort(items.slice(items.length >> 1), precedes);
  const merged: T[] = [];
  let [i, j] = [0, 0];
  while (i < left.length && j < right.length) merged.push(precedes(right[j], left[i]) ? right[j++] : left[i++]);
  return merged.concat(left.slice(i), right.slice(j));
}

/** Takes the leading run, ascending or strictly descending, and inserts the rest into it by bisection. */
function insertionSort<T>(items: T[], precedes: (a: T, b: T) => boolean): T[] {
  if (items.length < 2) return items;
  const descends = precedes(items[1], items[0]);
  let end = 2;
  while (end < items.length && precedes(items[end], items[end - 1]) === descends) end++;
  const sorted = descends ? items.slice(0, end).reverse().concat(items.slice(end)) : items;
  for (; end < sorted.length; end++) {
    const item = sorted[end];
    let low = 0;
    for (let high = end; low < high; ) {
      const middle = (low + high) >> 1;
      if (precedes(item, sorted[middle])) high = middle;
      else low = middle + 1;
    }
    for (let at = end; at > low; at--) sorted[at] = sorted[at - 1];
    sorted[low] = item;
  }
  return sorted;
}
