import { readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { ensureBuilt, executable, ROOT } from "./support/cli.ts";

beforeAll(ensureBuilt);

test.each(readdirSync(join(ROOT, "specs")))(
  "every file of specs/%s is checked, and every check passes",
  { timeout: 900_000 },
  async (folder) => {
    const { code, out } = await executable(["test", `specs/${folder}`, "--json", "--max-seconds", "600"]);
    const { checks = [], error } = JSON.parse(out);
    expect(error).toBeUndefined();
    const failures = checks.filter(({ passed }) => !passed);
    const summary = ({ command, expected, result, error }) => [command, expected, result?.verdict ?? error.message];
    expect(failures.map(summary)).toEqual([]);
    expect(code).toBe(0);

    const used = checks.flatMap(({ command }) => command.split(" "));
    const programs = readdirSync(join(ROOT, "specs", folder)).filter((name) => !/\.(checks|py|md)$/.test(name));
    expect(programs.filter((name) => !used.includes(`specs/${folder}/${name}`))).toEqual([]);
  },
);
