// Installs allways as a user would, into an empty project.
import { cpSync, existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { ensureBuilt, launch, ROOT, scratch } from "./support/cli.ts";
import { HANDSHAKE, STUCK } from "./support/samples.ts";

const PROJECT = { "package.json": '{ "private": true, "type": "module" }', "fine.cml": HANDSHAKE, "stuck.cml": STUCK };
const QUIETLY = ["--prefer-offline", "--no-audit", "--no-fund"];
const SLOW = { timeout: 900_000 };

async function succeed(cwd, program, ...words) {
  const { code, out, err } = await launch(program, words, { cwd }).ended;
  expect(code, `${program} ${words.join(" ")}\n${out}${err}`).toBe(0);
  return out;
}

/** What a clone would hold, with the changes that are not yet committed. */
async function copyOfRepository() {
  const at = scratch();
  const listed = await succeed(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of listed.split("\0").filter((name) => name && existsSync(join(ROOT, name)))) {
    cpSync(join(ROOT, file), at(file));
  }
  return at;
}

async function expectWorkingCommand(at) {
  expect(await succeed(at(), "npx", "--no", "allways", "check", "fine.cml")).toMatch(/verified/i);
  expect((await launch("npx", ["--no", "allways", "check", "stuck.cml"], { cwd: at() }).ended).code).toBe(1);
}

beforeAll(ensureBuilt);

test("the packed package has no dependencies, and gives the command, the API and the matchers", SLOW, async () => {
  const at = scratch(PROJECT);
  const [{ filename, unpackedSize }] = JSON.parse(
    await succeed(ROOT, "npm", "pack", "--json", "--pack-destination", at()),
  );
  expect(unpackedSize).toBeLessThan(10_000_000);
  await succeed(at(), "npm", "install", ...QUIETLY, `./${filename}`);
  const { packages } = JSON.parse(readFileSync(at("package-lock.json"), "utf8"));
  expect(Object.keys(packages)).toEqual(["", "node_modules/allways"]);
  await expectWorkingCommand(at);

  cpSync(join(ROOT, "test/fixtures/consumer"), at(), { recursive: true });
  for (const tool of ["vitest", "@types"]) symlinkSync(join(ROOT, "node_modules", tool), at(`node_modules/${tool}`));
  await succeed(at(), join(ROOT, "node_modules/.bin/tsc"));
  const run = await succeed(at(), join(ROOT, "node_modules/.bin/vitest"), "run", "--reporter=json");
  expect(JSON.parse(run)).toMatchObject({ numPassedTests: 3, numFailedTests: 0 });
});

test("it installs from a git URL", SLOW, async () => {
  const repository = await copyOfRepository();
  const git = (...words) => succeed(repository(), "git", "-c", "user.name=test", "-c", "user.email=", ...words);
  await git("init");
  await git("add", "--all");
  await git("commit", "--no-gpg-sign", "--no-verify", "--message", "All");
  const at = scratch(PROJECT);
  await succeed(at(), "npm", "install", ...QUIETLY, `git+file://${repository()}`);
  await expectWorkingCommand(at);
  expect(existsSync(at("node_modules/allways/dist/index.d.ts"))).toBe(true);
});

test("the README's npm start installs and builds in a fresh clone", SLOW, async () => {
  const clone = await copyOfRepository();
  const [command] = /^npm start .*/m.exec(readFileSync(clone("README.md"), "utf8"));
  expect(await succeed(clone(), "sh", "-c", command)).toMatch(/^verified: /m);
});
