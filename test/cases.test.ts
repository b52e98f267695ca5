// Each program under test/cases says in its comments how to run it and what is right (model-labelled):
//   run: COMMAND OPTIONS [-- ARGS]   the file goes after COMMAND, unless {} marks its place
//   right: VERDICT [| VERDICT]       verified, violated, refused or incomplete
//   says: TEXT, never says: TEXT     about all that it prints
//   why: TEXT
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { allways, ROOT } from "./support/cli.ts";

const CASES = join(ROOT, "test/cases");
const BY_EXIT_CODE = ["verified", "violated", "refused", "incomplete"];
const LINE = /^(?:#|\/\/|\(\*) (run|right|says|never says): (.*?)(?: \*\))?$/;

function runsOf(file) {
  const runs = [];
  for (const line of readFileSync(file, "latin1").split(/\r?\n/)) {
    const [, key, value] = LINE.exec(line) ?? [];
    if (key === "run") runs.push({ file, run: value, says: [], "never says": [] });
    else if (key === "right") runs.at(-1).right = value.split(" | ");
    else if (key) runs.at(-1)[key].push(value);
  }
  return runs;
}

function commandLine({ file, run }) {
  const [command, ...words] = [...run.matchAll(/"([^"]*)"|'([^']*)'|(\S+)/g)].map(
    (word) => word[1] ?? word[2] ?? word[3],
  );
  const placed = words.includes("{}") ? words : ["{}", ...words];
  return [command, ...placed.map((word) => (word === "{}" ? basename(file) : word))];
}

describe.each(readdirSync(CASES))("%s", (topic) => {
  const folder = join(CASES, topic);
  const files = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isFile());
  for (const run of files.flatMap(({ name }) => runsOf(join(folder, name)))) {
    test(`${basename(run.file)}: ${run.run}`, async () => {
      process.chdir(folder);
      const { code, out, err } = await allways(...commandLine(run));
      const printed = out + err;
      expect(printed).not.toMatch(/internal error/);
      if (!run.says.some((text) => text.includes("usage"))) expect(printed).not.toContain("error[usage]");
      expect(run.right, printed).toContain(BY_EXIT_CODE[code]);
      for (const text of run.says) expect(printed).toContain(text);
      for (const text of run["never says"]) expect(printed).not.toContain(text);
    });
  }
});
