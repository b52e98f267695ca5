// The workspaces are not published, so the public types are gathered from their declarations into files that stand alone.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { ROOT } from "./root.js";

const DECLARATION = /^(export )?(?:declare )?(?:abstract )?(?:interface|type|class|function|const|module) ("?\w+"?)/m;
const LINK = /^(import|export) (?:type )?(?:\{([^}]*)\}|\*) from "([^"]+)";/;

function emit(folder) {
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  const flags = ["--noEmit", "false", "--noCheck", "--declaration", "--emitDeclarationOnly", "--stripInternal"];
  const run = spawnSync(process.execPath, [tsc, ...flags, "--rootDir", ".", "--outDir", folder], { cwd: ROOT });
  if (run.status !== 0) throw new Error(`tsc failed:\n${run.stdout}${run.stderr}`);
}

/** The compiler begins each statement, or the comment before it, in the first column, and indents all else. */
function statementsOf(file) {
  return readFileSync(file, "utf8").split(/(?<!\*\/\n)^(?=[a-z/])/m);
}

class Declarations {
  /** The text of each declaration that is needed, by its name. */
  needed = new Map();

  constructor(folder) {
    this.folder = folder;
  }

  resolve(specifier, from) {
    const workspace = /^@allways\/(\w+)$/.exec(specifier)?.[1];
    if (workspace) return join(this.folder, `packages/${workspace}/src/index.d.ts`);
    return specifier.startsWith(".") ? join(dirname(from), specifier.replace(/\.ts$/, ".d.ts")) : undefined;
  }

  /** What a file declares, and the names that it imports or passes on: `undefined` for all of them. */
  parse(file) {
    const [declared, links] = [new Map(), []];
    for (const text of statementsOf(file)) {
      const [, verb, names, specifier] = LINK.exec(text.replace(/^\/\*.*?\*\/\n/s, "")) ?? [];
      const [, exported, name] = DECLARATION.exec(text) ?? [];
      if (verb) links.push({ verb, names: names?.match(/\w+/g), file: this.resolve(specifier, file) });
      else if (name) declared.set(name, { text, exported });
    }
    return { declared, links };
  }

  /** Gathers what `name` means in `file`, with all that it mentions. A name that is not found is a global one. */
  need(name, file, verb) {
    const { declared, links } = this.parse(file);
    const text = declared.get(name)?.text.replace(/^export /m, "");
    if (text === undefined) {
      const leads = links.filter((link) => link.verb === verb && link.file && (link.names?.includes(name) ?? true));
      for (const link of leads) this.need(name, link.file, "export");
    } else if (!this.needed.has(name)) {
      this.needed.set(name, text.replace(/^(?=interface|type)/m, "declare "));
      const code = text.replace(/\/\*.*?\*\/|"[^"]*"/gs, "");
      for (const mentioned of new Set(code.match(/\b[A-Z]\w*/g))) this.need(mentioned, file, "import");
    } else if (!this.needed.get(name).includes(text.slice(text.indexOf(name, text.search(DECLARATION))))) {
      throw new Error(`two different public types are named ${name}`);
    }
  }

  flatten(entry) {
    const file = join(this.folder, `packages/allways/src/${entry}.d.ts`);
    const { declared, links } = this.parse(file);
    const passedOn = links.filter(({ verb }) => verb === "export").flatMap(({ names }) => names);
    const own = [...declared].filter(([name, { exported }]) => exported || name.startsWith('"')).map(([name]) => name);
    for (const name of [...passedOn, ...own]) this.need(name, file, "export");
    const augmented = own.filter((name) => name.startsWith('"')).map((name) => `import ${name};\n`);
    const exports = [...passedOn, ...own].filter((name) => !name.startsWith('"'));
    return [...augmented, ...this.needed.values(), `export { ${exports.join(", ")} };\n`].join("");
  }
}

export function writeDeclarations(dist) {
  const folder = mkdtempSync(join(tmpdir(), "allways-types-"));
  try {
    emit(folder);
    for (const entry of ["vitest", "index"]) {
      writeFileSync(join(dist, `${entry}.d.ts`), new Declarations(folder).flatten(entry));
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
