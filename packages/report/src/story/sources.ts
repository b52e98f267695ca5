import type { Located, Source } from "@allways/kernel";

/** The program's files by line. */
export class SourceLines {
  private readonly split = new Map<string, readonly string[]>();

  constructor(private readonly sources: readonly Source[]) {}

  /** Empty if the file is unknown. */
  of(file: string): readonly string[] {
    let lines = this.split.get(file);
    if (lines === undefined) {
      lines = this.sources.find((source) => source.file === file)?.text.split("\n") ?? [];
      this.split.set(file, lines);
    }
    return lines;
  }

  /** The line without its indentation, or "" if it is unknown. */
  at({ file, line }: Located): string {
    if (file === undefined || line === undefined) return "";
    return (this.of(file)[line - 1] ?? "").trim().replaceAll("\t", " ");
  }
}
