// What only a real process can show: pipes, signals, terminals and the code cache.
import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test, vi } from "vitest";
import { BIN, ENV, ensureBuilt, executable, launch, ROOT, scratch } from "./support/cli.ts";
import { ENDLESS, HANDSHAKE, STUCK } from "./support/samples.ts";

const TALKATIVE = `let fun say n = if n = 0 then () else (print "${"x".repeat(1000)}"; say (n - 1)) in say 400`;
const hasScript = spawnSync("script", ["--version"]).status === 0;

/** Runs a command line with a terminal for its output. */
function onTerminal(line, env = {}, size = "cols 100 rows 30") {
  const options = { env: { ...ENV, TERM: "xterm", ...env } };
  return launch("script", ["-qec", `stty ${size}; exec ${BIN} ${line}`, "/dev/null"], { ...options, stdio: "pipe" });
}

beforeAll(ensureBuilt);

test("big output reaches a slow reader whole", async () => {
  const at = scratch({ "talk.cml": TALKATIVE });
  const { out } = await launch("sh", ["-c", `${BIN} outcomes ${at("talk.cml")} --json | (sleep 1; cat)`]).ended;
  expect(JSON.parse(out).outcomes[0].output).toHaveLength(400);
});

test("a reader that leaves early changes nothing", async () => {
  const at = scratch({ "talk.cml": TALKATIVE });
  const line = `(${BIN} outcomes ${at("talk.cml")} --json; echo "exit $?" >&2) | head -c 1`;
  expect(await launch("sh", ["-c", line]).ended).toMatchObject({ out: "{", err: "exit 0\n" });
});

test("Ctrl-C gives the result so far, also when npm repeats it", async () => {
  const at = scratch({
    "endless.cml": ENDLESS,
    "endless.cml.checks": "allways check first: --max-states 9\nallways expect: incomplete\nallways check second:\n",
  });
  const { child, seen, ended } = launch(process.execPath, [BIN, "test", at(), "--max-seconds", "60"]);
  await vi.waitFor(() => expect(seen.out).toContain("first"), 100_000);
  child.kill("SIGINT");
  child.kill("SIGINT");
  const { code, out } = await ended;
  expect(code).toBe(3);
  expect(out).toMatch(/second.*incomplete.*interrupt/is);
});

test("threads agree with one thread", async () => {
  const run = async (workers) => {
    const words = ["check", "benchmarks/philosophers.cml", "--json", "--no-por", "--max-depth", "6"];
    const { verdict, states } = JSON.parse((await executable([...words, "--workers", workers])).out);
    return { verdict, states };
  };
  expect(await run("2")).toEqual(await run("1"));
});

test("a pipe gets no colour and no progress", async () => {
  const at = scratch({ "endless.cml": ENDLESS });
  const { code, out, err } = await executable(["check", at("endless.cml"), "--max-seconds", "1"]);
  expect([code, err]).toEqual([3, ""]);
  expect(out).not.toContain("\u001b");
});

test.runIf(hasScript).each(["cols 100 rows 30", "cols 0 rows 0"])(
  "a terminal of %s shows progress until Ctrl-C is typed",
  async (size) => {
    const at = scratch({ "endless.cml": ENDLESS });
    const { child, seen, ended } = onTerminal(`check ${at("endless.cml")} --max-seconds 100`, {}, size);
    await vi.waitFor(() => expect(seen.out).toContain("searching: "), 100_000);
    child.stdin.write("\u0003");
    expect(await ended).toMatchObject({ code: 3, out: expect.stringContaining("was interrupted") });
  },
);

test.runIf(hasScript)("a terminal gets colour, unless NO_COLOR is set", async () => {
  const line = `check ${scratch({ "stuck.cml": STUCK })("stuck.cml")}`;
  const redVerdict = "\u001b[1;31mviolated";
  expect((await onTerminal(line).ended).out).toContain(redVerdict);
  expect((await onTerminal(line, { NO_COLOR: "1" }).ended).out).toMatch(/violated: main/);
});

test("a code cache that does not fit is ignored", async () => {
  const at = scratch({ "fine.cml": HANDSHAKE });
  cpSync(join(ROOT, "dist"), at("dist"), { recursive: true });
  expect(readdirSync(at("dist"))).toContain("cml.cache");
  writeFileSync(at("dist/cml.cache"), "made by another version of V8".repeat(10));
  expect(await launch(process.execPath, [at("dist/allways.cjs"), "check", at("fine.cml")]).ended).toMatchObject({
    code: 0,
    err: "",
  });
});

test("npm start reads paths from where the user stands, and prints only the result", async () => {
  const words = ["start", "--silent", "--", "outcomes", "cml/one-rendezvous.cml", "--json", "--", "--help"];
  const { code, out } = await launch("npm", words, { cwd: join(ROOT, "test/conformance") }).ended;
  expect({ code, ...JSON.parse(out) }).toMatchObject({ code: 0, complete: true });
});
