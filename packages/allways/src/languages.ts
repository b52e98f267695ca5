import type { LoadProgram } from "@allways/kernel";
import { listed } from "@allways/report";
import { refuse } from "@allways/syntax";
import type { Settings } from "./options/types.ts";

export interface Language {
  readonly name: string;
  readonly extensions: readonly string[];
  /** Other files that its programs may import. */
  readonly moduleExtensions?: readonly string[];
  /** The options that it heeds, of those that not every language does. */
  readonly ownOptions?: readonly (keyof Settings)[];
  /** Those that `--deepen` can raise in its programs. */
  readonly budgets?: readonly (keyof Settings)[];
  /** A front end is loaded on first use, so that no check pays for the others. */
  frontEnd(): Promise<LoadProgram>;
}

export const LANGUAGES: readonly Language[] = [
  {
    name: "DistAlgo",
    extensions: [".da", ".dap"],
    moduleExtensions: [".py"],
    ownOptions: [
      "channel",
      "handling",
      "selectiveReceive",
      "maxLosses",
      "crashes",
      "restarts",
      "durable",
      "partitions",
      "byzantine",
      "forge",
      "linearizable",
      "operations",
      "duplicates",
      "start",
      "observe",
      "messageBufferSize",
      "draws",
      "files",
      "cwd",
      "path",
      "stub",
      "properties",
    ],
    budgets: ["maxTimeouts", "maxLosses", "maxQueue", "maxDraws"],
    frontEnd: async () => (await import("@allways/distalgo")).loadDistAlgo,
  },
  {
    name: "Concurrent ML",
    extensions: [".cml", ".sml", ".sig", ".fun", ".cm", ".mlb"],
    ownOptions: ["entry", "idle", "intBits", "files", "path"],
    budgets: ["maxTimeouts", "maxQueue", "maxDraws"],
    frontEnd: async () => (await import("@allways/cml")).loadCml,
  },
  { name: "AsmL-S", extensions: [".asml"], frontEnd: async () => (await import("@allways/asml")).loadAsml },
  { name: "POLYGOTH", extensions: [".pgoth"], frontEnd: async () => (await import("@allways/polygoth")).loadPolygoth },
];

/** In lower case, since some systems write names in capitals. */
export function extensionOf(file: string): string {
  return /(?<=[^/\\])\.[^./\\]*$/.exec(file)?.[0].toLowerCase() ?? "";
}

export function languageOf(file: string): Language | undefined {
  return LANGUAGES.find(({ extensions }) => extensions.includes(extensionOf(file)));
}

export function requireLanguage(file: string): Language {
  const language = languageOf(file);
  if (language) return language;
  const extensions = LANGUAGES.flatMap(({ extensions }) => extensions);
  refuse("usage", `can't tell the language of ${file}`, undefined, `its name must end in ${listed(extensions, "or")}`);
}

/** Whether some language reads such a file, as a program or as a module. */
export function isSourceFile(file: string): boolean {
  const extension = extensionOf(file);
  return LANGUAGES.some(({ extensions, moduleExtensions = [] }) =>
    [...extensions, ...moduleExtensions].includes(extension),
  );
}
