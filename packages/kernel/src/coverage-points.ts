import type { Point } from "./language.ts";
import type { Position } from "./machine.ts";

/** Gathers `Program.points`. Each method that adds one returns its index. */
export class PointList {
  readonly all: Point[] = [];
  private readonly numbers = new Map<string, number>();

  /** The statements that start on one line share a point. */
  line({ file, line }: Position): number {
    return this.numberOf(`${line} ${file}`, { kind: "line", at: { file, line } });
  }

  /** Code that is compiled twice, such as the body of a functor, shares its points. */
  branch(kind: "branch" | "handler" | "method", name: string, { file, line, column }: Position): number {
    return this.numberOf(`${line}:${column}:${name} ${file}`, { kind, name, at: { file, line, column } });
  }

  /** The point for a condition's being true. The next one is for false. */
  condition(at: Position): number {
    const point = this.branch("branch", "true", at);
    this.branch("branch", "false", at);
    return point;
  }

  /** All the code that belongs to something that a property names shares a point, which warns if no run gets there. */
  named(name: string, { file, line, column }: Position, unreached = `no run reaches the place '${name}'`): number {
    return this.numberOf(`named ${name}`, { kind: "label", name, at: { file, line, column }, unreached });
  }

  warnIfUnreached(at: Position, unreached: string): void {
    const number = this.line(at);
    this.all[number] = { ...this.all[number], unreached };
  }

  /** Those on which a statement starts. */
  lines(file: string): Set<number> {
    return new Set(this.all.flatMap(({ kind, at }) => (kind === "line" && at.file === file ? [at.line] : [])));
  }

  private numberOf(key: string, point: Point): number {
    if (!this.numbers.has(key)) this.numbers.set(key, this.all.push(point) - 1);
    return this.numbers.get(key) as number;
  }
}
