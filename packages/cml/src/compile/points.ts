import type { Point, Position } from "@allways/kernel";

/** The lines and branches of a program. The copies of a functor's body share theirs. */
export class Points {
  readonly all: Point[] = [];
  private readonly numbers = new Map<string, number>();

  line({ file, line }: Position): number {
    return this.numberOf(`${line} ${file}`, { kind: "line", at: { file, line } });
  }

  branch(kind: "branch" | "handler", name: string, at: Position): number {
    return this.numberOf(`${at.line}:${at.column}:${name} ${at.file}`, { kind, name, at });
  }

  /** A point that stands for a thread being spawned with the function at `at`. */
  spawnOf(name: string, at: Position, unreached: string): number {
    return this.numberOf(`spawn ${name}`, { kind: "label", name, at, unreached });
  }

  hasLine(file: string, line: number): boolean {
    return this.numbers.has(`${line} ${file}`);
  }

  warnIfUnreached(at: Position, unreached: string): void {
    const number = this.line(at);
    this.all[number] = { ...this.all[number], unreached };
  }

  private numberOf(key: string, point: Point): number {
    if (!this.numbers.has(key)) this.numbers.set(key, this.all.push(point) - 1);
    return this.numbers.get(key) as number;
  }
}
