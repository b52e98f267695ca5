import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { assetModule } from "../loaders.js";
import { ROOT } from "./root.js";

const SOURCES = "packages/allways/src";
const FRONT_ENDS = ["distalgo", "cml", "asml", "polygoth"].map((name) => `@allways/${name}`);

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

/** The modules that the package exports. */
function bundleLibrary(outdir) {
  const entryPoints = { index: `${SOURCES}/entries/index.ts`, vitest: `${SOURCES}/vitest.ts` };
  return build({ ...COMMON, entryPoints, outdir, format: "esm", external: ["vitest"] });
}

/** The checker, and the ways into it. They are CommonJS, because Node 20 gives a code cache only to a script. */
function bundleExecutable(outdir) {
  return build({
    ...COMMON,
    entryPoints: ["core", "api", "allways", "worker", "lsp-job", "warm-up"].map(
      (name) => `${SOURCES}/entries/${name}.ts`,
    ),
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

/** A script that `allways explore` puts in its HTML file. It is compressed, to keep the package small. */
async function bundleForBrowser(entry, outfile, external = []) {
  const result = await build({
    ...COMMON,
    entryPoints: [`${SOURCES}/explorer/${entry}/main.ts`],
    outfile,
    external,
    platform: "browser",
    target: "es2023",
    mainFields: ["browser", "module", "main"],
    loader: { ".css": "text" },
    minify: true,
    write: false,
  });
  writeFileSync(`${outfile}.gz`, gzipSync(result.outputFiles[0].contents));
  return result;
}

/** The explorer offers them as examples. */
function specsAsJson() {
  const folder = join(ROOT, "specs");
  const paths = readdirSync(folder, { recursive: true }).filter((path) => path.includes("."));
  const read = (path) => ({ file: path.replaceAll(sep, "/"), text: readFileSync(join(folder, path), "utf8") });
  return JSON.stringify(paths.sort().map(read));
}

function licenceNotices(builds) {
  const packages = builds
    .flatMap(({ metafile }) => Object.keys(metafile.inputs))
    .flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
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
  const builds = [
    await bundleExecutable(folder),
    await bundleForBrowser("worker", join(folder, "explorer-worker.js")),
    // The page knows the languages' names, but only its worker loads them.
    await bundleForBrowser("browser", join(folder, "explorer-page.js"), FRONT_ENDS),
  ];
  writeFileSync(join(folder, "explorer-specs.json.gz"), gzipSync(specsAsJson()));
  writeFileSync(join(folder, "NOTICES.txt"), licenceNotices(builds));
}
