// An id of DistAlgo carries its process's class, name and node. Ours are opaque, so a program that asks for these gets
// a directory in one shared cell. An entry is written before anyone else has the id and never changes, so a step needs
// no leave to use the cell. It also holds the faults that all must know of, which a step reads before it acts.
import { Halt, Name } from "@allways/kernel";
import { type PyClass, PyObject, type PyValue, TYPES } from "@allways/python";
import type { ProcessClass } from "../code/process-class.ts";
import { Mode } from "./state.ts";
import type { Vm } from "./vm.ts";

const IDS_ARE_OPAQUE = "nothing asks for the class, name or node of a process";

const NO_NAMES = "no process has a name or a named node";
const CLASSES_ARE_UNREAD = "nothing asks for the class of one of main's children";
const isNever = (id: Name, klass: ProcessClass): string => `main's child ${id.index} is never of class ${klass.index}`;

export class Listing {
  constructor(
    readonly id: Name,
    readonly klass: ProcessClass,
    readonly name: string,
    /** Empty for main's node. */
    readonly node: string,
    /** The process in whose memory it runs: itself, unless it is a thread. */
    readonly host: Name,
  ) {}
}

/** A process that waits for `name#node` to be created. */
export class Waiter {
  constructor(
    readonly id: Name,
    readonly fullName: string,
  ) {}
}

/** A Byzantine process. */
export class Traitor {
  constructor(readonly id: Name) {}
}

export class Group {
  constructor(readonly members: readonly Name[]) {}
}

/** The links between two groups lose every message. */
export class Cut {
  constructor(readonly groups: readonly Group[]) {}
}

export class Directory {
  constructor(readonly entries: readonly (Listing | Waiter | Traitor | Cut)[]) {}
}

/** The id of a node other than main's. It is taken to be up, and to have no program of its own. */
export class NodeId extends PyObject {
  constructor(readonly name: string) {
    super();
  }

  get type(): PyClass {
    return TYPES.ProcessId;
  }

  override getAttribute(_host: unknown, name: string): PyValue | undefined {
    return name === "name" || name === "nodename" ? this.name : undefined;
  }

  override equals(_host: unknown, other: PyValue): boolean {
    return other instanceof NodeId && other.name === this.name;
  }

  override order(host: Vm): never {
    return host.unsupported("ordering the id of a node");
  }

  override hash(): number {
    return this.name.length;
  }

  override repr(): string {
    return `<Node_:${this.name}>`;
  }
}

/** For main's first step. */
export function openDirectory({ unit, process, port, self }: Vm): void {
  if (unit.assumptions.holds(IDS_ARE_OPAQUE) && !unit.hasOwnFaults) return;
  process.directory = port.fresh("cell");
  port.write(process.directory, new Directory([new Listing(self, unit.main, "", "", self)]));
}

export function setEntries({ port, process }: Vm, entries: Directory["entries"]): void {
  port.write(process.directory as Name, new Directory(entries));
}

export function entriesOf(vm: Vm): Directory["entries"] {
  if (vm.propertyContext) vm.unsupported("asking for the class, name or node of a process in a property");
  if (vm.process.directory) return (vm.port.read(vm.process.directory) as Directory).entries;
  vm.unit.assumptions.invalidate(IDS_ARE_OPAQUE);
  throw new Halt("limit", "The search must start again, and keep the names of processes.", vm.at);
}

export function listingOf(vm: Vm, id: Name): Listing {
  return entriesOf(vm).find((entry) => entry instanceof Listing && entry.id === id) as Listing;
}

function fullNameOf({ name, node }: Listing): string {
  return `${name}#${node}`;
}

/** Gives the processes that were waiting for its name. */
export function register(vm: Vm, listing: Listing): Name[] {
  const entries = entriesOf(vm);
  const fullName = fullNameOf(listing);
  if (fullName !== "#") vm.unit.assumptions.invalidate(NO_NAMES);
  if (listing.name !== "" && entries.some((entry) => entry instanceof Listing && fullNameOf(entry) === fullName))
    vm.unsupported(`a second process named '${listing.name}' on one node`);
  const waits = (entry: unknown): entry is Waiter => entry instanceof Waiter && entry.fullName === fullName;
  setEntries(vm, [...entries.filter((entry): boolean => !waits(entry)), listing]);
  return entries.filter(waits).map(({ id }) => id);
}

/** The id for `node`, `node@host` or `process#node`. Gives `undefined` if the process must wait for it to exist. */
export function resolve(vm: Vm, address: PyValue): Name | NodeId | null | undefined {
  if (address instanceof Name || address instanceof NodeId) return address;
  if (typeof address !== "string" || !/^[^@#]*(#[^@#]*)?(@[^@:]*(:\d+)?)?$/.test(address)) return null;
  const [fullName] = address.split("@");
  const [name, node = name] = fullName.split("#");
  if (name === node) return new NodeId(node);
  const entries = entriesOf(vm);
  const found = entries.find(
    (entry) => entry instanceof Listing && entry.name !== "" && fullNameOf(entry) === fullName,
  );
  if (found) return (found as Listing).id;
  if (vm.atomic > 0) vm.unsupported("waiting for a name in a function that the library calls, or in a generator,");
  vm.port.narrator?.note(`waits for a process named '${fullName}' to be created`, vm.at);
  setEntries(vm, [...entries, new Waiter(vm.self, fullName)]);
  [vm.process.mode, vm.process.replies] = [Mode.Resolving, 1];
  return undefined;
}

export function nodeOf(vm: Vm, id: PyValue): PyValue {
  if (!(id instanceof Name) || !vm.process.directory) return id instanceof NodeId ? id : Name.root;
  const { node } = listingOf(vm, id);
  return node === "" ? Name.root : new NodeId(node);
}

/**
 * Main's children mostly have the same classes in every run. A few early restarts learn these, which spares the steps
 * that ask from sharing a cell.
 */
export function noteClass({ unit, self }: Vm, id: Name, klass: ProcessClass): void {
  if (self === Name.root && !unit.assumptions.holds(CLASSES_ARE_UNREAD))
    unit.assumptions.invalidate(isNever(id, klass));
}

function classOf(vm: Vm, id: Name): ProcessClass {
  const { unit, process } = vm;
  if (id === Name.root) return unit.main;
  if (id === vm.self) return process.klass;
  if (id === Name.root.child("process", id.index) && !process.directory) {
    const known = unit.classes.filter((klass) => !unit.assumptions.holds(isNever(id, klass)));
    if (known.length === 1) return known[0];
    if (known.length === 0) {
      unit.assumptions.invalidate(CLASSES_ARE_UNREAD);
      return unit.main;
    }
  }
  return listingOf(vm, id).klass;
}

/** As DistAlgo writes it, but for the digits. In an output, an id with no name needs no class either. */
export function idText(vm: Vm, id: Name): string {
  if (vm.propertyContext && !vm.unit.assumptions.holds(NO_NAMES))
    vm.unsupported("the text of a named process in a property");
  const { name = "", node = "" } = vm.process.directory ? listingOf(vm, id) : {};
  if (name === "" && vm.textUse !== "state") return `<process:${id.index}>`;
  const klass = classOf(vm, id);
  const digits = (id.id / Name.root.child("process", 1).id).toString(16).padStart(5, "0");
  return `<${klass === vm.unit.main ? "Node_" : klass.name}:${name || digits}${node && `#${node}`}>`;
}

/** `pcls`, `name` or `nodename`. */
export function idAttribute(vm: Vm, id: Name, attribute: string): PyValue | undefined {
  if (attribute === "pcls") return classOf(vm, id);
  if (attribute === "name") return listingOf(vm, id).name;
  return attribute === "nodename" ? listingOf(vm, id).node : undefined;
}
