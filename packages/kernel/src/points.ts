import type { Point } from "./language.ts";
import type { Position } from "./machine.ts";

/** Gathers the `Program.points` of one file. Each method returns the index of its point. */
export class PointList {
  readonly points: Point[] = [];
  private readonly ofLine = new Map<number, number>();
  private readonly ofPlace = new Map<string, number>();

  add(kind: Point["kind"], { file, line, column }: Position, name?: string, unreached?: string): number {
    return this.points.push({ kind, at: { file, line, column }, name, unreached }) - 1;
  }

  /** The statements that start on one line share a point. */
  line(at: Position): number {
    const point = this.ofLine.get(at.line) ?? this.add("line", at);
    this.ofLine.set(at.line, point);
    return point;
  }

  /** All the code that belongs to a place that a property names shares a point, which warns if no run gets there. */
  place(text: string, at: Position): number {
    const point = this.ofPlace.get(text) ?? this.add("label", at, text, `no run reaches the place '${text}'`);
    this.ofPlace.set(text, point);
    return point;
  }

  lines(): ReadonlySet<number> {
    return new Set(this.ofLine.keys());
  }
}
