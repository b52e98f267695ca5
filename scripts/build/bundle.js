import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { build } from "esbuild";
import { assetModule } from "../loaders.js";
import { ROOT } from "./root.js";
import { asScript } from "./scripts.js";

const SOURCES = "packages/allways/src";

const assets = {
  name: "assets",
  setup({ onLoad }) {
    onLoad({ filter: /./, namespace: "file" }, ({ path, suffix }) => {
      const contents = assetModule(path + suffix);
      return contents === undefined ? undefined : { contents, resolveDir: dirname(path) };
    });
  },
};

/** As it loads, ohm compiles a pattern for every Unicode category, which is slow. This puts each off until it is used. */
const lateUnicode = {
  name: "late-unicode",
  setup({ onLoad }) {
    const late = "const toRegExp = (val) => ({ test: (text) => $1.test(text) });";
    onLoad({ filter: /ohm-js.src.unicode\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace(/^const toRegExp = val => (.*);$/m, late),
    }));
  },
};

const COMMON = { absWorkingDir: ROOT, bundle: true, platform: "node", target: "node20", logLevel: "warning" };

/** The API and the executable share modules. Each language and each large library is one, loaded when needed. */
function bundleModules(folder) {
  return build({
    ...COMMON,
    entryPoints: ["index", "vitest", "entries/core"].map((name) => `${SOURCES}/${name}.ts`),
    entryNames: "[name]",
    outdir: folder,
    format: "esm",
    splitting: true,
    external: ["vitest"],
    mainFields: ["module", "main"],
    plugins: [assets, lateUnicode],
    minifySyntax: true,
    legalComments: "none",
    metafile: true,
  });
}

/** CommonJS, because Node starts it sooner. */
function bundleEntries(folder) {
  const entryPoints = ["allways", "worker", "warm-up"].map((name) => `${SOURCES}/entries/${name}.ts`);
  return build({ ...COMMON, entryPoints, outdir: folder, format: "cjs", outExtension: { ".js": ".cjs" } });
}

function licenceNotices({ inputs }) {
  const packages = Object.keys(inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  const notices = [...new Set(packages)].sort().map((path) => {
    const folder = join(ROOT, path);
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version}\n\n${file ? readFileSync(join(folder, file), "utf8").trim() : license}\n`;
  });
  return ["The bundles in this folder hold code from these packages.\n", ...notices].join(`\n${"-".repeat(80)}\n`);
}

export async function bundle(folder) {
  const [{ metafile }] = await Promise.all([bundleModules(folder), bundleEntries(folder)]);
  mkdirSync(join(folder, "scripts"));
  for (const name of Object.keys(metafile.outputs).map((path) => basename(path))) {
    writeFileSync(join(folder, "scripts", name), asScript(readFileSync(join(folder, name), "utf8"), name));
  }
  writeFileSync(join(folder, "NOTICES.txt"), licenceNotices(metafile));
}
