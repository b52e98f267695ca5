import type { Warning } from "@allways/kernel";
import type { Gap } from "../../result.ts";
import type { Claim } from "./formula/compile.ts";
import { settledBy } from "./formula/formula.ts";
import type { StateLabelling } from "./state-labelling.ts";

/** Conditions that had no value anywhere, so that nothing is known of their claims. */
export function untestedClaims(claims: readonly Claim[], stateLabels: StateLabelling): Gap[] {
  return claims.flatMap(({ title, texts }, claim): Gap[] => {
    const meaningless = texts.find((_, condition) => !stateLabels.everMeans(claim, condition));
    if (meaningless === undefined || stateLabels.bindings(claim).length === 0) return [];
    return [{ kind: "bound", message: `${meaningless} could be evaluated in no state, so ${title} was never tested` }];
  });
}

/** Warnings about claims that every run satisfies without being put to the test. */
export function vacuousClaims(claims: readonly Claim[], stateLabels: StateLabelling): Warning[] {
  return claims.flatMap(({ title, variables, formula, texts, goal, triggers }, claim): Warning[] => {
    const empty = (why: string, hint?: string): Warning => ({
      message: `${why}, so ${title} says nothing`,
      ...(hint && { hint }),
    });
    if (stateLabels.bindings(claim).length === 0) {
      return [empty(`no run has a process of kind ${variables.map(({ kind }) => kind).join(" and one of kind ")}`)];
    }
    if (stateLabels.firstLetters(claim).every((letter) => letter !== undefined && settledBy(formula, letter))) {
      const when = variables.length > 0 ? "when each process starts" : "at the start";
      if (goal === undefined) {
        const hint = "a formula is read from the first state: put 'always' in front to ask it of every state";
        return [{ message: `${title} is settled ${when}, so it says nothing of what follows`, hint }];
      }
      const hint = "no process has been made yet there: to ask something of each one, begin with 'each p in Kind:'";
      const isOfNone = variables.length === 0 && /\b(each|all|forall)\b/.test(texts[goal]);
      return [empty(`${texts[goal]} already holds ${when}`, isOfNone ? hint : undefined)];
    }
    return triggers
      .filter((trigger) => !stateLabels.everHolds(claim, trigger))
      .map((trigger) => ({ message: `${texts[trigger]} never holds, so nothing has to follow it in ${title}` }));
  });
}
