import type { Name, Port, Position, World } from "@allways/kernel";
import { Watched } from "./watched.ts";

// SML/NJ orders threads by age. Names don't show age, since each thread has a pool of its own and dead names are used
// again. So a program that compares thread ids keeps a register, which every thread holds. It lists the names as plain
// numbers, oldest first. That keeps no dead thread alive, and an endless program's register stays finite.

const KEY = "the ages of threads";

export function birthsIn(register: Name, port: Port): readonly number[] {
  return ((port.read(register) as Watched | undefined)?.value ?? []) as readonly number[];
}

export function noteBirth(child: Name, register: Name, port: Port, at: Position | undefined): void {
  port.breaksSymmetry("the program orders thread ids", at);
  const elders = birthsIn(register, port).filter((id) => id !== child.id);
  port.write(register, new Watched([...elders, child.id], [KEY], "binding"));
}

export function registerIn({ cells }: World): Name | undefined {
  return cells.find(({ value }) => value instanceof Watched && value.keys.includes(KEY))?.name;
}
