import type { Warning } from "@allways/kernel";
import type { Gap } from "../result.ts";
import type { Claim } from "./formula/compile.ts";
import type { Scenes } from "./scenes.ts";

/** Conditions that had no value anywhere, so that nothing is known of their claims. */
export function untestedClaims(claims: readonly Claim[], scenes: Scenes): Gap[] {
  return claims.flatMap(({ title, texts }, claim): Gap[] => {
    const meaningless = texts.find((_, condition) => !scenes.everMeans(claim, condition));
    if (meaningless === undefined || scenes.bindings(claim).length === 0) return [];
    return [{ kind: "bound", message: `${meaningless} could be evaluated in no state, so ${title} was never tested` }];
  });
}

/** Warnings about claims that every run satisfies without being put to the test. */
export function emptyClaims(claims: readonly Claim[], scenes: Scenes): Warning[] {
  return claims.flatMap(({ title, variables, texts, goal, triggers }, claim): Warning[] => {
    const empty = (why: string, hint?: string): Warning => ({
      message: `${why}, so ${title} says nothing`,
      ...(hint && { hint }),
    });
    if (scenes.bindings(claim).length === 0) {
      return [empty(`no run has a process of kind ${variables.map(({ kind }) => kind).join(" and one of kind ")}`)];
    }
    if (goal !== undefined && scenes.holdsAtStart(claim, goal)) {
      if (variables.length > 0) return [empty(`${texts[goal]} already holds when each process starts`)];
      const hint = "no process has been made yet there: to ask something of each one, begin with 'each p in Kind:'";
      return [
        empty(
          `${texts[goal]} already holds at the start`,
          /\b(each|all|forall)\b/.test(texts[goal]) ? hint : undefined,
        ),
      ];
    }
    return triggers
      .filter((trigger) => !scenes.everHolds(claim, trigger))
      .map((trigger) => ({ message: `${texts[trigger]} never holds, so nothing has to follow it in ${title}` }));
  });
}
