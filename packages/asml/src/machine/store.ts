import { Halt, type Shape } from "@allways/kernel";
import { LIMITS, type Span } from "@allways/syntax";
import { type Contents, type Location, Updates } from "./updates.ts";
import { type Content, isHeapObject, MapObject, Thrown } from "./values.ts";

/** An expression that fires updates in the heap, though something around it needs the state from before. */
class Level {
  constructor(
    /** The updates that were pending when it began. */
    public outer: Updates,
    /** What each location that it has changed held then. */
    public before: Contents,
    /** Whether its updates may stay fired, unless it throws. Then a write that changes nothing needs no record. */
    readonly commits: boolean,
  ) {}
}

export const levelShape: Shape<Level> = {
  type: Level,
  parts: ({ outer, before, commits }) => [outer, new Updates(before), commits],
  build: ([outer, before, commits]) => new Level(outer as Updates, (before as Updates).contents, commits as boolean),
};

/**
 * The pending updates, and the means to go back to earlier states. The paper fires the left side of a `;` in a copy
 * of the state. Here it fires in the heap itself, and a level undoes that afterwards only where anything could tell.
 * So a state of a plain loop holds the heap and nothing more.
 */
export class Store {
  constructor(
    public pending: Updates = Updates.none,
    readonly levels: Level[] = [],
  ) {}

  /** Begins a sequence. It needs a level unless it is `last` (see `Last`) and no other updates are pending. */
  open(last: boolean, at: Span): void {
    if (!(last && this.pending.isEmpty)) this.openTry(last, at);
  }

  openTry(last: boolean, at: Span): void {
    if (this.levels.length >= LIMITS.callDepth) {
      throw new Halt("limit", `more than ${LIMITS.callDepth} sequences are open within one another`, at);
    }
    this.levels.push(new Level(this.pending, Updates.none.contents, last && this.pending.isEmpty));
    this.pending = Updates.none;
  }

  /** Returns `updateX` if the pending updates clash. */
  fire(at: Span): Thrown | undefined {
    const { contents, clash } = this.pending;
    if (clash) return Thrown.of("updateX", { ...at, line: clash.line }, clash.cause);
    contents.forEach((content, location) => {
      const { owner, key } = location;
      this.record(location, owner.read(key));
      owner.write(key, content);
      if (owner instanceof MapObject && owner.entries.size > LIMITS.collectionSize) {
        throw new Halt("limit", `a map has more than ${LIMITS.collectionSize} keys`, at);
      }
    });
    this.pending = Updates.none;
    return undefined;
  }

  /** Ends the innermost level. What it fired becomes pending again, unless it commits. */
  close(at: Span): void {
    const { outer, before, commits } = this.levels[this.levels.length - 1];
    if (commits) {
      this.levels.pop();
      for (const [location, content] of before) this.record(location, content);
      return;
    }
    const { contents, clash } = this.pending;
    const fired = before.map((_, { owner, key }) => owner.read(key));
    const own = clash ? this.pending : new Updates(fired.merge(contents));
    this.rollBack();
    this.pending = outer.union(own, at.line);
  }

  /** Ends the innermost level and drops its updates. */
  rollBack(): void {
    const [{ outer, before }] = this.levels.splice(-1);
    for (const [{ owner, key }, content] of before) owner.write(key, content);
    this.pending = outer;
  }

  /** Drops the records that can't matter any more, so that they keep neither garbage nor equal states apart. */
  sweep(roots: () => unknown[]): void {
    const { levels } = this;
    if (levels.length === 0 && this.pending.isEmpty) return;
    const inner = levels.at(-1);
    if (inner && levels.every(({ commits }) => commits)) {
      inner.before = inner.before.filter((content, { owner, key }) => owner.read(key) !== content);
    }
    const tables = [this.pending.contents, ...levels.flatMap(({ outer, before }) => [outer.contents, before])];
    const reached = reachable(roots(), tables);
    const trim = (contents: Contents): Contents =>
      contents.filter((_, { owner, key }) => reached.has(owner) && (!isHeapObject(key) || reached.has(key)));
    this.pending = new Updates(trim(this.pending.contents), this.pending.clash);
    for (const level of levels) {
      level.outer = new Updates(trim(level.outer.contents), level.outer.clash);
      level.before = trim(level.before);
    }
  }

  private record(location: Location, content: Content): void {
    const level = this.levels.at(-1);
    if (level && !level.before.has(location)) level.before = level.before.set(location, content);
  }
}

/** A row of a table leads to its key and content only if its owner is reached. A removal leads nowhere. */
function reachable(roots: unknown[], tables: readonly Contents[]): Set<unknown> {
  const edges = new Map<unknown, Content[]>();
  for (const table of tables) {
    for (const [{ owner, key }, content] of table) {
      const targets = edges.get(owner) ?? [];
      if (content !== undefined) targets.push(key, content);
      edges.set(owner, targets);
    }
  }
  const reached = new Set(roots.filter(isHeapObject));
  for (const object of reached) {
    const held = object instanceof MapObject ? [...object.entries].flat() : object.fields;
    for (const values of [held, edges.get(object) ?? []]) {
      for (const value of values) if (isHeapObject(value)) reached.add(value);
    }
  }
  return reached;
}
