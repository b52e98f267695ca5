// A process made with `method='thread'` shares its creator's memory. It is checked as any other process, which is right
// as long as none of them changes a module variable or the attribute of a class.
import type { Name, Value } from "@allways/kernel";
import { PySet } from "@allways/python";
import { listingOf } from "./directory.ts";
import type { Process } from "./state.ts";
import type { Vm } from "./vm.ts";

/** A text that changes whenever the process's module variables or class attributes do. */
export function memoryImage({ unit, process }: Vm): string {
  const seen = new Set<Value>();
  const image = (value: Value): string => {
    if (typeof value !== "object" || value === null) return `${typeof value} ${value}`;
    if (Array.isArray(value)) return `(${value.map(image)})`;
    if (seen.size === seen.add(value).size) return "";
    // To walk a set fixes its order, and that is no change.
    if (value instanceof PySet) return `{${value.items.map(image).sort()}}`;
    const parts = unit.shapes.get(value.constructor)?.parts(value, false);
    return parts ? image(parts) : String((value as Name).id);
  };
  return image([process.globals, process.classes?.isEmpty ? undefined : process.classes]);
}

export function shareMemory(vm: Vm, child: Process): void {
  vm.sharedMemory ??= memoryImage(vm);
  vm.process.sharesMemory = child.sharesMemory = true;
}

export function checkSharedMemory(vm: Vm): void {
  if (vm.sharedMemory !== undefined && vm.sharedMemory !== memoryImage(vm))
    vm.unsupported("changing a module variable or class attribute that is shared with a thread (method='thread')");
}

/** Whether messages to `target` are copied straight into its queue. */
export function isInSameMemory(vm: Vm, target: Name): boolean {
  return target === vm.self || (vm.process.sharesMemory && listingOf(vm, target).host === listingOf(vm, vm.self).host);
}
