import { nearestLine, parseQualifiedPlace, refusePlace, requirePlaceName, type Span } from "@allways/syntax";
import type { Code } from "./code.ts";
import type { Unit } from "./unit.ts";

const namesOf = ({ name, owner }: Code): string[] => (owner ? [name, `${owner.name}.${name}`] : [name]);

/** `--draws PLACE=N`. */
export class DrawLimits {
  private readonly limits: { covers(code: Code, at: Span): boolean; readonly count: number }[] = [];

  resolve({ request, modules, codes }: Unit): void {
    const files = modules.map(({ source }) => source.file);
    for (const { place: text, count } of request.model.draws ?? []) {
      const written = { option: "--draws", text };
      const { file = files[0], place } = parseQualifiedPlace(written, files);
      if (place.kind === "range") refusePlace(written, "draws are narrowed at a line or in a function, not in a range");
      if (place.kind === "line") {
        const spans = codes.flatMap(({ name, instructions }) =>
          name === "<module>" ? [] : instructions.map(({ at }) => at),
        );
        const lines = spans.filter((at) => at.file === file).map(({ line }) => line);
        if (!lines.includes(place.line))
          refusePlace(written, `no function has code on line ${place.line}`, nearestLine(place.line, lines));
        this.limits.push({ covers: (_code, at) => at.file === file && at.line === place.line, count });
      } else {
        requirePlaceName(
          written,
          place.name,
          "function",
          new Set(codes.flatMap(namesOf).filter((name) => name[0] !== "<")),
        );
        this.limits.push({ covers: (code) => namesOf(code).includes(place.name), count });
      }
    }
  }

  /** The limit of the innermost call that has one. */
  within(frames: readonly { readonly code: Code; readonly pc: number }[]): number | undefined {
    if (this.limits.length === 0) return undefined;
    for (const { code, pc } of frames.toReversed()) {
      const limit = this.limits.findLast(({ covers }) => covers(code, code.instructions[pc].at));
      if (limit) return limit.count;
    }
    return undefined;
  }
}
