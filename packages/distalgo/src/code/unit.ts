import type { Halt, LoadRequest, Point, Position, Shape, Source, Warning, World } from "@allways/kernel";
import { ClassTable, type Host, type PyClass, PyObject, type PyValue, raise, TYPES } from "@allways/python";
import type { Span } from "@allways/syntax";
import type { Dialect } from "../syntax/ast.ts";
import { Assumptions, NO_DAEMONS } from "./assumptions.ts";
import type { ClockUse } from "./clock-use.ts";
import { Code } from "./code.ts";
import type { Member } from "./instruction.ts";
import type { Specification } from "./operations.ts";
import { PlaceTable } from "./places.ts";
import type { ProcessClass, Settings } from "./process-class.ts";
import { Project } from "./project.ts";

/** A host that holds the running process's own copies of module variables. */
export interface GlobalsHost extends Host {
  readonly globals: (PyValue | undefined)[];
}

/** A module variable. Most never change after loading, so all processes share `value` and no state holds it. */
export class GlobalSlot {
  value: PyValue | undefined = undefined;
  /** Its position in each process's own variables, if it can change. */
  position = -1;
  /** Something assigns to it after loading. */
  isRebound = false;

  constructor(readonly name: string) {}

  read(host: Host): PyValue | undefined {
    return this.position < 0 ? this.value : (host as GlobalsHost).globals[this.position];
  }

  write(host: Host, value: PyValue | undefined): void {
    if (this.position >= 0) (host as GlobalsHost).globals[this.position] = value;
    else if (host.loadedClasses) host.unsupported(`assigning to the module variable '${this.name}' in this way`);
    else this.value = value;
  }
}

export class UserModule extends PyObject {
  readonly slots = new Map<string, GlobalSlot>();
  /** The names that its text can assign to. */
  readonly bound = new Set<string>();
  readonly settings: Settings = {};

  constructor(
    readonly index: number,
    readonly name: string,
    readonly source: Source,
    readonly dialect: Dialect,
    /** From the first source's folder, with a final slash unless it is empty. */
    readonly folder: string,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.module;
  }

  slot(name: string): GlobalSlot {
    let slot = this.slots.get(name);
    if (slot === undefined) {
      slot = new GlobalSlot(name);
      this.slots.set(name, slot);
    }
    return slot;
  }

  override getAttribute(host: Host, name: string): PyValue {
    const value = this.slots.get(name)?.read(host);
    return value === undefined ? raise("AttributeError", `module '${this.name}' has no attribute '${name}'`) : value;
  }

  override setAttribute(host: Host, name: string, value: PyValue | undefined): void {
    const slot = host.loadedClasses ? (this.slots.get(name) ?? new GlobalSlot(name)) : this.slot(name);
    slot.write(host, value);
  }

  override hash(): number {
    return this.index;
  }

  override repr(): string {
    return `<module '${this.name}'>`;
  }
}

/** What the modules did while they were loaded. The first step of main does it again, for the kernel to see. */
export interface Prelude {
  readonly prints: { readonly text: string; readonly at?: Position }[];
  readonly guesses: { readonly what: string; readonly asked: boolean; readonly at?: Position }[];
  readonly reached: Set<number>;
  failure?: Halt;
  /** A module called `sys.exit`, so main never runs. */
  hasExited?: boolean;
}

/** A whole program, with all its modules. */
export class Unit {
  readonly codes: Code[] = [];
  readonly classes: ProcessClass[] = [];
  readonly modules: UserModule[] = [];
  readonly members = new Map<string, Member>();
  readonly points: Point[] = [];
  readonly warnings: Warning[] = [];
  readonly strings = new Set<string>();
  /** The names that the program assigns as attributes of objects. */
  readonly assignedAttributes = new Set<string>();
  readonly forgotten: string[] = [];
  readonly assumptions: Assumptions;
  readonly project: Project;
  /** The condition of the `assert` at each place. */
  readonly assertions = new Map<Span, string>();
  readonly places = new PlaceTable(this.request.sources[0].file);
  readonly prelude: Prelude = { prints: [], guesses: [], reached: new Set() };
  /** The attributes of plain classes. After linking, only those that never change. */
  readonly classTable = new ClassTable();
  /** What main starts with: the module variables and class attributes that can change. */
  readonly ownGlobals: (PyValue | undefined)[] = [];
  ownClassTable = new ClassTable();
  main!: ProcessClass;
  readonly mainSettings: Settings = {};
  /** The point that any process but main reaches on being started. */
  startPoint = -1;
  /** For `--linearizable`. */
  specification: Specification | undefined = undefined;
  /** The messages that a Byzantine process can send. */
  forgeries: readonly PyValue[] = [];
  /** A property calls `crashed`, `correct` or `connected`. */
  readsFaults = false;
  /** For those: the state in which a property is being evaluated, with the views that it is not shown. */
  fullWorld: World | undefined = undefined;
  /** Some process may send an `end` command. */
  usesEnd = false;
  /** Present if the clocks can go once no process will read one again. */
  clockUse: ClockUse | undefined = undefined;
  /** Turning a value into text runs none of the program's code, so an output that nobody sees can be skipped. */
  hasPlainText = false;
  /** By class, to look inside values. */
  readonly shapes = new Map<unknown, Shape>();

  constructor(
    readonly request: LoadRequest,
    /** Messages are taken at yield points alone and handled at once, as in the papers. */
    readonly followsPapers: boolean,
  ) {
    this.assumptions = new Assumptions(request.demand.invalidated);
    this.project = new Project(request, this.assumptions);
  }

  /** A process may crash, restart, be cut off, or be killed as a daemon, between any two of its sends. */
  get mayStopMidway(): boolean {
    const { crashes = 0, restarts = 0, partitions = 0 } = this.request.model;
    return crashes + restarts + partitions > 0 || !this.assumptions.holds(NO_DAEMONS);
  }

  /** The machine, and not the kernel, plays these. */
  get hasOwnFaults(): boolean {
    const { byzantine = 0, partitions = 0 } = this.request.model;
    return byzantine + partitions > 0;
  }

  newCode(name: string, at: Span, owner: ProcessClass | undefined): Code {
    const code = new Code(this.codes.length, name, at, owner);
    this.codes.push(code);
    return code;
  }

  member(name: string): Member {
    let member = this.members.get(name);
    if (member === undefined) {
      member = { index: this.members.size, name };
      this.members.set(name, member);
    }
    return member;
  }

  warn(message: string, at: Span, hint?: string): void {
    const { file, line, column } = at;
    const isSame = (old: Warning): boolean => old.message === message && old.line === line && old.file === file;
    if (!this.warnings.some(isSame)) this.warnings.push({ message, file, line, column, hint });
  }
}
