import { programsIn } from "../../../../test/support/programs.ts";

export const { verdict, ends, refusal } = programsIn("test.da");

export const lines = (...parts) => `${parts.join("\n")}\n`;

/** A program in which `count` processes of the class `P`, with these members, know each other as `peers`. */
export function peers(count, members, { top = "", fields = "pass" } = {}) {
  return lines(
    top || "config(channel='fifo')",
    "class P(process):",
    `    def setup(peers): ${fields}`,
    ...members.map((line) => `    ${line}`),
    "def main():",
    `    ps = new(P, num=${count})`,
    "    for p in ps: setup(p, (ps - {p},))",
    "    start(ps)",
  );
}

/** The verdict, with the kind of the violation if there is one. */
export async function finding(text, options = {}) {
  const result = await verdict(text, options);
  return result.violation ? `violated ${result.violation.kind}` : result.verdict;
}
