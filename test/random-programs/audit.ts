// Looks at a DistAlgo process before every instruction, with all of it watched. A step shows properties only its last
// state, so it may change what they see once, and only before it has done anything that another process can see.
import { FrozenSet, PySet } from "@allways/python";
import { canonicalText } from "../../packages/distalgo/src/machine/heap.ts";
import { Mode, Process } from "../../packages/distalgo/src/machine/state.ts";
import { viewOf } from "../../packages/distalgo/src/machine/view.ts";

/** The port with some methods replaced. */
function wrapping(port, overrides) {
  const get = (_, key) => overrides[key] ?? (typeof port[key] === "function" ? port[key].bind(port) : port[key]);
  return new Proxy(port, { get });
}

/** The program, with a line added to `faults` for each state that one of its steps hides. */
export function audited(program, faults) {
  const { machine } = program;
  const shapes = new Map(machine.shapes.map((shape) => [shape.type, shape]));
  // To learn the order of a set is no change.
  for (const type of [PySet, FrozenSet]) shapes.set(type, { ...shapes.get(type), parts: ({ items }) => items });
  // Places have rules of their own: to leave one statement and to change something in the next is one change.
  const seenOf = (process) => canonicalText({ shapes }, viewOf({}, { ...process, marks: [] })?.at([]));

  const step = (process, input, port) => {
    // A restart, with all of its `setup`, is one change.
    const restarts = input.kind === "restart" || process.mode === Mode.Down;
    if (restarts || !(process instanceof Process)) return machine.step(process, input, port);
    const hidden = [];
    let [seen, hadActed, hasActed, isExcused, line] = [seenOf(process), false, false, false, undefined];
    const look = () => {
      const now = seenOf(process);
      if (now !== seen && hadActed) hidden.push(`a step hides the state before line ${line} changes something`);
      hadActed = hasActed ||= now !== seen;
      const frame = process.frames.at(-1);
      [seen, line] = [now, frame?.code.instructions[frame.pc].at.line];
    };
    const overrides = {
      beforeInstruction: look,
      send(...args) {
        hasActed = true;
        port.send(...args);
      },
      approximates(...args) {
        isExcused = true;
        port.approximates(...args);
      },
    };
    const next = machine.step(process, input, wrapping(port, overrides));
    look();
    if (!isExcused && program.invalidated().length === 0) faults.push(...hidden);
    return next;
  };
  return { ...program, machine: { ...machine, step } };
}
