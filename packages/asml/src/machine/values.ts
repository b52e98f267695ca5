import type { Shape, Value } from "@allways/kernel";
import { isInteger, type Span } from "@allways/syntax";
import type { ClassTable } from "../compile/classes.ts";
import type { ClassType, MapType, Type } from "../compile/types.ts";
import { literalType } from "../compile/typing.ts";
import type { Literal } from "../syntax/ast.ts";

/** What the paper calls a normal value: anything but an exception. */
export type Normal = Literal | HeapObject;

/** What a location holds. `undefined` is a key that a map lacks. */
export type Content = Normal | undefined;

/** The key of a field is its position. */
export type HeapObject = Instance | MapObject;

export class Instance {
  constructor(
    public type: ClassType,
    public fields: Normal[],
  ) {}

  read(key: Normal): Content {
    return this.fields[key as number];
  }

  write(key: Normal, content: Content): void {
    this.fields[key as number] = content as Normal;
  }
}

export class MapObject {
  readonly entries = new Map<Normal, Normal>();

  constructor(public type: MapType) {}

  read(key: Normal): Content {
    return this.entries.get(key);
  }

  write(key: Normal, content: Content): void {
    if (content === undefined) this.entries.delete(key);
    else this.entries.set(key, content);
  }

  /** Literals come in ascending order. */
  keys(): Normal[] {
    const keys = [...this.entries.keys()] as number[];
    return this.hasLiteralKeys() ? keys.sort((a, b) => (a < b ? -1 : 1)) : keys;
  }

  hasLiteralKeys(): boolean {
    return typeof this.type.key === "string";
  }
}

export interface Exception {
  readonly name: string;
  readonly line: number;
  /** What went wrong, for a built-in exception. */
  readonly cause?: string;
}

/** The exceptions that parallel branches threw. Which one counts is chosen only when that matters. */
export class Thrown {
  constructor(readonly exceptions: readonly Exception[]) {}

  static of(name: string, { line }: Span, cause?: string): Thrown {
    return new Thrown([{ name, line, cause }]);
  }

  with(other: Thrown): Thrown {
    const added = other.exceptions.filter(({ name }) => !this.exceptions.some((known) => known.name === name));
    return added.length === 0 ? this : new Thrown([...this.exceptions, ...added]);
  }
}

export function describeException({ name, cause }: Exception): string {
  return cause === undefined ? name : `${name}: ${cause}`;
}

export function isHeapObject(value: unknown): value is HeapObject {
  return value instanceof Instance || value instanceof MapObject;
}

export function typeOf(value: Normal): Type {
  return isHeapObject(value) ? value.type : literalType(value);
}

/** As a program prints it: an object is its type. */
export function printed(value: Normal): string {
  return String(isHeapObject(value) ? value.type : value);
}

/** For a message, where a huge number would be in the way. */
export function brief(value: Normal): string {
  if (isHeapObject(value)) return `an object of type ${value.type}`;
  const text = String(value);
  return isInteger(value) && text.length > 40 ? `${text.slice(0, 20)}… (${text.length} digits)` : text;
}

/** Rows whose order means nothing. */
export class Rows {
  constructor(readonly rows: readonly (readonly Value[])[]) {}
}

export function valueShapes({ classes, maps }: ClassTable): Shape[] {
  const instance: Shape<Instance> = {
    type: Instance,
    parts: ({ type, fields }) => [type.index, ...fields],
    blank: () => new Instance(classes[0], []),
    fill(blank, parts) {
      blank.type = classes[parts[0] as number];
      blank.fields = parts.slice(1) as Normal[];
    },
  };
  const map: Shape<MapObject> = {
    type: MapObject,
    parts(map) {
      if (!map.hasLiteralKeys()) return [map.type.index, new Rows([...map.entries])];
      const parts: Value[] = [map.type.index];
      for (const key of map.keys()) parts.push(key, map.entries.get(key));
      return parts;
    },
    blank: () => new MapObject(maps[0]),
    fill(blank, parts) {
      blank.type = maps[parts[0] as number];
      const flat = (parts[1] instanceof Rows ? parts[1].rows.flat() : parts.slice(1)) as Normal[];
      for (let index = 0; index < flat.length; index += 2) blank.entries.set(flat[index], flat[index + 1]);
    },
  };
  const thrown: Shape<Thrown> = {
    type: Thrown,
    parts: ({ exceptions }) => exceptions.map(({ name, line, cause }) => [name, line, cause]),
    build: (parts) =>
      new Thrown((parts as [string, number, string?][]).map(([name, line, cause]) => ({ name, line, cause }))),
  };
  const rows: Shape<Rows> = {
    type: Rows,
    unordered: true,
    parts: ({ rows }) => rows,
    build: (parts) => new Rows(parts as Value[][]),
  };
  return [instance, map, thrown, rows];
}
