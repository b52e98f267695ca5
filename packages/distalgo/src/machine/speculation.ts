// Running a copy of a process ahead, within one step, to learn what it would do.
import { Halt, type Port } from "@allways/kernel";
import { PyError } from "@allways/python";
import { DiagnosticError } from "@allways/syntax";
import { detachedPort } from "./detached.ts";
import { GIVE_UP, type Vm } from "./vm.ts";

const speculativePorts = new WeakSet<Port>();

export function giveUp(): never {
  throw GIVE_UP;
}

/** It gives up at a choice, a new process or a shared cell, and drops messages, unless `overrides` says otherwise. */
export function speculativePort({ port }: Vm, reached: Uint8Array, overrides: Partial<Port>): Port {
  const speculative = detachedPort(port.self, reached, {
    choose: giveUp,
    fresh: giveUp,
    read: giveUp,
    write: giveUp,
    send() {},
    breaksSymmetry: (reason, at, names) => port.breaksSymmetry(reason, at, names),
    ...overrides,
  });
  speculativePorts.add(speculative);
  return speculative;
}

export function isSpeculating({ port }: Vm): boolean {
  return speculativePorts.has(port);
}

/** Whether the error only ends the speculation. The real run will meet it for itself, if it comes that far. */
export function endsSpeculation(error: unknown): boolean {
  return error === GIVE_UP || error instanceof PyError || error instanceof Halt || error instanceof DiagnosticError;
}
