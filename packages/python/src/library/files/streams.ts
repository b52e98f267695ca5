// What files and `io.StringIO` have in common.
import type { Host } from "../../host.ts";
import { raise } from "../../model/errors.ts";
import { unwrap } from "../../model/instance.ts";
import { PyIterator, type PyValue } from "../../model/object.ts";
import { typeName } from "../../model/types.ts";
import { PyBytes } from "../../values/bytes.ts";
import { settle } from "../../values/draw.ts";
import { characters, checkSize } from "../../values/sequences.ts";
import { Pickle, TIME_STAND_IN, TimedText } from "../../values/stand-ins.ts";
import { Unknown } from "../../values/unknown.ts";
import type { Data } from "./file-system.ts";

const PICKLE_MARK = /\x80<pickle (\d+)>\./g;
const markOf = (position: number): string => `\x80<pickle ${position}>.`;

/** `data` with `added` written over it from `position` on. */
export function overwritten(host: Host, data: Data, position: number, added: Data): Data {
  const [old, vague, pickles] = data;
  const text =
    added[2].length === 0
      ? added[0]
      : added[0].replace(PICKLE_MARK, (_, index) => markOf(Number(index) + pickles.length));
  if (position < old.length && (vague !== false || pickles.length > 0))
    host.unsupported("overwriting part of a file that holds clock readings, unknown values or pickles");
  checkSize(host, position + text.length);
  host.work((old.length + text.length) >> 6);
  return [
    old.slice(0, position).padEnd(position, "\0") + text + old.slice(position + text.length),
    vague instanceof Unknown ? vague : added[1] || vague,
    [...pickles, ...added[2]],
  ];
}

export abstract class Stream extends PyIterator {
  isClosed = false;
  abstract readonly isBinary: boolean;
  /** As `open` takes it: `null` translates every line end, and "" only knows them all. */
  abstract readonly newline: string | null;

  /** What is next to be read, decoded. With `needsAll`, or if nothing is buffered, it looks at the source again. */
  protected abstract ahead(host: Host, needsAll: boolean): Data;
  protected abstract skip(host: Host, count: number): void;
  /** Whether any read can see what is written. It raises if nothing may be written. */
  abstract keepsWrites(host: Host): boolean;
  protected abstract put(host: Host, data: Data): void;
  abstract tell(host: Host): number;
  /** `undefined` is the end. */
  abstract seek(host: Host, position: number | undefined): void;
  abstract truncate(host: Host, size: number): void;
  flush(_host: Host): void {}

  checkOpen(): void {
    if (this.isClosed) raise("ValueError", "I/O operation on closed file.");
  }

  /** The value that the program gets for a piece of the data. */
  protected toValue(host: Host, text: string, [, vague, pickles]: Data): PyValue {
    if (vague instanceof Unknown) return vague.derived;
    const pickle = pickles.find((_, position) => text === markOf(position));
    if (pickle !== undefined) return pickle;
    const isTimed = vague && text.includes(TIME_STAND_IN);
    if (isTimed && !this.isBinary) return new TimedText(text);
    if (isTimed || (pickles.length > 0 && text !== ""))
      host.approximates("the program looked at bytes in a file that are not the ones that Python writes", false);
    return this.isBinary ? new PyBytes(text) : text;
  }

  private lineLength(text: string): number {
    const ending = this.isBinary ? "\n" : this.newline;
    const found = ending ? { index: text.indexOf(ending), 0: ending } : /\r\n?|\n/.exec(text);
    return found && found.index >= 0 ? found.index + found[0].length : Infinity;
  }

  /** Up to `size` characters, or all if that is negative. */
  read(host: Host, size: number, endsAtLine: boolean): PyValue {
    this.checkOpen();
    const wanted = (text: string): number =>
      Math.min(endsAtLine ? this.lineLength(text) : Infinity, size < 0 ? Infinity : size);
    let data = this.ahead(host, false);
    if (wanted(data[0]) > data[0].length) data = this.ahead(host, true);
    const [all, vague] = data;
    if (vague instanceof Unknown && (endsAtLine || size >= 0)) vague.steer();
    if (vague === true && size >= 0) new TimedText(all).settle(host);
    const translates = !this.isBinary && this.newline === null;
    let length = Math.min(all.length, endsAtLine ? this.lineLength(all) : Infinity);
    if (size >= 0) {
      let end = 0;
      for (let count = 0; count < size && end < length; count++)
        end += (all.codePointAt(end) as number) > 0xffff || (translates && all.startsWith("\r\n", end)) ? 2 : 1;
      length = end;
    }
    host.work(1 + (length >> 4));
    this.skip(host, length);
    const text = all.slice(0, length);
    return this.toValue(host, translates ? text.replace(/\r\n?/g, "\n") : text, data);
  }

  next(host: Host): PyValue | undefined {
    const line = this.read(host, -1, true);
    return line === "" || (line instanceof PyBytes && line.data === "") ? undefined : line;
  }

  /** What `pickle.load` reads. */
  readPickle(host: Host): PyValue {
    this.checkOpen();
    const [text, , pickles] = this.ahead(host, true);
    if (text === "") raise("EOFError", "Ran out of input");
    const position = pickles.findIndex((_, index) => text.startsWith(markOf(index)));
    if (position < 0) host.unsupported("loading a pickle that the program did not write itself");
    this.skip(host, markOf(position).length);
    return pickles[position];
  }

  /** Gives the length of what was written, if that is known. */
  write(host: Host, given: PyValue): number | undefined {
    this.checkOpen();
    const isKept = this.keepsWrites(host);
    const data = this.dataOf(host, unwrap(given));
    const ending = this.isBinary ? "" : this.newline;
    if (isKept) this.put(host, ending ? [data[0].replaceAll("\n", ending), data[1], data[2]] : data);
    return data[1] === false && data[2].length === 0 ? characters(data[0]).length : undefined;
  }

  private dataOf(host: Host, value: PyValue): Data {
    if (value instanceof Unknown) return ["?", value.derived, []];
    if (value instanceof Pickle && this.isBinary) return [markOf(0), false, [value]];
    if (value instanceof TimedText && !this.isBinary) return [value.text, true, []];
    const plain = settle(host, value);
    if (plain instanceof PyBytes && this.isBinary) return [plain.data, false, []];
    if (typeof plain === "string" && !this.isBinary) return [plain, false, []];
    return raise("TypeError", `write() argument must be ${this.isBinary ? "bytes" : "str"}, not ${typeName(value)}`);
  }

  override getAttribute(_host: Host, name: string): PyValue | undefined {
    return name === "closed" ? this.isClosed : undefined;
  }
}
