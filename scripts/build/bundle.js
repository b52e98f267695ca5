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

const COMMON = {
  absWorkingDir: ROOT,
  bundle: true,
  platform: "node",
  target: "node20",
  logLevel: "warning",
  mainFields: ["module", "main"],
  plugins: [assets],
  minifySyntax: true,
  legalComments: "none",
  metafile: true,
};

/** The API. Each language and each large library is a module of its own, loaded when needed. */
function bundleLibrary(outdir) {
  const entryPoints = ["index", "vitest"].map((name) => `${SOURCES}/${name}.ts`);
  return build({ ...COMMON, entryPoints, outdir, format: "esm", splitting: true, external: ["vitest"] });
}

/** The executable and its threads. They are CommonJS, because Node 20 gives a code cache only to a script. */
function bundleExecutable(outdir) {
  return build({
    ...COMMON,
    entryPoints: ["core", "allways", "worker", "lsp-job", "warm-up"].map((name) => `${SOURCES}/entries/${name}.ts`),
    outdir,
    format: "cjs",
    outExtension: { ".js": ".cjs" },
    minifyWhitespace: true,
    lineLimit: 200,
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "bundleUrl" },
    banner: { js: '"use strict"; const bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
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
  await bundleLibrary(folder);
  const { metafile } = await bundleExecutable(folder);
  writeFileSync(join(folder, "NOTICES.txt"), licenceNotices(metafile));
}
