// `--byzantine N`: a process may turn faulty when it is started. It then runs no code, and sends nothing in advance:
// at a yield point, any other may be struck by the fault of receiving one of the `--forge` messages from it.
import type { Name } from "@allways/kernel";
import { deepCopy, type PyValue, show } from "@allways/python";
import type { Unit } from "../code/unit.ts";
import { entriesOf, setEntries, Traitor } from "./directory.ts";
import { Mode, type Process, Stamped } from "./state.ts";
import type { Vm } from "./vm.ts";

function traitorsOf(vm: Vm): Name[] {
  return entriesOf(vm).flatMap((entry) => (entry instanceof Traitor ? [entry.id] : []));
}

export function turnsByzantine(vm: Vm): boolean {
  const { byzantine = 0 } = vm.unit.request.model;
  if (byzantine === 0 || traitorsOf(vm).length >= byzantine) return false;
  if (vm.choose(2, (choice) => (choice === 1 ? "turns out to be Byzantine" : "is not Byzantine")) === 0) return false;
  setEntries(vm, [...entriesOf(vm), new Traitor(vm.self)]);
  return true;
}

export function canBeDeceived({ forgeries }: Unit, { mode }: Process): boolean {
  return forgeries.length > 0 && (mode === Mode.Yielding || mode === Mode.Blocked);
}

/** Gives nothing while no process is faulty. */
export function chooseForgery(vm: Vm): readonly [message: unknown, from: Name] | undefined {
  const options = traitorsOf(vm).flatMap((from) => vm.unit.forgeries.map((body): [PyValue, Name] => [body, from]));
  if (options.length === 0) return undefined;
  const explain = (choice: number): string => {
    const [body, from] = options[choice];
    return `receives the forged ${show(body, (id) => vm.describe(id))} from ${vm.describe(from)}`;
  };
  if (options.length === 1) vm.port.narrator?.note(explain(0), vm.at);
  const [body, from] = options[vm.choose(options.length, explain)];
  const copy = deepCopy(vm, body);
  return [vm.process.clock === null ? copy : new Stamped(copy, 0), from];
}
