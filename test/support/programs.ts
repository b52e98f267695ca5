import { check, outcomes } from "@allways/api";
import { expect } from "vitest";

/** Shorthands for tests that check many small programs of one language. */
export function programsIn(file) {
  const verdict = (text, options = {}) => check({ file, text }, { workers: 1, maxStates: 100_000, ...options });
  return {
    verdict,

    /** Each way to end, as its output and then its end unless that is `done`. */
    async ends(text, options = {}) {
      const result = await outcomes({ file, text }, { workers: 1, maxStates: 100_000, ...options });
      expect(result.gaps).toEqual([]);
      return result.outcomes.map(({ end, output }) => [...output, ...(end === "done" ? [] : [end])].join(" ")).sort();
    },

    /** The diagnostic, as `line:column message (hint)`. */
    refusal: (text, options = {}) =>
      verdict(text, options).then(
        (result) => `accepted: ${result.verdict}`,
        (error) => {
          if (error.code === undefined) throw error;
          const message = error.message.replace(`${error.file}:${error.line}:${error.column}: `, "");
          return `${error.line}:${error.column} ${message}${error.hint ? ` (${error.hint})` : ""}`;
        },
      ),
  };
}
