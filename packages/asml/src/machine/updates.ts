import type { Shape } from "@allways/kernel";
import { hash, OrderedMap } from "immutable";
import { brief, type Content, type HeapObject, Instance, type Normal, Rows } from "./values.ts";

export class Location {
  constructor(
    readonly owner: HeapObject,
    readonly key: Normal,
  ) {}

  equals(other: Location): boolean {
    return this.owner === other.owner && this.key === other.key;
  }

  hashCode(): number {
    return (Math.imul(hash(this.owner), 31) + hash(this.key)) | 0;
  }

  toString(): string {
    const { owner, key } = this;
    if (owner instanceof Instance) return `the field ${owner.type.fields.get(key as number)?.name} of ${owner.type}`;
    return `the key ${brief(key)} of a map`;
  }
}

/** Ordered, because objects hash differently on each run, and a step must run alike each time. */
export type Contents = OrderedMap<Location, Content>;

export interface Clash {
  readonly cause: string;
  readonly line: number;
}

function describe(content: Content): string {
  return content === undefined ? "removed" : `set to ${brief(content)}`;
}

/** An update set. One that clashes can never be fired, so it keeps only why. */
export class Updates {
  static readonly none = new Updates(OrderedMap());

  constructor(
    readonly contents: Contents,
    readonly clash?: Clash,
  ) {}

  get isEmpty(): boolean {
    return this.contents.size === 0 && this.clash === undefined;
  }

  add(location: Location, content: Content, line: number): Updates {
    if (this.clash) return this;
    if (!this.contents.has(location)) return new Updates(this.contents.set(location, content));
    const other = this.contents.get(location);
    if (other === content) return this;
    const cause = `${location} is both ${describe(other)} and ${describe(content)}`;
    return new Updates(Updates.none.contents, { cause, line });
  }

  union(other: Updates, line: number): Updates {
    if (this.isEmpty || other.clash) return other;
    return other.contents.reduce<Updates>((all, content, location) => all.add(location, content, line), this);
  }
}

export const updatesShape: Shape<Updates> = {
  type: Updates,
  parts({ contents, clash }) {
    if (clash) return [clash.cause, clash.line];
    if (contents.size === 0) return [];
    return [new Rows([...contents].map(([{ owner, key }, content]) => [owner, key, content]))];
  },
  build([first, line]) {
    if (first === undefined) return Updates.none;
    if (typeof first === "string") return new Updates(Updates.none.contents, { cause: first, line: line as number });
    const rows = (first as Rows).rows as [HeapObject, Normal, Content][];
    return new Updates(OrderedMap(rows.map(([owner, key, content]) => [new Location(owner, key), content])));
  },
};
