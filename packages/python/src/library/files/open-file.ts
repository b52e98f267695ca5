import { Name } from "@allways/kernel";
import { decode, encode } from "../../builtins/bytes.ts";
import type { Host } from "../../host.ts";
import { raise } from "../../model/errors.ts";
import type { PyValue } from "../../model/object.ts";
import { type PyClass, TYPES } from "../../model/types.ts";
import type { Copier } from "../../operations/copying.ts";
import { quote } from "../../text/repr.ts";
import { PyBytes } from "../../values/bytes.ts";
import { type Content, type Data, Entry, NO_DATA } from "./file-system.ts";
import { pathValue } from "./path-object.ts";
import { overwritten, Stream } from "./streams.ts";

/** Python flushes by itself at some point after this many bytes. */
const BUFFER_SIZE = 8192;

/** The position of a handle that appends to a file which has not been looked at, and may be large. */
export const AT_END = -1;

/**
 * When the buffer is flushed, other than by a call. `exit`: a `with` statement holds the handle. `collection`: when
 * the last reference goes, which the model does not follow.
 */
export type Flushing = "write" | "line" | "exit" | "collection";

/** A handle. Like Python's, it buffers: other handles see its writes once it is flushed or closed. */
export class OpenFile extends Stream {
  /** Of the byte after `buffered`, or of the first one of `pending`. */
  position = 0;
  /** Decoded, and not yet handed out. */
  buffered: Data = NO_DATA;
  /** Written, and not yet flushed. */
  pending: Data = NO_DATA;
  /** The file counts this handle as unflushed. */
  isCounted = false;
  /** Copies of it in other processes share its position, so each writes after what the others have written. */
  isInherited = false;
  /** What the file held when it was opened, if it can change and is read. */
  opened: Content | null = null;

  constructor(
    public name: string,
    public mode: string,
    public encoding: string,
    public newline: string | null,
    public flushing: Flushing,
  ) {
    super();
  }

  get isBinary(): boolean {
    return this.mode.includes("b");
  }

  get type(): PyClass {
    return this.isBinary ? TYPES.BufferedIOBase : TYPES.TextIOWrapper;
  }

  get isReadable(): boolean {
    return /[r+]/.test(this.mode);
  }

  get isWritable(): boolean {
    return /[wax+]/.test(this.mode);
  }

  /** The text may begin with a byte order mark, which is skipped. */
  private get hasMark(): boolean {
    return !this.isWritable && /^utf[-_]?8[-_]sig$/i.test(this.encoding);
  }

  private isReplaced([, generation]: Content): boolean {
    return this.opened !== null && this.opened[1] !== generation;
  }

  private data(host: Host): Data {
    this.flush(host);
    const content = new Entry(host, this.name).read();
    if (this.position === AT_END) this.position = content[0][0].length;
    return this.isReplaced(content) ? (this.opened as Content)[0] : content[0];
  }

  protected ahead(host: Host, needsAll: boolean): Data {
    if (!this.isReadable) raise("UnsupportedOperation", "not readable");
    if (this.isInherited && host.self !== Name.root)
      host.approximates("a handle that processes inherit was read as if each had its own position", false);
    if (!needsAll && this.buffered[0] !== "") return this.buffered;
    const [bytes, vague, pickles] = this.data(host);
    const rest = bytes.slice(this.position);
    host.changes?.(this);
    this.position += rest.length;
    const marked = this.hasMark && this.position === rest.length ? rest.replace(/^\xef\xbb\xbf/, "") : rest;
    const text = this.isBinary ? rest : decode(host, new PyBytes(marked), this.hasMark ? "utf-8" : this.encoding);
    this.buffered = [this.buffered[0] + text, vague, pickles];
    return this.buffered;
  }

  protected skip(host: Host, count: number): void {
    const [text, vague, pickles] = this.buffered;
    host.changes?.(this);
    this.buffered = count < text.length ? [text.slice(count), vague, pickles] : NO_DATA;
  }

  private encoded(host: Host, text: string): string {
    return this.isBinary ? text : encode(host, text, this.encoding).data;
  }

  keepsWrites(host: Host): boolean {
    if (!this.isWritable) raise("UnsupportedOperation", "not writable");
    const { store, contentFact } = new Entry(host, this.name);
    return store.keeps(contentFact);
  }

  private update(host: Host, change: (data: Data) => Data, isCounted: boolean): void {
    const { store, contentFact } = new Entry(host, this.name);
    const counted = Number(isCounted) - Number(this.isCounted);
    store.write<Content>(contentFact, (present) => {
      const content = present();
      const [data, generation, unflushed, renamed] = content;
      if (!this.isReplaced(content)) return [change(data), generation, Math.max(0, unflushed + counted), renamed];
      // What goes to a file that has lost its name is lost, unless the same handle reads it.
      if (!this.isReadable && (this.opened as Content)[1] > renamed) return content;
      return host.limit(`${quote(this.name)} is written after it was renamed or removed.`);
    });
    host.changes?.(this);
    this.isCounted = isCounted;
  }

  protected put(host: Host, [text, vague, pickles]: Data): void {
    host.changes?.(this);
    // A text file goes on from the end of what it has read ahead, and a binary one from where the program stands.
    if (this.isBinary) this.position -= this.buffered[0].length;
    this.buffered = NO_DATA;
    this.pending = overwritten(host, this.pending, this.pending[0].length, [this.encoded(host, text), vague, pickles]);
    const { flushing } = this;
    if (flushing === "write" || (flushing === "line" && /[\r\n]/.test(text))) this.flush(host);
    else if (!this.isCounted && this.pending[0] !== "" && (flushing !== "exit" || this.pending[0].length > BUFFER_SIZE))
      this.update(host, (data) => data, true);
  }

  override flush(host: Host): void {
    const { pending } = this;
    if (pending[0] === "") return;
    const written = (data: Data): Data => {
      const start = this.mode.includes("a") || (this.isInherited && !this.isReadable) ? data[0].length : this.position;
      const result = overwritten(host, data, start, pending);
      this.position = start < data[0].length ? start + pending[0].length : result[0].length;
      return result;
    };
    this.update(host, written, false);
    this.pending = NO_DATA;
  }

  tell(host: Host): number {
    // Only a file that counts as read keeps track of its length.
    if (this.isWritable && this.data(host)[1] !== false)
      host.approximates("the program measured a file that holds clock readings or unknown values", false);
    return this.position - this.encoded(host, this.buffered[0]).length;
  }

  seek(host: Host, position = this.data(host)[0].length): void {
    if (this.isInherited && !this.isReadable && this.keepsWrites(host))
      host.unsupported("moving in a file that is open for writing in a module variable");
    this.flush(host);
    host.changes?.(this);
    [this.position, this.buffered] = [position, NO_DATA];
  }

  truncate(host: Host, size: number): void {
    if (!this.keepsWrites(host)) return;
    this.flush(host);
    const cut = ([bytes, vague, pickles]: Data): Data =>
      size === 0 ? NO_DATA : overwritten(host, [bytes.slice(0, size), vague, pickles], size, NO_DATA);
    this.update(host, cut, false);
  }

  override getAttribute(host: Host, name: string): PyValue | undefined {
    if (name === "name") return pathValue(this.name);
    return name === "mode" ? this.mode : super.getAttribute(host, name);
  }

  override repr(): string {
    return `<_io.${this.type.name} name=${quote(this.name)} mode=${quote(this.mode)}>`;
  }

  /** A process gets the handles that its creator holds in module variables, as after a fork. */
  override copy(copier: Copier): PyValue {
    this.isInherited = true;
    const { name, mode, encoding, newline, flushing, serial: _, ...state } = this;
    return copier.remember(this, Object.assign(new OpenFile(name, mode, encoding, newline, flushing), state));
  }
}
