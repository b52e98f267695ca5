import { Halt, type Source } from "@allways/kernel";
import { builtinNames, importModule, type PyValue, Unknown } from "@allways/python";
import { didYouMean, guardStack, refuse, type Span } from "@allways/syntax";
import type { Code } from "../code/code.ts";
import { NONE } from "../code/instruction.ts";
import type { Compiler } from "../code/project.ts";
import { type Unit, UserModule } from "../code/unit.ts";
import { bindingsOf } from "./bindings.ts";
import { Builder, type Context } from "./builder.ts";
import { isProcessClass } from "./functions.ts";
import { libraryModule } from "./imports.ts";
import { literalOfText } from "./literal-text.ts";
import { ModuleFinder } from "./module-finder.ts";
import { readModule } from "./module-text.ts";
import { defineMain, defineProcessClass, type Evaluate } from "./processes.ts";
import { Scope } from "./scope.ts";
import { block } from "./statements.ts";

export { dialectOf } from "./module-finder.ts";

const IMPORTED_BY_CALL = /^no call imports the module '(.*)'$/;

/**
 * Compiles a module and runs its top level, one statement at a time. So the bases of a process class, and with them
 * the fields that its bare names mean, are known when its methods are compiled. No code can be compiled during the
 * search, so the modules that only functions import are loaded last, ahead of any run.
 */
export class ModuleLoader implements Compiler {
  readonly literal = literalOfText;
  private finder!: ModuleFinder;
  private readonly begun = new Set<UserModule>();
  /** What a run may import, whether or not the top levels do. */
  private readonly wanted: (UserModule | string)[] = [];
  /** How loading ended for those of them that failed. It concerns only a run that imports one. */
  private readonly failures = new Map<UserModule, Halt>();
  private readonly imported = new Map<string, PyValue>();
  private isLoading = true;
  private readonly checks: (() => void)[] = [];

  constructor(
    private readonly unit: Unit,
    /** Throws a `Halt` if the code fails. */
    private readonly run: (code: Code) => PyValue,
  ) {}

  loadProgram(source: Source): void {
    const { project, request } = this.unit;
    project.compiler = this;
    this.finder = new ModuleFinder(this.unit, source);
    for (const stub of this.finder.stubs.values()) this.load(stub);
    this.load(this.finder.main);
    this.wanted.push(...request.demand.invalidated.flatMap((name) => IMPORTED_BY_CALL.exec(name)?.[1] ?? []));
    for (const each of this.wanted) this.loadAhead(typeof each === "string" ? this.moduleNamed(each) : each);
    this.isLoading = false;
    for (const check of this.checks) check();
    const node = this.unit.classes.find(({ name, module }) => name === "Node_" && module === this.unit.modules[0]);
    const start = { file: source.file, line: 1, column: 1 };
    this.unit.main ??=
      node ?? refuse("invalid", "the program has no main", start, "add 'def main():', and create the processes there");
  }

  private loadAhead(module: PyValue): void {
    const { prelude } = this.unit;
    if (!(module instanceof UserModule) || this.begun.has(module)) return;
    const [before, hadEnded] = [new Set(this.begun), prelude.failure ?? prelude.hasExited];
    this.load(module);
    if (hadEnded) return;
    const exit = prelude.hasExited && new Halt("limit", `The module '${module.name}' exits while it is imported.`);
    const failure = prelude.failure ?? exit;
    for (const each of this.begun) if (failure && !before.has(each)) this.failures.set(each, failure);
    [prelude.failure, prelude.hasExited] = [undefined, false];
  }

  private moduleNamed(name: string): PyValue {
    if (!this.imported.has(name))
      this.imported.set(name, this.finder.find(this.finder.main, name, 0) ?? libraryModule(this.unit, name));
    return this.imported.get(name) as PyValue;
  }

  importModule(name: string): PyValue | undefined {
    if (!/^[^./\\\n][^/\\\n]*$/.test(name)) return importModule(name);
    const module = this.isLoading ? this.moduleNamed(name) : this.imported.get(name);
    if (module === undefined) this.unit.assumptions.invalidate(`no call imports the module '${name}'`);
    if (module instanceof UserModule) this.load(module);
    return module;
  }

  loadLater(module: UserModule): void {
    this.wanted.push(module);
  }

  stubFor(name: string): PyValue | undefined {
    const stub = this.unit.request.stubs.find(({ module }) => module === name);
    if (!stub?.source) return stub && new Unknown(name);
    return this.finder.stubs.get(name);
  }

  load(module: UserModule): void {
    const failure = this.failures.get(module);
    if (failure && !this.isLoading) throw failure;
    const outer = this.finder.packages.get(module);
    if (outer && !this.begun.has(outer)) this.load(outer);
    if (this.begun.has(module)) return;
    this.begun.add(module);
    const { unit } = this;
    const { source, dialect } = module;
    const { body, bound, searched, namedInCalls } = readModule(source, dialect);
    for (const each of bound) module.bound.add(each);
    this.finder.searched.push(...searched);
    this.wanted.push(...namedInCalls);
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
  }

  private contextFor(module: UserModule): Context {
    return {
      unit: this.unit,
      module,
      text: module.source.text,
      importSibling: (name, level) => this.finder.find(module, name, level),
      // Python raises NameError only in a run that comes to the name.
      expect: (name, at, known, hint) => {
        const open = this.unit.project.openImports.get(module.index);
        if (open && !module.bound.has(name)) module.slot(name).value ??= new Unknown(`${open.origin}.${name}`);
        this.checks.push(() => checkDefined(module, name, at, known, hint, (...problem) => this.unit.warn(...problem)));
      },
    };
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
