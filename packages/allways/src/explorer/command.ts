// `allways explore`: writes one HTML file that holds the program and the checker.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { gunzipSync } from "node:zlib";
import { check } from "@allways/engine";
import type { GrantedFolder, Source } from "@allways/kernel";
import { plain } from "@allways/report";
import { diagnosticText } from "@allways/report/diagnostic";
import { pageHtml } from "@allways/report/formats";
import type { Terminal } from "../cli/terminal.ts";
import { joinWords } from "../declared/shell-words.ts";
import { diagnosticOf } from "../error.ts";
import { ensureWritable, writeWhole } from "../files/disk.ts";
import { checkOwnOptions } from "../options/engine-options.ts";
import { settingsIn } from "../options/table.ts";
import type { Settings } from "../options/types.ts";
import { usageError } from "../options/validate.ts";
import { type Invocation, wordsFor } from "../options/words.ts";
import { DiskFolder } from "../program/granted-folder.ts";
import { readProgram } from "../program/sources.ts";
import { recipeFor, searchPathOf, taskFor, textsOf } from "../program/task.ts";
import type { ExplorerData, ExplorerProgram, FolderCopy } from "./data.ts";

const MOST_COPIED_BYTES = 4_000_000;
const MOST_COPIED_ENTRIES = 2000;
/** A short search shows which modules the program imports, also as it runs. */
const TRIAL_SEARCH = { maxStates: 200, maxSeconds: 2, workers: 1 };

function built(name: string): string {
  return gunzipSync(readFileSync(new URL(`${name}.gz`, import.meta.url))).toString();
}

/** What is hidden, or comes after the limits, is left out, and a run that asks for it is refused. */
function copyOf(folder: GrantedFolder, sources: readonly Source[]): FolderCopy {
  const entries: FolderCopy["entries"][number][] = [];
  const paths = [""];
  let room = MOST_COPIED_BYTES;
  for (const path of paths) {
    const status = folder.stat(path);
    const size = status.kind === "file" ? status.size : 0;
    if (basename(path).startsWith(".") || size > room || entries.length > MOST_COPIED_ENTRIES) {
      entries.push([path, { kind: "refused", reason: `'${path}' is hidden or too big, so it is not in this page` }]);
    } else if (status.kind === "file") {
      room -= size;
      entries.push([path, { ...status, bytes: Buffer.from(folder.read(path)).toString("base64") }]);
    } else if (status.kind === "folder") {
      const names = [...folder.list(path)];
      for (const name of names) paths.push(path === "" ? name : `${path}/${name}`);
      entries.push([path, { ...status, names }]);
    } else entries.push([path, status]);
  }
  return {
    root: folder.root,
    workingFolder: folder.workingFolder,
    entries,
    sourcePaths: sources.map(({ file }) => [file, folder.pathOf(file)]),
  };
}

/** A fault in the program is only told, as it can be mended in the page. */
async function programOf(files: readonly string[], settings: Settings, { err }: Terminal): Promise<ExplorerProgram> {
  const sources = readProgram(files);
  checkOwnOptions([sources[0].file], settings);
  const recipe = recipeFor(sources, settings);
  try {
    await check({ ...(await taskFor(recipe)), search: TRIAL_SEARCH });
  } catch (error) {
    const diagnostic = diagnosticOf(error, textsOf(recipe));
    if (diagnostic === undefined) throw error;
    err.write(diagnosticText(diagnostic, [], err.style));
  }
  const editable = { ...settingsIn(settings, "Properties", "The model", "The search"), args: settings.args };
  return {
    sources,
    searchPath: searchPathOf(recipe),
    stubs: recipe.stubs,
    propertyModule: recipe.propertyModule,
    modules: [...recipe.modules].flatMap(([path, source]) => (source ? [[path, source] as const] : [])),
    folder: recipe.grant && copyOf(new DiskFolder(recipe.grant), textsOf(recipe)),
    options: joinWords(wordsFor(editable)),
    fixed: settingsIn(settings, "Files and modules"),
  };
}

export async function writeExplorer({ operands, settings }: Invocation, terminal: Terminal): Promise<number> {
  const { page = "explorer.html", ...rest } = settings;
  if (!/\.html?$/i.test(page)) usageError(`--page takes a name that ends in .html, not ${page}`);
  if (operands.length === 0 && Object.keys(rest).length > 0) usageError("these options need a program to apply to");
  ensureWritable(page);
  const data: ExplorerData = {
    program: operands.length > 0 ? await programOf(operands, rest, terminal) : undefined,
    examples: JSON.parse(built("explorer-specs.json")),
    workerScript: built("explorer-worker.js"),
  };
  const script = built("explorer-page.js");
  writeWhole(page, pageHtml({ title: "allways explorer", json: JSON.stringify(data), script, workers: true }));
  const copied = data.program?.folder ? ` It holds a copy of the files in ${rest.files}.` : "";
  terminal.err.write(`${plain(`Wrote ${page}. Open it in a browser.${copied}`)}\n`);
  return 0;
}
