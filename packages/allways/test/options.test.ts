import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { joinWords, splitWords } from "../src/declared/shell-words.ts";
import { validSettings } from "../src/options/validate.ts";
import { readInvocation, wordsFor } from "../src/options/words.ts";

const read = async (line, command = "check") => readInvocation(command, splitWords(line));
const refusal = (line, command) => read(line, command).catch(({ diagnostic }) => diagnostic);

describe("words", () => {
  test("give typed settings, and leave the program's arguments untouched", async () => {
    const line = "a.da --mutex 12 b.da --mutex cs --no-por --max-states 1_000 --max-seconds .5 -- 007 1e3 --json -- ''";
    expect(await read(line)).toEqual({
      operands: ["a.da", "b.da"],
      settings: {
        mutex: ["12", "cs"],
        por: false,
        maxStates: 1000,
        maxSeconds: 0.5,
        args: ["007", "1e3", "--json", "--", ""],
      },
    });
  });

  test("may join a value with =, and a value may begin with a dash or a quote", async () => {
    const line = `--search=dfs --invariant '-x < 0' "--invariant='a' == 'b'" --literal true --max-states=1e6 007`;
    expect(await read(line)).toEqual({
      operands: ["true", "007"],
      settings: { search: "dfs", invariant: ["-x < 0", "'a' == 'b'"], literal: true, maxStates: 1e6 },
    });
  });

  test.each([
    ["--mutx cs", "unknown option '--mutx'", "did you mean '--mutex'?"],
    ["--maxStates=3", "unknown option '--maxStates'", "did you mean '--max-states'?"],
    ["-dedlock main", "unknown option '-dedlock'", "did you mean '--deadlock'?"],
    ["-x", "unknown option '-x'"],
    ["--__proto__ x", "unknown option '--__proto__'"],
    ["--constructor", "unknown option '--constructor'"],
    ["--mutex.x cs", "unknown option '--mutex.x'"],
    ["--no-mutex", "unknown option '--no-mutex'"],
    ["--no-literal", "unknown option '--no-literal'"],
    ["--seed 1", "check does not take --seed", "it belongs to simulate and hunt"],
    ["--mutex", "--mutex needs a value: PLACE"],
    ["--mutex cs --mutex", "--mutex needs a value: PLACE"],
    ["--mutex --json", "--mutex needs a value: PLACE"],
    ["--invariant ''", "--invariant needs a value: EXPR"],
    ["--literal=false", "--literal takes no value"],
    ["--channel fif", "--channel takes fifo, reorder, lossy-fifo, lossy or set, not 'fif'", "did you mean 'fifo'?"],
    ["--crashes -1", "--crashes takes a whole number from 0 up, not -1"],
    ["--max-states 1.5", "--max-states takes a whole number from 1 up, not 1.5"],
    ["--max-states 0x10", "--max-states takes a whole number from 1 up, not '0x10'"],
    ["--workers 1000", "--workers takes a whole number up to 256, not 1000"],
    ["--max-seconds 0", "--max-seconds takes a number of seconds above 0, not 0"],
    ["--search bfs --search dfs", "--search is given twice, as 'bfs' and as 'dfs'"],
  ])("%s is refused", async (line, message, hint) => {
    expect(await refusal(line)).toMatchObject(hint ? { message, hint } : { message });
  });

  test("are never altered", () => {
    const word = fc.oneof(fc.constantFrom("true", "false", "1", "007", "'a'", '"b"', "a=b", "a b", "é"), fc.string());
    const value = word.filter((text) => /^[^-]/.test(text) && text.trim() !== "");
    fc.assert(
      fc.property(value, value, (invariant, operand) => {
        expect(readInvocation("check", ["--invariant", invariant, "--json", operand])).toEqual({
          operands: [operand],
          settings: { invariant: [invariant], json: true },
        });
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  test("survive being written as a line and read again", async () => {
    const { settings } = await read(`--no-symmetry --invariant "at(p, 'x')" --crashes 1 -- 'a b' ''`);
    expect((await read(joinWords(wordsFor(settings)))).settings).toEqual(settings);
    fc.assert(
      fc.property(fc.array(fc.string()), (words) => {
        expect(splitWords(joinWords(words))).toEqual(words);
      }),
      { seed: 1 },
    );
  });
});

describe("the API's options", () => {
  test("take one string or several, and ignore undefined", () => {
    expect(validSettings("check", { mutex: "cs", invariant: ["a", "b"], crashes: undefined })).toEqual({
      mutex: ["cs"],
      invariant: ["a", "b"],
    });
  });

  test.each([
    [{ invariants: ["x"] }, "unknown option 'invariants'"],
    [{ json: true }, "unknown option 'json'"],
    [{ runs: 3 }, "check does not take runs"],
    [{ maxStates: "3" }, "maxStates takes a whole number from 1 up, not '3'"],
    [{ maxSeconds: Number.NaN }, "maxSeconds takes a number of seconds above 0, not NaN"],
    [{ mutex: [12] }, "mutex takes PLACE as a string, not 12"],
    [{ invariant: () => true }, "invariant takes EXPR as a string, not a function"],
    [{ literal: "yes" }, "literal takes true or false, not 'yes'"],
    [{ channel: null }, "not null"],
    [{ args: [3] }, "args takes an array of strings"],
    [{ signal: {} }, "signal takes an AbortSignal"],
    [{ onProgress: 1 }, "onProgress takes a function"],
    ["--mutex cs", "must be an object"],
  ])("%o is refused", (options, message) => {
    expect(() => validSettings("check", options)).toThrow(message);
  });
});
