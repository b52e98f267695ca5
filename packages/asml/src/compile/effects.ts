import { type Expression, type MethodSyntax, within } from "../syntax/ast.ts";

/** Bits for what evaluating an expression may do, also in the methods that it calls. */
export const Effect = { loops: 1, asserts: 2, chooses: 4 } as const;

function ownEffect({ kind }: Expression): number {
  if (kind === "choice" || kind === "choose") return Effect.chooses;
  return kind === "while" ? Effect.loops : kind === "assert" ? Effect.asserts : 0;
}

/** A call is taken to reach every method of that name. */
export class Effects {
  private readonly ofMethod = new Map<string, number>();
  private readonly known = new Map<Expression, number>();

  constructor(methods: readonly MethodSyntax[]) {
    const callers = new Map<string, Set<string>>();
    const found: [method: string, effect: number][] = [];
    for (const { name, body } of methods) {
      for (const part of within(body)) {
        if (part.kind === "call")
          callers.set(part.name.text, (callers.get(part.name.text) ?? new Set()).add(name.text));
        else if (ownEffect(part) !== 0) found.push([name.text, ownEffect(part)]);
      }
    }
    for (const [method, effect] of found) {
      const before = this.ofMethod.get(method) ?? 0;
      if (before & effect) continue;
      this.ofMethod.set(method, before | effect);
      for (const caller of callers.get(method) ?? []) found.push([caller, effect]);
    }
  }

  of(expression: Expression): number {
    let effects = this.known.get(expression);
    if (effects === undefined) {
      effects = expression.kind === "call" ? (this.ofMethod.get(expression.name.text) ?? 0) : ownEffect(expression);
      for (const part of expression.parts) effects |= this.of(part);
      this.known.set(expression, effects);
    }
    return effects;
  }
}
