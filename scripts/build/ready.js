// Brings a clone to the point where dist/ matches the sources. It needs no package until it has installed them.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./root.js";

export const DIST = join(ROOT, "dist");
const STAMP = ".stamp";

function readJson(path) {
  return existsSync(join(ROOT, path)) ? JSON.parse(readFileSync(join(ROOT, path), "utf8")) : undefined;
}

function isInstalled() {
  const { packages } = readJson("package-lock.json");
  const own = Object.entries(packages).filter(([path]) => !path.includes("node_modules"));
  const names = own.flatMap(([, { dependencies, devDependencies }]) =>
    Object.keys({ ...dependencies, ...devDependencies }),
  );
  return names.every((name) => {
    const { link, version } = packages[`node_modules/${name}`];
    const installed = readJson(`node_modules/${name}/package.json`);
    return link ? installed !== undefined : installed?.version === version;
  });
}

/** Only to someone who is waiting at a terminal. */
function announce(text) {
  if (process.stderr.isTTY) console.error(text);
}

function install() {
  announce("Installing what allways is built with…");
  const command = "npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error";
  const { status, stdout, stderr } = spawnSync(command, { cwd: ROOT, shell: true, encoding: "utf8" });
  if (status !== 0) throw new Error(`'${command}' failed:\n${stdout}${stderr}`);
}

function filesUnder(path) {
  if (!existsSync(join(ROOT, path))) return [];
  const entries = readdirSync(join(ROOT, path), { withFileTypes: true });
  return entries.flatMap((entry) => (entry.isDirectory() ? filesUnder : String)(`${path}/${entry.name}`));
}

/** A code cache fits only the Node that made it, so its version counts too. */
function sourceStamp() {
  const folders = ["scripts", "specs", ...readdirSync(join(ROOT, "packages")).map((name) => `packages/${name}/src`)];
  const files = ["package.json", "package-lock.json", "tsconfig.json", ...folders.flatMap(filesUnder).sort()];
  const hash = createHash("sha256").update(process.version);
  for (const file of files) hash.update(file).update(readFileSync(join(ROOT, file)));
  return hash.digest("hex");
}

function isBuilt(stamp) {
  return existsSync(join(DIST, STAMP)) && readFileSync(join(DIST, STAMP), "utf8") === stamp;
}

/** Builds aside and then swaps, so that a failed or concurrent build never leaves half of one. */
async function rebuild(stamp) {
  announce("Building allways…");
  const [{ bundle }, { makeCodeCache }] = await Promise.all([import("./bundle.js"), import("./code-cache.js")]);
  const draft = `${DIST}-${process.pid}`;
  try {
    mkdirSync(draft);
    await bundle(draft);
    makeCodeCache(draft);
    writeFileSync(join(draft, STAMP), stamp);
    if (isBuilt(stamp)) return;
    rmSync(DIST, { recursive: true, force: true });
    renameSync(draft, DIST);
  } catch (error) {
    // Another build of the same sources may have swapped first.
    if (!isBuilt(stamp)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/** Ends the process if it can't. Types are needed only in a package, and take the longest. */
export async function getReady({ types }) {
  try {
    if (!isInstalled()) install();
    const stamp = sourceStamp();
    if (!isBuilt(stamp)) await rebuild(stamp);
    if (types && !existsSync(join(DIST, "index.d.ts"))) (await import("./declarations.js")).writeDeclarations(DIST);
  } catch (error) {
    console.error(`allways could not be built: ${error.message}`);
    process.exit(2);
  }
}
