import { readFileSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { allways, allwaysJson, scratch } from "../../../test/support/cli.ts";
import { DiskFolder, grantFolder } from "../src/program/granted-folder.ts";
import { readModule } from "../src/program/sources.ts";

const FAILS = "def main():\n    assert False\n";
const text = (bytes) => new TextDecoder().decode(bytes);

test("the granted folder shows its files, and nothing outside it", () => {
  const at = scratch({ "in/b.txt": "bee", "in/a/c.txt": "", "secret.txt": "s" });
  symlinkSync("b.txt", at("in/near"));
  symlinkSync("../secret.txt", at("in/far"));
  symlinkSync("../absent", at("in/dangling"));
  symlinkSync("..", at("in/up"));
  const folder = new DiskFolder(grantFolder(at("in")));
  expect(folder.list(".")).toEqual(["a", "b.txt", "dangling", "far", "near", "up"]);
  expect(["a", "near", "a/none", "b.txt/x", "\0"].map((path) => folder.stat(path))).toEqual([
    { kind: "folder" },
    { kind: "file", size: 3 },
    ...Array(3).fill({ kind: "missing" }),
  ]);
  expect(text(folder.read("a/../near"))).toBe("bee");
  expect(folder.pathOf(at("main.da"))).toBe("../main.da");
  for (const path of [
    "..",
    "../secret.txt",
    "../absent",
    at("secret.txt"),
    "far",
    "dangling",
    "up/secret.txt",
    "up/x",
  ]) {
    expect(folder.stat(path).kind, path).toBe("refused");
    expect(() => folder.read(path)).toThrow("--files");
    expect(() => folder.list(path)).toThrow("--files");
  }
});

test("a thread's copy of a grant sees what any other has read, though the disk has changed", () => {
  const at = scratch({ "a.txt": "old" });
  const grant = grantFolder(at());
  const [first, second] = [grant, structuredClone(grant)].map((copy) => new DiskFolder(copy));
  expect([text(second.read("a.txt")), second.stat("b.txt").kind]).toEqual(["old", "missing"]);
  for (const name of ["a.txt", "b.txt"]) writeFileSync(at(name), "new");
  expect([text(first.read("./a.txt")), first.stat("b.txt").kind]).toEqual(["old", "missing"]);
});

test("no import follows a link out of the program's folder, or to what is no source", async () => {
  const at = scratch({ "app/a.sml": "", "app/key": "secret", "app/main.sml": 'use "out.sml";', "lib/b.sml": "secret" });
  symlinkSync("a.sml", at("app/near.sml"));
  symlinkSync("key", at("app/key.sml"));
  symlinkSync("../lib/b.sml", at("app/out.sml"));
  symlinkSync("../lib", at("app/lib"));
  const read = (path, searched) => readModule(at("app/main.sml"), path, searched);
  expect(read("near.sml").text).toBe("");
  expect(() => read("lib/b.sml")).toThrow("a link leads out");
  expect(() => read("key.sml")).toThrow("a link to no source file");
  expect(read("lib/b.sml", [at("lib")]).text).toBe("secret");
  for (const words of [
    ["check", at("app/main.sml")],
    ["check", at("app/key.sml")],
    ["test", at("app")],
  ]) {
    const { code, out, err } = await allways(...words);
    expect([code, (out + err).includes("secret"), err.includes("link")]).toEqual([2, false, true]);
  }
});

test("a saved trace moves with its folders, and grants none outside its own", async () => {
  const at = scratch({ "one/a.da": FAILS, "one/data/x": "", "elsewhere/x": "" });
  await allways("check", at("one/a.da"), "--files", at("one/data"), "--trace", at("one/t.json"));
  expect(JSON.parse(readFileSync(at("one/t.json"), "utf8")).options).toEqual({ files: "data" });
  renameSync(at("one"), at("two"));
  expect((await allwaysJson("replay", at("two/t.json"))).verdict).toBe("violated");
  await allways("check", at("two/a.da"), "--files", at("elsewhere"), "--trace", at("two/t.json"));
  expect((await allwaysJson("replay", at("two/t.json"))).error.message).toContain("lies outside");
  expect((await allwaysJson("replay", at("two/t.json"), "--files", at("elsewhere"))).verdict).toBe("violated");
});

test("a declared check's folders lead from its own, and stay near it", async () => {
  const program = (folder) => `# allways check c: --files ${folder}\ndef main():\n    pass\n`;
  const at = scratch({ "p/near.da": program("data"), "p/data/x": "", "p/far.da": program("..") });
  const { checks } = await allwaysJson("test", at("p/near.da"));
  expect(checks[0].result.assumptions).toContain(`files are read from ${at("p/data")}`);
  expect((await allwaysJson("test", at("p/far.da"))).error).toMatchObject({ line: 1, code: "usage" });
});

test.each([
  ["a.da", "--deadlock stuck", "--deadlock stuck means nothing in DistAlgo"],
  ["a.da", "--int-bits 32", "--int-bits means nothing in DistAlgo"],
  ["a.asml", "--files .", "--files means nothing in AsmL-S"],
  ["a.da", "--files package.json", "--files takes a folder"],
  ["a.da", "--stub m=package.json", "--stub takes a DistAlgo module"],
  ["a.da", "--channel set --max-losses 0", "conflicts with --channel set"],
  ["a.da", "--cwd docs", "--cwd needs --files"],
  ["a.da", "--files docs --cwd specs", "does not lie under"],
  ["a.da", "--stub m --stub m", "--stub names m twice"],
  ["a.da", "--draws 12=0", "--draws takes PLACE=N"],
  ["a.da", "--stub =x", "--stub takes MODULE or MODULE=FILE"],
])("%s %s is refused", async (file, words, message) => {
  const { error } = await allwaysJson("check", scratch({ [file]: FAILS })(file), ...words.split(" "));
  expect(error.message).toContain(message);
});
