/** Replacing `text` by `without` in `file` removes the condition. `tests` picks the part of the modes test to run. */
export const condition = (name, tests, file, text, without) => ({
  name,
  tests,
  file: `packages/${file}`,
  text,
  without,
});
