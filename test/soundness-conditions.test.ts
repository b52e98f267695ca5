// scripts/weaken.js takes too long for every change. This keeps its list true to the source.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CONDITIONS } from "../scripts/soundness-conditions/index.js";
import { ROOT } from "./support/cli.ts";

const ANALYSES = "packages/distalgo/src/analysis";
/** These order the analyses, serve them, or only warn. They leave nothing out of a search. */
const WITHOUT_CONDITIONS = ["link.ts", "operands.ts", "warnings.ts"];
const REDUCTIONS = "packages/engine/src/reductions";

test.each(CONDITIONS)("the source has the condition $name, once", ({ file, text, without }) => {
  expect(readFileSync(join(ROOT, file), "utf8").split(text)).toHaveLength(2);
  expect(without).not.toBe(text);
});

test("each analysis of DistAlgo has a condition", () => {
  const analyses = readdirSync(join(ROOT, ANALYSES)).filter((name) => !WITHOUT_CONDITIONS.includes(name));
  expect(analyses.filter((name) => !CONDITIONS.some(({ file }) => file === `${ANALYSES}/${name}`))).toEqual([]);
});

test("each reduction of the engine has a condition", () => {
  const folders = readdirSync(join(ROOT, REDUCTIONS), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  const hasOne = ({ name: folder }) =>
    CONDITIONS.some(({ name, file }) => file.startsWith(`${REDUCTIONS}/${folder}/`) || name.startsWith(`${folder}:`));
  expect(folders.filter((folder) => !hasOne(folder)).map(({ name }) => name)).toEqual([]);
});
