// The workspaces are not published, so the public types are rolled up from their declarations into one file.
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join, posix } from "node:path";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { ROOT } from "./root.js";

function emit(folder) {
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  const flags = ["--noEmit", "false", "--noCheck", "--declaration", "--emitDeclarationOnly", "--stripInternal"];
  const run = spawnSync(process.execPath, [tsc, ...flags, "--rootDir", "packages", "--outDir", folder], { cwd: ROOT });
  if (run.status !== 0) throw new Error(`tsc failed:\n${run.stdout}${run.stderr}`);
}

/** For each name under which a workspace can be imported, its declarations in `folder`. */
function declaredEntries(folder, workspace) {
  const { name, exports } = JSON.parse(readFileSync(join(ROOT, "packages", workspace, "package.json"), "utf8"));
  return Object.entries(typeof exports === "string" ? { ".": exports } : exports).map(([entry, source]) => [
    posix.join(name, entry),
    [join(folder, workspace, `${source.slice(0, -".ts".length)}.d.ts`)],
  ]);
}

function rollUp(folder, entry, output) {
  const compilerOptions = {
    target: "es2023",
    module: "preserve",
    moduleResolution: "bundler",
    types: [],
    skipLibCheck: true,
    paths: Object.fromEntries(readdirSync(folder).flatMap((name) => declaredEntries(folder, name))),
  };
  const config = ExtractorConfig.prepare({
    configObject: {
      projectFolder: folder,
      mainEntryPointFilePath: entry,
      compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
      dtsRollup: { enabled: true, untrimmedFilePath: output },
      newlineKind: "lf",
    },
    packageJsonFullPath: join(ROOT, "package.json"),
  });
  const messages = [];
  const messageCallback = (message) => {
    message.handled = true;
    if (message.logLevel === "error") messages.push(message.text);
  };
  if (!Extractor.invoke(config, { localBuild: true, messageCallback }).succeeded) throw new Error(messages.join("\n"));
}

export function writeDeclarations(dist) {
  // Within the project, so that the declarations find the libraries that they mention.
  const folder = mkdtempSync(`${dist}-types-`);
  try {
    emit(folder);
    // It imports only from the index.
    copyFileSync(join(folder, "allways/src/vitest.d.ts"), join(dist, "vitest.d.ts"));
    rollUp(folder, join(folder, "allways/src/index.d.ts"), join(dist, "index.d.ts"));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
