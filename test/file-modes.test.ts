// `--literal` keeps every fact about a file in the shared cell. The default keeps as few as it can, and must agree.
import { outcomes } from "@allways/api";
import fc from "fast-check";
import { expect, test } from "vitest";
import { scratch } from "./support/cli.ts";

const operation = fc
  .tuple(
    fc.constantFrom(
      "put(FILE, 'w', MARK)",
      "put(FILE, 'a', MARK)",
      "put(FILE, 'x', MARK)",
      "open(FILE).read()",
      "open(FILE).read()",
      "os.path.exists(FILE)",
      "os.remove(FILE)",
      "os.replace(FILE, 'new')",
      "sorted(glob.glob('n*'))",
    ),
    fc.constantFrom("'old'", "'new'"),
  )
  .map(([text, file]) => text.replace("FILE", file));
const operations = (maxLength) => fc.array(operation, { maxLength });

function block(texts, mark) {
  const attempt = (text) => `        try: seen.append(${text.replace("MARK", `'${mark}'`)})
        except OSError as error: seen.append(error.errno)\n`;
  return texts.map(attempt).join("");
}

const program = fc.tuple(operations(2), operations(1), operations(1), operations(2), operations(1), operations(1)).map(
  ([alone, created, started, first, second, last]) => `import glob, os
def put(name, mode, text):
    with open(name, mode) as file:
        file.write(text)
class Worker(process):
    def setup(isFirst): pass
    def run():
      seen = []
      if isFirst:
        pass
${block(first, "1")}      else:
        pass
${block(second, "2")}      send((isFirst, repr(seen)), to=parent())
def main():
        seen = []
${block(alone, "a")}        workers = [new(Worker, (True,)), new(Worker, (False,))]
${block(created, "c")}        start(workers)
${block(started, "s")}        await(len(setof(who, received((who, _)))) == 2)
${block(last, "l")}        print(seen, sorted(setof((who, text), received((who, text)))))
`,
);

test("random programs that use files have the same outcomes with and without --literal", async () => {
  const numRuns = Number(process.env.RUNS ?? 12);
  let racy = 0;
  for (const text of fc.sample(program, { seed: Number(process.env.SEED ?? 1), numRuns })) {
    const path = scratch({ "main.da": text, old: "0" });
    const outputs = async (literal) => {
      const result = await outcomes(path("main.da"), { workers: 1, channel: "fifo", files: path(), literal });
      if (result.gaps.some(({ message }) => message.includes("after it was renamed"))) return undefined;
      expect(result.gaps, text).toEqual([]);
      return result.outcomes.map(({ end, output }) => `${end} ${output}`).sort();
    };
    const expected = await outputs(true);
    if (expected) expect(await outputs(false), text).toEqual(expected);
    if (expected?.length > 1) racy++;
  }
  expect(racy).toBeGreaterThan(0);
}, 300_000);
