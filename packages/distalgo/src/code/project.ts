import { type LoadRequest, Name, type Stub } from "@allways/kernel";
import type { Host, PyValue, Tuple, Unknown } from "@allways/python";
import type { Assumptions } from "./assumptions.ts";
import { DrawLimits } from "./draw-limits.ts";
import { FilePlan } from "./file-plan.ts";
import type { Unit, UserModule } from "./unit.ts";

/** The facts about files that a run has changed, as pairs of a name and a value, sorted by name. */
export type Overlay = readonly (readonly [string, PyValue])[];

/** What a process keeps of files: whether it has created a process, the shared cell if any, and its own overlay. */
export type FileState = readonly [hasForked: boolean, cell: Name | null, overlay: Overlay];

/** What the library asks of the compiler while the program runs. */
export interface Compiler {
  /** `undefined` if the module is the program's own and has not been loaded, which it will be in the next attempt. */
  importModule(name: string): PyValue | undefined;
  /** Runs the module's top level if that has not begun. In a run it only throws, if the top level failed. */
  load(module: UserModule): void;
  /** Has it loaded before the search, at the latest. */
  loadLater(module: UserModule): void;
  stubFor(name: string): PyValue | undefined;
  literal(host: Host, text: string): PyValue | undefined;
}

/** What lies around a program: its files, the modules that stand in for others, and the user's limits on draws. */
export class Project {
  readonly files: FilePlan;
  /** The facts about files as they are once the modules are loaded. It is also a cache of the granted folder. */
  readonly initialFacts = new Map<string, PyValue>();
  /** Where a process's `FileState` is among its module variables, if it has one. */
  filePosition = -1;
  /** The modules that the program imports and that are left out without `--stub`. */
  readonly leftOut = new Set<string>();
  /** By the index of a module, one that is left out and from which it imports `*`: any name may come from there. */
  readonly openImports = new Map<number, Unknown>();
  readonly drawLimits = new DrawLimits();
  compiler!: Compiler;

  constructor(
    private readonly request: LoadRequest,
    assumptions: Assumptions,
  ) {
    this.files = new FilePlan(assumptions, request.demand.invalidated, request.model.literal === true);
  }

  /** The stub of this module, or of a package that it is in. */
  stubOf(module: string): Stub | undefined {
    const stubs = this.request.stubs.filter((stub) => `${module}.`.startsWith(`${stub.module}.`));
    return stubs.sort((a, b) => b.module.length - a.module.length)[0];
  }

  /** Call this once the program is linked. */
  complete(unit: Unit): void {
    this.drawLimits.resolve(unit);
    if (!this.files.keepsFacts) return;
    // Main mentions the cell from the start, so no other cell gets its name.
    const state: FileState = [false, this.files.sharesFacts ? Name.root.child("cell", 1) : null, []];
    this.filePosition = unit.ownGlobals.push(state as Tuple) - 1;
  }

  /** For the verdict. */
  get statements(): string[] {
    const { stubs, model } = this.request;
    const leftOut = [...this.leftOut, ...stubs.flatMap(({ module, source }) => (source ? [] : [module]))].sort();
    return [
      ...(leftOut.length > 0 ? [`left out: ${leftOut.join(", ")}`] : []),
      ...stubs.flatMap(({ module, source }) => (source ? [`${module} replaced by ${source.file}`] : [])),
      ...(model.draws ?? []).map(({ place, count }) => `draws at ${place} narrowed to ${count}`),
    ];
  }
}
