// The facts about files that a run changes. `code/file-plan.ts` says which are kept, and where.
import { type GrantedFolder, Name } from "@allways/kernel";
import { type FileFact, type FileStore, mayUseFile, type PyValue, type Tuple } from "@allways/python";
import { type Access, Accessor, isKept, isShared } from "../code/file-plan.ts";
import { type Instruction, NONE } from "../code/instruction.ts";
import type { FileState, Overlay } from "../code/project.ts";
import { operand } from "./frames.ts";
import type { Frame } from "./state.ts";
import { GIVE_UP, type Vm } from "./vm.ts";

function stateOf(vm: Vm): FileState | undefined {
  return vm.process.globals?.[vm.unit.project.filePosition] as FileState | undefined;
}

/** Call this before a child gets its copy of the module variables. */
export function noteFork(vm: Vm): void {
  const state = stateOf(vm);
  if (state) vm.globals[vm.unit.project.filePosition] = [true, state[1], state[2]] as Tuple;
}

export class Files implements FileStore {
  /** The instruction that has leave to use the shared cell. */
  private admitted: Instruction | undefined;
  private lastNote: string | undefined;

  constructor(private readonly vm: Vm) {}

  get folder(): GrantedFolder | undefined {
    return this.vm.unit.request.files;
  }

  /** The modules load once, before any run, so all that they do is simply done. */
  private get isLoading(): boolean {
    return this.vm.loadedClasses === undefined;
  }

  private get accessor(): Accessor {
    const { vm } = this;
    if (vm.propertyContext) vm.unsupported("using a file in a property");
    if (vm.self !== Name.root) return Accessor.Anyone;
    // While no fact is kept, this only picks the next plan to try.
    return (stateOf(vm)?.[0] ?? !vm.process.isAlone) ? Accessor.Main : Accessor.LoneMain;
  }

  /** Whether the step may go on to a call or a turn of a loop. If not, others may use a shared file first. */
  mayGoOn(frame: Frame, instruction: Instruction): boolean {
    const { vm } = this;
    if (this.isLoading || vm.atomic > 0 || vm.trial || vm.propertyContext) return true;
    this.admitted = undefined;
    const uses = (at: number): boolean =>
      at !== NONE && mayUseFile(vm, operand(frame, at), (fact) => isShared(vm.unit.project.files.of(fact)));
    if (!uses(instruction.a) && !instruction.args.some(uses)) return true;
    if (vm.port.admits(stateOf(vm)?.[1] as Name)) this.admitted = instruction;
    return this.admitted !== undefined;
  }

  private cell(): Name {
    const { vm } = this;
    if (vm.trial) throw GIVE_UP;
    const [hasForked, cell] = stateOf(vm) as FileState;
    if (this.admitted !== vm.instruction && !vm.port.admits(cell as Name) && hasForked)
      vm.approximates("no other process was let in before the library used a shared file", false);
    this.admitted = vm.instruction;
    return cell as Name;
  }

  private overlay(plan: Access): Overlay {
    if (!isKept(plan)) return [];
    return isShared(plan)
      ? ((this.vm.port.read(this.cell()) as Overlay | undefined) ?? [])
      : (stateOf(this.vm) as FileState)[2];
  }

  private valueIn<T extends PyValue>(overlay: Overlay, fact: FileFact<T>): T {
    const { initialFacts } = this.vm.unit.project;
    const changed = overlay.find(([name]) => name === fact.name);
    if (changed) return changed[1] as T;
    if (!initialFacts.has(fact.name)) initialFacts.set(fact.name, fact.initial());
    return initialFacts.get(fact.name) as T;
  }

  /** A trace tells of the facts that pass between processes. One operation may ask for the same one twice. */
  private tell<T extends PyValue>(lead: string, fact: FileFact<T>, value: T): void {
    const { narrator } = this.vm.port;
    const note = narrator && `${lead} ${fact.describe(value)}`;
    if (note && note !== this.lastNote) narrator.note(note, this.vm.at);
    this.lastNote = note;
  }

  read<T extends PyValue>(fact: FileFact<T>): T {
    if (this.isLoading) return this.valueIn([], fact);
    const plan = this.vm.unit.project.files.check(fact, "read", this.accessor);
    const value = this.valueIn(this.overlay(plan), fact);
    if (isShared(plan)) this.tell("finds that", fact, value);
    return value;
  }

  keeps(fact: FileFact<PyValue>): boolean {
    return this.isLoading || this.accessor <= this.vm.unit.project.files.check(fact, "written", this.accessor).read;
  }

  peek<T extends PyValue>(fact: FileFact<T>): T | undefined {
    if (this.isLoading) return this.read(fact);
    const plan = this.vm.unit.project.files.of(fact);
    return isKept(plan) && this.accessor <= plan.read ? this.valueIn(this.overlay(plan), fact) : undefined;
  }

  constant<T extends PyValue>(fact: FileFact<T>): T | undefined {
    const isConstant = !this.isLoading && this.vm.unit.project.files.of(fact).written === Accessor.Nobody;
    return isConstant ? this.valueIn([], fact) : undefined;
  }

  write<T extends PyValue>(fact: FileFact<T>, update: (present: () => T) => T): void {
    const { vm } = this;
    const { files, initialFacts, filePosition } = vm.unit.project;
    const plan = files.of(fact);
    if (this.isLoading)
      initialFacts.set(
        fact.name,
        update(() => this.read(fact)),
      );
    if (this.isLoading || !this.keeps(fact) || !isKept(plan)) return;
    const before = this.overlay(plan);
    const value = update(() => this.valueIn(before, fact));
    const after = [...before.filter(([name]) => name !== fact.name), [fact.name, value] as const];
    after.sort(([a], [b]) => (a < b ? -1 : 1));
    const [hasForked, cell] = stateOf(vm) as FileState;
    if (isShared(plan)) {
      vm.port.write(this.cell(), after);
      vm.hasActed = true;
      this.tell("now", fact, value);
    } else vm.globals[filePosition] = [hasForked, cell, after] as Tuple;
  }
}
