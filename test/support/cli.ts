import { spawn, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { runCommandLine } from "../../packages/allways/src/cli/main.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BIN = join(ROOT, "dist/allways.cjs");

/** A user's environment: without what npm, vitest or a CI service set for us. */
export const ENV = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_(registry|cache))|VITEST|INIT_CWD|(FORCE|NO)_COLOR)/.test(name),
  ),
);

/** `npm test` has built already; a test file that is run on its own has not. */
export function ensureBuilt() {
  const { status, stderr } = spawnSync(process.execPath, [join(ROOT, "scripts/build.js")], { encoding: "utf8" });
  if (status !== 0) throw new Error(stderr);
}

/** A folder with these files, for the length of the current test. Gives the path of a name in it. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "allways-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return (name = "") => join(folder, name);
}

/** Starts a command line in this process. `seen` fills as it runs. */
export function start(words, signal = new AbortController().signal) {
  const seen = { out: "", err: "" };
  const stream = (name) => ({
    style: {},
    write(text) {
      seen[name] += text;
    },
  });
  const ended = runCommandLine(words, { out: stream("out"), err: stream("err"), signal });
  return { seen, ended: ended.then((code) => ({ code, ...seen })) };
}

export function allways(...words) {
  return start(words).ended;
}

export async function allwaysJson(command, ...words) {
  const { code, out, err } = await allways(command, "--json", ...words);
  return { code, err, ...JSON.parse(out) };
}

/** Starts a program, which ends with the current test at the latest, and collects its output and its exit code. */
export function launch(program, words, options = {}) {
  const child = spawn(program, words, { cwd: ROOT, env: ENV, stdio: ["ignore", "pipe", "pipe"], ...options });
  onTestFinished(() => void child.kill("SIGKILL"));
  const seen = { out: "", err: "" };
  for (const [name, stream] of [
    ["out", child.stdout],
    ["err", child.stderr],
  ]) {
    stream.setEncoding("utf8").on("data", (text) => {
      seen[name] += text;
    });
  }
  const ended = new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (code) => resolve({ code, ...seen }));
  });
  return { child, seen, ended };
}

/** Runs the built executable. */
export function executable(words, options) {
  return launch(process.execPath, [BIN, ...words], options).ended;
}
