import type { GrantedFolder, Source, Stub } from "@allways/kernel";
import { importModule, isKnownModule } from "@allways/python";
import { type Unit, UserModule } from "../code/unit.ts";
import type * as ast from "../syntax/ast.ts";

const ENDINGS = [".da", ".py", ".dap", "/__init__.py", "/__init__.da"];

export function dialectOf(file: string): ast.Dialect {
  return /\.dap$/i.test(file) ? "dap" : /\.py$/i.test(file) ? "py" : "da";
}

/** Joins the parts of a path, and resolves `.` and `..` as far as it can. */
function normalize(path: string): string {
  const parts: string[] = [];
  for (const part of path.split("/")) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== "." && part !== "") parts.push(part);
  }
  return parts.join("/");
}

function pathFromWorkingFolder(files: GrantedFolder, file: string): string {
  const [path, folder] = [files.pathOf(file), normalize(files.workingFolder)];
  if (folder === "") return path;
  return path.startsWith(`${folder}/`) ? path.slice(folder.length + 1) : `${folder.replace(/[^/]+/g, "..")}/${path}`;
}

/** Finds the program's own modules, and makes each once. It runs none of them. Paths lead from the main file's folder. */
export class ModuleFinder {
  /** The folders that the program adds to `sys.path`. */
  readonly searched: string[] = [];
  /** The package that each module is in. */
  readonly packages = new Map<UserModule, UserModule>();
  /** The modules of `--stub MODULE=FILE`, by name. */
  readonly stubs = new Map<string, UserModule>();
  readonly main: UserModule;
  private readonly byPath = new Map<string, UserModule | undefined>();

  constructor(
    private readonly unit: Unit,
    source: Source,
  ) {
    const file = source.file.replace(/^.*[\\/]/, "");
    this.main = this.add(file.replace(/\.[^.]*$/, ""), source, file);
    for (const stub of unit.request.stubs) this.addStub(stub);
  }

  private addStub({ module: name, source }: Stub): void {
    if (source) this.stubs.set(name, this.newModule(name, source, name + source.file.replace(/^.*(?=\.)/, "")));
  }

  private add(name: string, source: Source, path: string): UserModule {
    const module = this.newModule(name, source, path);
    this.byPath.set(path, module);
    return module;
  }

  private newModule(name: string, source: Source, path: string): UserModule {
    const { modules, request } = this.unit;
    const module = new UserModule(modules.length, name, source, dialectOf(path), path.replace(/[^/]*$/, ""));
    modules.push(module);
    for (const [variable, value] of [
      ["__name__", name],
      ["__file__", request.files && source.text !== "" ? pathFromWorkingFolder(request.files, source.file) : path],
      ["__doc__", null],
    ] as const) {
      module.bound.add(variable);
      module.slot(variable).value = value;
    }
    // DistAlgo's compiler adds this import to every file.
    if (module.dialect === "da") module.slot("da").value = importModule("da");
    return module;
  }

  /** `python -m da` looks for modules in the working folder too. */
  private get workingFolder(): string[] {
    const { files } = this.unit.request;
    const parts = files?.pathOf(this.main.source.file).split("/") ?? [];
    return !files || parts[0] === ".." ? [] : [`${"../".repeat(parts.length - 1)}${files.workingFolder}/`];
  }

  /** `level` counts the dots of a relative import. */
  find(importer: UserModule, name: string, level: number): UserModule | undefined {
    const stub = level === 0 ? this.unit.project.stubOf(name) : undefined;
    // A stub may import the module that it replaces.
    if (stub && stub.source !== importer.source) return this.stubs.get(name);
    const everywhere = ["", importer.folder, ...this.searched, ...this.workingFolder, ...this.unit.request.searchPath];
    const folders = level > 0 ? [importer.folder + "../".repeat(level - 1)] : everywhere;
    for (const folder of folders) {
      const stem = normalize(folder + name.replaceAll(".", "/"));
      for (const path of ENDINGS.map((ending) => normalize(stem + ending))) {
        const module = this.moduleAt(path, name);
        if (module && !(module === importer && isKnownModule(name))) return this.attach(module, importer, name, level);
      }
    }
    return [...this.byPath.values()].find((module) => module?.name === name && module.source.text === "");
  }

  private moduleAt(path: string, name: string): UserModule | undefined {
    if (!this.byPath.has(path)) {
      const source = this.unit.request.readSibling(path);
      this.byPath.set(path, source && this.newModule(name, source, path));
    }
    return this.byPath.get(path);
  }

  /** Makes `a.b` an attribute of the package `a`, which may be a bare folder. */
  private attach(module: UserModule, importer: UserModule, name: string, level: number): UserModule {
    const dot = name.lastIndexOf(".");
    if (dot < 0 || this.packages.has(module)) return module;
    const outer = name.slice(0, dot);
    const folder = (): UserModule => this.add(outer, { file: outer, text: "" }, `${outer}/`);
    const parent = this.find(importer, outer, level) ?? this.attach(folder(), importer, outer, level);
    this.packages.set(module, parent);
    parent.slot(name.slice(dot + 1)).value = module;
    return module;
  }
}
