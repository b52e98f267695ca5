/** Decoded text with `\n` line ends. `file` is the path as the user gave it, or an option such as `--invariant`. */
export interface SourceText {
  readonly file: string;
  readonly text: string;
}

/** Lines and columns count from 1. */
export interface Span {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** How many characters of the line to underline. */
  readonly length?: number;
}

/** Turns offsets in one text into spans. */
export class LineMap {
  private readonly starts: number[] = [0];

  constructor(readonly source: SourceText) {
    const { text } = source;
    for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1)) this.starts.push(end + 1);
  }

  span(from: number, to: number = from + 1): Span {
    let low = 0;
    let high = this.starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.starts[middle] <= from) low = middle;
      else high = middle - 1;
    }
    const lineEnd = (this.starts[low + 1] ?? this.source.text.length + 1) - 1;
    const length = Math.max(1, Math.min(to, lineEnd) - from);
    return { file: this.source.file, line: low + 1, column: from - this.starts[low] + 1, length };
  }
}
