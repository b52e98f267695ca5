import type { Point } from "./language.ts";
import type { Position } from "./machine.ts";

/** Gathers the `Program.points` of one file. Each method returns the index of its point. */
export class PointList {
  readonly points: Point[] = [];
  private readonly ofLine = new Map<number, number>();

  add(kind: Point["kind"], { file, line, column }: Position, name?: string, unreached?: string): number {
    return this.points.push({ kind, at: { file, line, column }, name, unreached }) - 1;
  }

  /** The statements that start on one line share a point. */
  line(at: Position): number {
    const point = this.ofLine.get(at.line) ?? this.add("line", at);
    this.ofLine.set(at.line, point);
    return point;
  }

  lines(): ReadonlySet<number> {
    return new Set(this.ofLine.keys());
  }
}
