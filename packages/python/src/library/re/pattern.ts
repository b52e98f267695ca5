import { asString } from "../../builtins/strings.ts";
import type { Host } from "../../host.ts";
import { raise } from "../../model/errors.ts";
import { unwrap } from "../../model/instance.ts";
import { PyObject, type PyValue } from "../../model/object.ts";
import { type PyClass, TYPES, typeName } from "../../model/types.ts";
import { hashOf } from "../../operations/hashing.ts";
import { repr } from "../../text/repr.ts";
import { PyBytes } from "../../values/bytes.ts";
import { PyDict } from "../../values/dict.ts";
import { settle } from "../../values/draw.ts";
import { intOf } from "../../values/numbers.ts";
import { characters } from "../../values/sequences.ts";
import { type Anchoring, Matcher } from "./matcher.ts";
import { type Expression, Flag, parseExpression } from "./syntax.ts";

export class Pattern extends PyObject {
  private parsed: Expression | undefined;

  constructor(
    readonly source: string,
    readonly flags: number,
    readonly isBytes: boolean,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.Pattern;
  }

  expression(host: Host): Expression {
    host.work(1 + (this.source.length >> 2));
    this.parsed ??= parseExpression(host, this.source, this.flags | (this.isBytes ? Flag.ASCII : 0));
    return this.parsed;
  }

  /** The text of a string, or of bytes if this is a pattern of bytes. */
  textOf(value: PyValue): string {
    const plain = unwrap(value);
    if (plain instanceof PyBytes ? !this.isBytes : this.isBytes || typeof plain !== "string")
      raise("TypeError", `expected ${this.isBytes ? "bytes" : "a string"}, not '${typeName(value)}'`);
    return plain instanceof PyBytes ? plain.data : asString(plain);
  }

  wrap(text: string): PyValue {
    return this.isBytes ? new PyBytes(text) : text;
  }

  /** The successive matches in `text` between two positions. */
  *matches(host: Host, anchoring: Anchoring, text: string, from = 0, to = Infinity): Generator<Match, undefined> {
    host.work(text.length >> 4);
    const letters = characters(text);
    const within = (position: number): number => Math.max(0, Math.min(position, letters.length));
    const matcher = new Matcher(host, this.expression(host), letters, within(to));
    let marks = matcher.find(anchoring, within(from));
    for (; marks; marks = matcher.find(anchoring, marks[1], marks[0] === marks[1]))
      yield new Match(this, text, marks, letters);
  }

  override getAttribute(host: Host, name: string): PyValue | undefined {
    if (name === "pattern") return this.wrap(this.source);
    const { flags, groupCount, groupNames } = this.expression(host);
    if (name === "flags") return this.isBytes ? flags & ~Flag.ASCII : flags & Flag.ASCII ? flags : flags | Flag.UNICODE;
    if (name === "groupindex") return new PyDict([...groupNames.keys()], [...groupNames.values()]);
    return name === "groups" ? groupCount : undefined;
  }

  override isSame(other: PyObject): boolean {
    return (
      other instanceof Pattern &&
      other.source === this.source &&
      other.flags === this.flags &&
      other.isBytes === this.isBytes
    );
  }

  override hash(host: Host): number {
    return hashOf(host, this.source);
  }

  override repr(host: Host): string {
    const flags = Object.entries(Flag).flatMap(([name, bit]) =>
      this.expression(host).flags & bit ? `re.${name}` : [],
    );
    const shown = flags.filter((flag) => flag !== (this.isBytes ? "re.ASCII" : "re.UNICODE")).join("|");
    return `re.compile(${repr(host, this.wrap(this.source))}${shown && `, ${shown}`})`;
  }
}

export class Match extends PyObject {
  /** `marks` has the start and end of each group, or -1, and then the group that was closed last. */
  constructor(
    readonly pattern: Pattern,
    readonly text: string,
    readonly marks: readonly number[],
    private readonly letters: ArrayLike<string> = characters(text),
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.Match;
  }

  get groupCount(): number {
    return (this.marks.length - 3) / 2;
  }

  /** The characters of the subject between two positions. */
  slice(start: number, end: number = this.letters.length): string {
    const { letters } = this;
    return typeof letters === "string" ? this.text.slice(start, end) : (letters as string[]).slice(start, end).join("");
  }

  span(host: Host, group: PyValue): [number, number] {
    const number =
      typeof group === "string" ? this.pattern.expression(host).groupNames.get(group) : intOf(settle(host, group));
    if (typeof number !== "number" || number < 0 || number > this.groupCount) raise("IndexError", "no such group");
    return [this.marks[2 * number], this.marks[2 * number + 1]];
  }

  groupText(host: Host, group: PyValue): string | undefined {
    const [start, end] = this.span(host, group);
    return start < 0 ? undefined : this.slice(start, end);
  }

  override getItem(host: Host, group: PyValue): PyValue {
    const text = this.groupText(host, group);
    return text === undefined ? null : this.pattern.wrap(text);
  }

  groups(host: Host, fallback: PyValue = null): PyValue[] {
    return Array.from({ length: this.groupCount }, (_, index) => this.getItem(host, index + 1) ?? fallback);
  }

  override getAttribute(host: Host, name: string): PyValue | undefined {
    const last = this.marks.at(-1) as number;
    if (name === "re") return this.pattern;
    if (name === "string") return this.pattern.wrap(this.text);
    if (name === "lastindex") return last < 0 ? null : last;
    if (name !== "lastgroup") return undefined;
    return [...this.pattern.expression(host).groupNames].find(([, group]) => group === last)?.[0] ?? null;
  }

  override repr(host: Host): string {
    return `<re.Match object; span=${repr(host, this.span(host, 0))}, match=${repr(host, this.getItem(host, 0))}>`;
  }
}
