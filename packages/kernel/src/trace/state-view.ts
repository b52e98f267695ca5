import { Halt, type Inspection, type Namer, type Position } from "../machine.ts";
import type { Name } from "../name.ts";
import type { StateSpace } from "../state-space.ts";
import { type ComponentId, Sort } from "../store/components.ts";
import type { Slot } from "../store/slots.ts";
import type { Value } from "../value.ts";
import type { DisplayNames } from "./display-names.ts";
import type { Located } from "./format.ts";

export function located(at: Position | undefined): Located {
  return at === undefined ? {} : { file: at.file, line: at.line };
}

/** The processes of the loaded state as a person knows them: by their words, and with all of their variables. */
export class StateView implements Namer {
  constructor(
    private readonly space: StateSpace,
    readonly names: DisplayNames,
    /** By slot, each process's local state with nothing left out. */
    private readonly wholes: Map<number, number> = new Map(),
  ) {}

  clone(): StateView {
    return new StateView(this.space, this.names.clone(), new Map(this.wholes));
  }

  nameOf(name: Name, label?: string): string {
    const known = this.names.wordFor(name);
    if (known !== undefined) return known;
    if (name.kind !== "process") return this.names.introduce(name, label ?? this.findLabel(name));
    const { locals, vector, slots } = this.space.store;
    const kind = locals.profile(vector.ids[slots.numberOf(name)]).kind || label;
    return kind === undefined ? "a new process" : this.names.introduce(name, kind);
  }

  wordFor(number: number): string {
    return this.nameOf(this.space.store.slots.nameOf(number));
  }

  read(cell: Name): Value {
    const { components, vector, slots } = this.space.store;
    return components.contentOf(vector.ids[slots.numberOf(cell)]);
  }

  show(value: Value): string {
    return this.space.store.program.machine.show(value, this);
  }

  showMessage(message: ComponentId): string {
    return this.show(this.space.store.messages.value(message));
  }

  /** The component to run a process from. */
  whole(process: Slot): number {
    return this.wholes.get(process) ?? this.space.store.vector.ids[process];
  }

  keep(process: Slot, local: Value): void {
    const { components, slots } = this.space.store;
    try {
      this.wholes.set(process, components.of(Sort.local, slots.nameOf(process), local, true));
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      // With its dead data it is too large to store, so the trace goes on from what the search kept.
      this.wholes.delete(process);
    }
  }

  inspect(process: Slot): Inspection {
    const { program, slots } = this.space.store;
    const local = this.localOf(process);
    if (local === undefined) return { standings: [], variables: [] };
    return program.machine.inspect(local, slots.nameOf(process), this);
  }

  /** A channel or cell under the word that this process has for it. */
  subjectFor(process: Slot, number: number): string {
    const name = this.space.store.slots.nameOf(number);
    return this.nameOf(name, this.labelIn(process, name));
  }

  private localOf(process: Slot): Value {
    const { components } = this.space.store;
    const whole = this.whole(process);
    return whole !== 0 && components.sortOf(whole) === Sort.local ? components.contentOf(whole) : undefined;
  }

  private labelIn(process: Slot, name: Name): string | undefined {
    const local = this.localOf(process);
    return local === undefined ? undefined : this.space.store.program.machine.labelOf?.(name, local);
  }

  private findLabel(name: Name): string {
    const { slots, components } = this.space.store;
    const number = slots.numberOf(name);
    for (const process of slots.processes) {
      const label = components.mentions(this.whole(process)).includes(number) && this.labelIn(process, name);
      if (label) return label;
    }
    return name.kind === "channel" ? "channel" : "cell";
  }
}
