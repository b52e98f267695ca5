import { type GrantedFolder, Halt, type Source, type Stub } from "@allways/kernel";
import { builtinNames, importModule, isKnownModule, type PyValue, Unknown } from "@allways/python";
import { didYouMean, guardStack, refuse, type Span } from "@allways/syntax";
import type { Code } from "../code/code.ts";
import { NONE } from "../code/instruction.ts";
import type { Compiler } from "../code/project.ts";
import { type Unit, UserModule } from "../code/unit.ts";
import type * as ast from "../syntax/ast.ts";
import { bindingsOf } from "./bindings.ts";
import { Builder, type Context } from "./builder.ts";
import { isProcessClass } from "./functions.ts";
import { libraryModule } from "./imports.ts";
import { literalOfText } from "./literal-text.ts";
import { readModule } from "./module-text.ts";
import { defineMain, defineProcessClass, type Evaluate } from "./processes.ts";
import { Scope } from "./scope.ts";
import { block } from "./statements.ts";

export function dialectOf(file: string): ast.Dialect {
  return /\.dap$/i.test(file) ? "dap" : /\.py$/i.test(file) ? "py" : "da";
}

const IMPORTED_BY_CALL = /^no call imports the module '(.*)'$/;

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

/**
 * Compiles a module and runs its top level, one statement at a time. So the bases of a process class, and with them
 * the fields that its bare names mean, are known when its methods are compiled.
 */
export class ModuleLoader implements Compiler {
  readonly literal = literalOfText;
  private readonly byPath = new Map<string, UserModule | undefined>();
  private readonly stubModules = new Map<string, UserModule>();
  private readonly namedInCalls: string[] = [];
  private readonly imported = new Map<string, PyValue>();
  private isLoading = true;
  /** The folders that the program adds to `sys.path`. */
  private readonly searched: string[] = [];
  private readonly checks: (() => void)[] = [];

  constructor(
    private readonly unit: Unit,
    /** Throws a `Halt` if the code fails. */
    private readonly run: (code: Code) => PyValue,
  ) {}

  loadProgram(source: Source): void {
    const file = source.file.replace(/^.*[\\/]/, "");
    const { project, request } = this.unit;
    project.compiler = this;
    this.load(source, file.replace(/\.[^.]*$/, ""), file);
    const computed = request.demand.invalidated.flatMap((name) => IMPORTED_BY_CALL.exec(name)?.[1] ?? []);
    this.namedInCalls.push(...computed);
    for (const name of this.namedInCalls) this.importModule(name);
    this.isLoading = false;
    for (const check of this.checks) check();
    const node = this.unit.classes.find(({ name, module }) => name === "Node_" && module === this.unit.modules[0]);
    const start = { file: source.file, line: 1, column: 1 };
    this.unit.main ??=
      node ?? refuse("invalid", "the program has no main", start, "add 'def main():', and create the processes there");
  }

  importModule(name: string): PyValue | undefined {
    const { unit } = this;
    if (!/^[^./\\\n][^/\\\n]*$/.test(name)) return importModule(name);
    if (this.isLoading && !this.imported.has(name))
      this.imported.set(name, this.importSibling(unit.modules[0], name, 0) ?? libraryModule(unit, name));
    if (!this.imported.has(name)) unit.assumptions.invalidate(`no call imports the module '${name}'`);
    return this.imported.get(name);
  }

  stubFor(name: string): PyValue | undefined {
    const stub = this.unit.request.stubs.find(({ module }) => module === name);
    if (!stub?.source) return stub && new Unknown(name);
    return this.stubModules.get(name);
  }

  private load(source: Source, name: string, path: string): UserModule {
    const { unit } = this;
    const dialect = dialectOf(path);
    const { body, bound, searched, namedInCalls } = readModule(source, dialect);
    const module = this.newModule(name, source, path);
    for (const each of bound) module.bound.add(each);
    this.searched.push(...searched);
    this.namedInCalls.push(...namedInCalls);
    for (const stub of module.index === 0 ? unit.request.stubs : []) this.loadStub(stub);
    const context = this.contextFor(module);
    const evaluate: Evaluate = (node, emit) => {
      const builder = new Builder(context, unit.newCode("<module>", node.span, undefined), undefined);
      builder.scope = new Scope("module", builder, bindingsOf(node, dialect));
      const code = guardStack(
        () => node.span,
        () => builder.finish(node, emit(builder)),
      );
      try {
        return this.run(code);
      } catch (error) {
        if (!(error instanceof Halt)) throw error;
        // The rest is still compiled, so that a property that names it can be read.
        unit.prelude.failure ??= error;
        return undefined;
      }
    };
    for (const node of body) {
      if (node.kind === "FunctionDef" && node.name === "main" && dialect !== "py") {
        if (module === unit.modules[0]) defineMain(context, node, evaluate);
      } else if (isProcessClass(node, dialect)) defineProcessClass(context, node, evaluate);
      else {
        evaluate(node, (builder) => {
          block(builder, [node]);
          return NONE;
        });
      }
    }
    return module;
  }

  private loadStub({ module, source }: Stub): UserModule | undefined {
    const path = `${module}${source?.file.replace(/^.*(?=\.)/, "")}`;
    if (source && !this.stubModules.has(module)) this.load(source, module, path);
    return this.stubModules.get(module);
  }

  private newModule(name: string, source: Source, path: string): UserModule {
    const module = new UserModule(this.unit.modules.length, name, source, dialectOf(path), path.replace(/[^/]*$/, ""));
    this.unit.modules.push(module);
    const { stubs, files } = this.unit.request;
    if (stubs.some((stub) => stub.source === source)) this.stubModules.set(name, module);
    else this.byPath.set(path, module);
    for (const [variable, value] of [
      ["__name__", name],
      ["__file__", files && source.text !== "" ? pathFromWorkingFolder(files, source.file) : path],
      ["__doc__", null],
    ] as const) {
      module.bound.add(variable);
      module.slot(variable).value = value;
    }
    // DistAlgo's compiler adds this import to every file.
    if (module.dialect === "da") module.slot("da").value = importModule("da");
    return module;
  }

  private contextFor(module: UserModule): Context {
    return {
      unit: this.unit,
      module,
      text: module.source.text,
      importSibling: (name, level) => this.importSibling(module, name, level),
      // Python raises NameError only in a run that comes to the name.
      expect: (name, at, known, hint) => {
        const open = this.unit.project.openImports.get(module.index);
        if (open && !module.bound.has(name)) module.slot(name).value ??= new Unknown(`${open.origin}.${name}`);
        this.checks.push(() => checkDefined(module, name, at, known, hint, (...problem) => this.unit.warn(...problem)));
      },
    };
  }

  /** `python -m da` looks for modules in the working folder too. This is the way there from the main file. */
  private get workingFolder(): string[] {
    const { files, sources } = this.unit.request;
    const parts = files?.pathOf(sources[0].file).split("/") ?? [];
    return !files || parts[0] === ".." ? [] : [`${"../".repeat(parts.length - 1)}${files.workingFolder}/`];
  }

  private importSibling(importer: UserModule, name: string, level: number): UserModule | undefined {
    const stub = level === 0 ? this.unit.project.stubOf(name) : undefined;
    // A stub may import the module that it replaces.
    if (stub && stub.source !== importer.source) return stub.module === name ? this.loadStub(stub) : undefined;
    const everywhere = ["", importer.folder, ...this.searched, ...this.workingFolder, ...this.unit.request.searchPath];
    const folders = level > 0 ? [importer.folder + "../".repeat(level - 1)] : everywhere;
    for (const folder of folders) {
      const stem = normalize(folder + name.replaceAll(".", "/"));
      for (const path of [".da", ".py", ".dap", "/__init__.py", "/__init__.da"].map((ending) =>
        normalize(stem + ending),
      )) {
        const module = this.moduleAt(path, name);
        if (module && !(module === importer && isKnownModule(name))) return this.attach(module, importer, name, level);
      }
    }
    return [...this.byPath.values()].find((module) => module?.name === name && module.source.text === "");
  }

  private moduleAt(path: string, name: string): UserModule | undefined {
    if (!this.byPath.has(path)) {
      this.byPath.set(path, undefined);
      const source = this.unit.request.readSibling(path);
      if (source) this.load(source, name, path);
    }
    return this.byPath.get(path);
  }

  /** Makes `a.b` an attribute of the package `a`, which may be a bare folder. */
  private attach(module: UserModule, importer: UserModule, name: string, level: number): UserModule {
    const dot = name.lastIndexOf(".");
    if (dot < 0) return module;
    const outer = name.slice(0, dot);
    const folder = (): UserModule => this.newModule(outer, { file: outer, text: "" }, `${outer}/`);
    const parent = this.importSibling(importer, outer, level) ?? this.attach(folder(), importer, outer, level);
    parent.slot(name.slice(dot + 1)).value = module;
    return module;
  }
}

/** Refuses a name that the module never defines, unless `report` is given. */
export function checkDefined(
  module: UserModule,
  name: string,
  at: Span,
  known: readonly string[],
  hint?: string,
  report: Unit["warn"] = (...problem) => refuse("unknown-name", ...problem),
): void {
  if (module.bound.has(name) || module.slots.get(name)?.value !== undefined) return;
  report(`'${name}' is not defined`, at, hint ?? didYouMean(name, [...known, ...module.bound, ...builtinNames()]));
}
