import { ClassTable, type PyValue } from "@allways/python";
import { refuse } from "@allways/syntax";
import { classIsConstant } from "../code/assumption-names.ts";
import { Op } from "../code/instruction.ts";
import { canonicalText, clone, reachableFrom } from "../machine/heap.ts";
import { isSame } from "../machine/sameness.ts";
import type { Slots } from "../machine/state.ts";
import type { View } from "../machine/view.ts";
import type { Vm } from "../machine/vm.ts";
import { MODULE, requireWatched } from "./watch.ts";

type Copy = Pick<View, "globals" | "classes">;

class ObservedClasses extends ClassTable {
  constructor(private readonly state: ModuleState) {
    super();
  }

  override attribute(key: string, name: string): PyValue | undefined {
    const own = super.attribute(key, name);
    return own === undefined ? this.state.classAttribute(key, name) : own;
  }
}

/** What the property itself assigns stays here. */
export class ModuleState {
  /** The process whose method, or whose function value, is running. */
  owner: View | undefined = undefined;
  readonly classes: ClassTable = new ObservedClasses(this);
  readonly globals: Slots = new Proxy<Slots>([], {
    get: (own, position) => (position in own ? Reflect.get(own, position) : this.variable(Number(position))),
  });
  private readonly owners = new Map<object, View>();
  private initial: readonly [Slots, ClassTable] | undefined = undefined;

  constructor(
    private readonly vm: Vm,
    private readonly world: { readonly processes: readonly { readonly view: View }[] },
  ) {}

  private variable(position: number): PyValue | undefined {
    const slots = this.vm.unit.modules.flatMap((module) => [...module.slots.values()]);
    const name = slots.find((slot) => slot.position === position)?.name;
    return this.read(`the module variable '${name}'`, ({ globals }) => globals?.[position]);
  }

  classAttribute(key: string, name: string): PyValue | undefined {
    const { ownClassTable, assumptions } = this.vm.unit;
    if (assumptions.holds(classIsConstant(key)) && ownClassTable.attribute(key, name) === undefined) return undefined;
    return this.read(`the class attribute '${name}'`, ({ classes }) => classes?.attribute(key, name));
  }

  /** A read on behalf of no one process has a meaning only if all the copies agree. */
  private read(what: string, part: (copy: Copy) => PyValue | undefined): PyValue | undefined {
    const { vm } = this;
    const { unit } = vm;
    const owner = this.owner ?? this.ownerOfReceiver();
    requireWatched(unit, owner ? [owner.klass] : unit.classes, MODULE);
    if (owner) return part(owner);
    if (this.world.processes.length === 0) {
      this.initial ??= clone(unit, [unit.ownGlobals, unit.ownClassTable] as const);
      const [globals, classes] = this.initial;
      return part({ globals, classes });
    }
    const [first, ...others] = this.world.processes.map(({ view }) => part(view));
    const agrees = (other: PyValue | undefined): boolean =>
      isSame(vm, first as PyValue, other as PyValue) || canonicalText(unit, first) === canonicalText(unit, other);
    if (others.every(agrees)) return first;
    const hint = "each process has its own copy, so read it in a method of the process, as in p.method()";
    return refuse("property", `a property can't read ${what}, on which the processes differ`, vm.at, hint);
  }

  /** The process that holds the object whose attribute is being read, or whose method is running. */
  private ownerOfReceiver(): View | undefined {
    const { unit, process } = this.vm;
    for (const { view } of this.world.processes) {
      if (this.owners.has(view)) continue;
      for (const object of [view, ...reachableFrom(unit, [view.fields, view.received, view.sent])])
        this.owners.set(object, view);
    }
    for (const { code, pc, registers } of process.frames.toReversed()) {
      const { op, a, args } = code.instructions[pc];
      const isCall = op === Op.Call || op === Op.Apply;
      for (const register of [a, isCall ? args[0] : undefined, code.parameters.positional.length > 0 ? 0 : undefined]) {
        const owner = this.owners.get(registers[register ?? -1] as object);
        if (owner) return owner;
      }
    }
    return undefined;
  }
}
