import type { Host } from "../../host.ts";
import { type BinaryOperator, type Ordering, PyObject, type PyValue } from "../../model/object.ts";
import { type PyClass, TYPES } from "../../model/types.ts";
import { order } from "../../operations/comparison.ts";
import { hashOf } from "../../operations/hashing.ts";
import { quote } from "../../text/repr.ts";
import { checkSize } from "../../values/sequences.ts";
import { TIME_STAND_IN, TimedText, withStandIn } from "../../values/stand-ins.ts";
import { join, partsOf, pathText, split } from "./paths.ts";

/** Text that was worked out from paths, one of which may have had a clock reading in it. */
export function pathValue(text: string): PyValue {
  return text.includes(TIME_STAND_IN) ? new TimedText(text) : text;
}

/** A `pathlib.Path`. */
export class PyPath extends PyObject {
  readonly text: string;

  constructor(text: string) {
    super();
    this.text = (text.startsWith("/") ? "/" : "") + partsOf(text).join("/") || ".";
  }

  get type(): PyClass {
    return TYPES.PosixPath;
  }

  get parts(): string[] {
    return [...(this.text.startsWith("/") ? ["/"] : []), ...partsOf(this.text)];
  }

  get name(): string {
    return partsOf(this.text).at(-1) ?? "";
  }

  get suffix(): string {
    const dot = this.name.lastIndexOf(".");
    return dot > 0 && dot < this.name.length - 1 ? this.name.slice(dot) : "";
  }

  get stem(): string {
    return this.name.slice(0, this.name.length - this.suffix.length);
  }

  get parent(): PyPath {
    return new PyPath(split(this.text)[0]);
  }

  override getAttribute(_host: Host, name: string): PyValue | undefined {
    if (name === "name" || name === "suffix" || name === "stem") return pathValue(this[name]);
    if (name === "parts") return this.parts.map(pathValue);
    if (name !== "parents") return name === "parent" ? this.parent : undefined;
    const parents: PyPath[] = [];
    for (let path: PyPath = this; path.name !== ""; path = path.parent) parents.push(path.parent);
    return parents;
  }

  override binary(host: Host, operator: BinaryOperator, other: PyValue, reflected: boolean): PyValue | undefined {
    if (operator !== "/") return undefined;
    const text = pathText(host, other);
    checkSize(host, text.length + this.text.length);
    return new PyPath(reflected ? join(text, this.text) : join(this.text, text));
  }

  override isSame(other: PyObject): boolean {
    return other instanceof PyPath && other.text === this.text;
  }

  override order(host: Host, operator: Ordering, other: PyValue): boolean | undefined {
    return other instanceof PyPath ? order(host, operator, this.parts, other.parts) : undefined;
  }

  override hash(host: Host): number {
    return hashOf(host, this.text);
  }

  override str(host: Host): string {
    return this.text.includes(TIME_STAND_IN) ? withStandIn(host, this.text) : this.text;
  }

  override repr(host: Host): string {
    return `PosixPath(${quote(this.str(host))})`;
  }
}
