import { check, outcomes } from "@allways/api";

export const sml = (text) => ({ file: "test.sml", text });
export const mini = (text) => ({ file: "test.cml", text });

/** A program that runs `body` as its main thread, after some declarations. */
export const concurrent = (declarations, body) =>
  sml(`open CML\n${declarations}\nfun main () = (${body}; ())\nval _ = RunCML.doit (main, NONE)`);

export const verdictOf = async (program, options = {}) => (await check(program, { workers: 1, ...options })).verdict;

/** Each way to end, as in "done: first line|second line". */
export async function endsOf(program, options = {}) {
  const result = await outcomes(program, options);
  const ends = result.outcomes.map(({ end, output }) => `${end}: ${output.join("|")}`).sort();
  return result.complete ? ends : ["incomplete", ...ends];
}

/** The error with which a check is refused. */
export const refusalOf = (program, options = {}) =>
  check(program, options).then(
    ({ verdict }) => ({ verdict }),
    ({ code, message, line, column, hint }) => ({ code, message, line, column, hint }),
  );
