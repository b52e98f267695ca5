// Times `allways check` beside its peers on the pairs of twins.json, and prints a Markdown table.
// Usage: npm run bench -- [--only NAME] [--runs N] [--ablate]
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { PEERS } from "./peers.js";

const here = (file) => fileURLToPath(new URL(file, import.meta.url));
const readJson = (file) => JSON.parse(readFileSync(here(file), "utf8"));
const executable = here(`../${readJson("../package.json").bin.allways}`);

const { values: options } = parseArgs({
  options: { only: { type: "string" }, runs: { type: "string", default: "3" }, ablate: { type: "boolean" } },
});
const UNREDUCED = ["--no-por", "--no-symmetry", "--no-forget", "--no-hunt", "--workers", "1"];
const ABLATIONS = [
  ["--no-symmetry", "--workers", "1"],
  ["--no-por", "--workers", "1"],
  ["--no-por", "--no-symmetry"],
];

function fail(message) {
  console.error(message);
  process.exit(1);
}

function measure({ command, states }, folder) {
  const report = join(folder, "time.txt");
  const started = performance.now();
  const run = spawnSync("time", ["-f", "%M", "-o", report, ...command], { cwd: folder, encoding: "utf8" });
  const seconds = (performance.now() - started) / 1000;
  const count = run.status === 0 ? states(run.stdout) : undefined;
  if (count === undefined) fail(`${command.join(" ")} did not verify:\n${run.stdout}${run.stderr}`);
  return { seconds, states: count, megabytes: Number(readFileSync(report, "utf8")) / 1024 };
}

function contestants(pair, folder) {
  const peers = Object.entries(PEERS)
    .filter(([, peer]) => peer.model(pair) !== undefined)
    .map(([name, peer]) => ({ name, command: peer.build(here(peer.model(pair)), pair, folder), states: peer.states }));
  const ours = [[], ...(options.ablate ? [...ABLATIONS, UNREDUCED] : [])].map((flags) => ({
    name: ["allways", ...flags].join(" "),
    command: [process.execPath, executable, "check", here(pair.program), "--json", ...flags, ...pair.check],
    states: (output) => JSON.parse(output).states,
  }));
  return [...peers, ...ours];
}

/** The contestants take turns, so that a slow spell of the machine hits them all. */
function medians(all, folder, runs) {
  const rounds = Array.from({ length: runs }, () => all.map((contestant) => measure(contestant, folder)));
  return all.map((_, at) => rounds.map((round) => round[at]).sort((a, b) => a.seconds - b.seconds)[runs >> 1]);
}

function printRows(title, all, results) {
  for (const [at, { seconds, megabytes, states }] of results.entries()) {
    const ratio = (seconds / results[0].seconds).toFixed(2);
    const cells = [at === 0 ? title : "", all[at].name, seconds.toFixed(2), ratio, megabytes.toFixed(0)];
    console.log(`| ${cells.join(" | ")} | ${states.toLocaleString("en")} |`);
  }
}

const missing = ["spin", "rumur", "gcc", "time"].filter((tool) => spawnSync(tool, ["--version"]).error !== undefined);
if (missing.length > 0) fail(`The benchmarks need these Debian packages: ${missing.join(", ")}`);
const pairs = readJson("twins.json").filter(({ name }) => name === (options.only ?? name));
if (pairs.length === 0 && options.only !== "start-up") fail(`twins.json has no pair named ${options.only}`);

const folder = mkdtempSync(join(tmpdir(), "allways-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
console.log("| Pair | Checker | Seconds | Of the first row | MB | States |\n|---|---|--:|--:|--:|--:|");
for (const pair of pairs) {
  const all = contestants(pair, folder);
  printRows(pair.name, all, medians(all, folder, Number(options.runs)));
}
if ((options.only ?? "start-up") === "start-up") {
  const tiny = [process.execPath, executable, "check", here("lamport.da"), "--json", "--", "1", "1"];
  const all = [
    { name: "node -e 0", command: [process.execPath, "-e", "0"], states: () => 0 },
    { name: "allways, lamport.da -- 1 1", command: tiny, states: (output) => JSON.parse(output).states },
  ];
  printRows("start-up", all, medians(all, folder, 21));
}
