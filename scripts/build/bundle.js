import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { assetModule } from "../loaders.js";
import { ROOT } from "./root.js";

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

const COMMON = { absWorkingDir: ROOT, bundle: true, platform: "node", target: "node20", logLevel: "warning" };
const PRODUCT = {
  ...COMMON,
  plugins: [assets],
  minifySyntax: true,
  legalComments: "none",
  mainFields: ["module", "main"],
};

/** One function, as `entries/load-core.ts` expects: only a script can be given a code cache. */
function bundleCore(folder) {
  return build({
    ...PRODUCT,
    entryPoints: [`${SOURCES}/entries/core.ts`],
    outfile: join(folder, "core.js"),
    format: "cjs",
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "bundleUrl" },
    banner: { js: "(function (module, require, bundleUrl) {'use strict';" },
    footer: { js: "})" },
    metafile: true,
  });
}

/** CommonJS, because Node starts it sooner. */
function bundleEntries(folder) {
  const entryPoints = ["allways", "worker", "warm-up"].map((name) => `${SOURCES}/entries/${name}.ts`);
  return build({ ...COMMON, entryPoints, outdir: folder, format: "cjs", outExtension: { ".js": ".cjs" } });
}

function bundleApi(folder) {
  return build({
    ...PRODUCT,
    entryPoints: [`${SOURCES}/index.ts`, `${SOURCES}/vitest.ts`],
    outdir: folder,
    format: "esm",
    splitting: true,
    external: ["vitest"],
  });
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
  const [{ metafile }] = await Promise.all([bundleCore(folder), bundleEntries(folder), bundleApi(folder)]);
  writeFileSync(join(folder, "NOTICES.txt"), licenceNotices(metafile));
}
