import { TripleMap } from "./ints.ts";

/** Up to this many names, a list is found one name at a time. The lists on the way would cost too much beyond that. */
export const FEW_NAMES = 8;

/** Interns the sets of names that components mention. List 0 is empty. */
export class Mentions {
  /** The numbers of the names in each, ascending. */
  readonly lists: Int32Array[] = [new Int32Array(0)];

  private readonly ids = new Map<string, number>([["", 0]]);
  private readonly additions = new TripleMap();
  private readonly unions = new TripleMap();

  /** `numbers` may have repeats. */
  of(numbers: readonly number[]): number {
    const list = Int32Array.from(new Set(numbers)).sort();
    const key = list.join();
    let id = this.ids.get(key);
    if (id === undefined) {
      id = this.lists.push(list) - 1;
      this.ids.set(key, id);
    }
    return id;
  }

  with(list: number, number: number): number {
    let id = this.additions.get(list, number, 0);
    if (id === 0) {
      id = this.of([...this.lists[list], number]);
      this.additions.set(list, number, 0, id);
    }
    return id;
  }

  union(a: number, b: number): number {
    if (a === b) return a;
    let id = this.unions.get(a, b, 0);
    if (id === 0) {
      id = this.of([...this.lists[a], ...this.lists[b]]);
      this.unions.set(a, b, 0, id);
    }
    return id;
  }
}
