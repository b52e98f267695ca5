import type { Host } from "../../host.ts";
import type { PyValue } from "../../model/object.ts";
import { type PyClass, TYPES } from "../../model/types.ts";
import type { Copier } from "../../operations/copying.ts";
import { type Data, NO_DATA } from "./file-system.ts";
import { overwritten, Stream } from "./streams.ts";

/** `io.StringIO` or `io.BytesIO`. */
export class MemoryStream extends Stream {
  data: Data = NO_DATA;
  position = 0;

  constructor(
    public isBinary: boolean,
    public newline: string | null,
  ) {
    super();
  }

  get type(): PyClass {
    return this.isBinary ? TYPES.BytesIO : TYPES.StringIO;
  }

  value(host: Host): PyValue {
    this.checkOpen();
    return this.toValue(host, this.data[0], this.data);
  }

  protected ahead(): Data {
    return [this.data[0].slice(this.position), this.data[1], this.data[2]];
  }

  protected skip(host: Host, count: number): void {
    this.seek(host, this.position + count);
  }

  keepsWrites(): boolean {
    return true;
  }

  protected put(host: Host, [given, vague, pickles]: Data): void {
    const text = this.newline === null && !this.isBinary ? given.replace(/\r\n?/g, "\n") : given;
    const isAtEnd = this.position === this.data[0].length;
    host.changes?.(this);
    this.data = overwritten(host, this.data, this.position, [text, vague, pickles]);
    this.position = isAtEnd ? this.data[0].length : this.position + text.length;
  }

  tell(): number {
    return this.position;
  }

  seek(host: Host, position = this.data[0].length): void {
    host.changes?.(this);
    this.position = position;
  }

  truncate(host: Host, size: number): void {
    host.changes?.(this);
    this.data = size === 0 ? NO_DATA : [this.data[0].slice(0, size), this.data[1], this.data[2]];
  }

  override copy(copier: Copier): PyValue {
    const { data, position, isClosed } = this;
    const copy = Object.assign(new MemoryStream(this.isBinary, this.newline), { data, position, isClosed });
    return copier.remember(this, copy);
  }
}
