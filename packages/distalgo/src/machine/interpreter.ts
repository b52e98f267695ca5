import { Name, type Port } from "@allways/kernel";
import * as py from "@allways/python";
import { PyError, type PyIterator, PyList, type PySet, type PyValue, raise, type Tuple } from "@allways/python";
import type { Code } from "../code/code.ts";
import type {
  HistorySite,
  Instruction,
  Loop,
  Mark,
  Member,
  Operation,
  Quantifier,
  YieldPoint,
} from "../code/instruction.ts";
import { NONE, Op, Order } from "../code/instruction.ts";
import type { Pattern } from "../code/pattern.ts";
import type { GlobalSlot } from "../code/unit.ts";
import { noteEqualMember, noteException } from "./blind-walks.ts";
import { performCall } from "./calls.ts";
import { idAttribute } from "./directory.ts";
import { operand, operands } from "./frames.ts";
import { addWitness, nextEntry, pickWitness, startLoop } from "./iteration.ts";
import { nextJob } from "./mailbox.ts";
import { matches } from "./match.ts";
import { mustShowHandled } from "./observation.ts";
import { type Frame, Mode } from "./state.ts";
import { Cell, makeFunction } from "./values.ts";
import {
  Credit,
  isOnView,
  mayChange,
  mayChangeModuleVariable,
  mayLookUp,
  mayShow,
  passMark,
  reserveChange,
} from "./visibility.ts";
import type { Vm } from "./vm.ts";
import { arriveAtYield } from "./waiting.ts";
import type { Cursor } from "./walks.ts";

/** The choices of one step multiply, so a loop ends the step once there are this many runs of it. */
const MOST_BRANCHING = 16;
/** Likewise for a call, which only recursion needs. */
const MOST_BRANCHING_AT_CALLS = 1024;

export function isExit(exception: py.PyInstance): boolean {
  return exception.type.inherits(py.TYPES.SystemExit);
}

/** Runs until the frame at position `floor` returns, and gives its result. Gives `undefined` if the step ends first. */
export function run(vm: Vm, floor: number): PyValue | undefined {
  for (;;) {
    try {
      return execute(vm, floor);
    } catch (error) {
      if (!(error instanceof PyError && unwind(vm, floor, error.exception))) throw error;
    }
  }
}

/** Pops frames down to one that catches the exception. Gives false if there is none above `floor`. */
export function unwind(vm: Vm, floor: number, exception: py.PyInstance): boolean {
  const { frames } = vm.process;
  vm.noteOrigin(exception);
  while (frames.length > floor) {
    const frame = frames[frames.length - 1];
    noteException(vm, frame, exception);
    const { catcher, caught } = frame.code.instructions[frame.pc];
    if (catcher !== NONE && frame !== vm.trial?.frame) {
      frame.registers[caught] = exception;
      frame.pc = catcher;
      frame.isCalling = false;
      return true;
    }
    if (frame.code.handler && !isExit(exception)) throw vm.failure(exception);
    frames.pop();
  }
  return false;
}

function isTrue(vm: Vm, value: PyValue): boolean {
  return value === true || (value !== false && py.truth(vm, value));
}

function restsAtLoopEnd(vm: Vm, loop: Loop | undefined): boolean {
  if (vm.atomic > 0 || loop?.isQuery || loop?.order === Order.Blind) return false;
  return vm.branching >= (vm.unit.request.model.literal ? 2 : MOST_BRANCHING);
}

function execute(vm: Vm, floor: number): PyValue | undefined {
  const { process } = vm;
  const { frames } = process;
  const { sharesFacts } = vm.unit.project.files;
  const { reached, beforeInstruction } = vm.port as Port & { beforeInstruction?: () => void };
  for (;;) {
    const frame = frames[frames.length - 1];
    const { registers } = frame;
    const { instructions } = frame.code;
    let pc = frame.pc;
    inFrame: for (;;) {
      frame.pc = pc;
      const instruction = instructions[pc++];
      const { dst, a, data } = instruction;
      // Tests look at the process here, to check where steps end.
      beforeInstruction?.();
      if (instruction.asksFirst && !reserveChange(vm)) return undefined;
      switch (instruction.op) {
        case Op.Move:
          registers[dst] = operand(frame, a);
          break;
        case Op.Unbind:
          registers[dst] = undefined;
          break;
        case Op.LoadSelf:
          registers[dst] = vm.self;
          break;
        case Op.LoadGlobal:
          registers[dst] = loadGlobal(vm, data as GlobalSlot);
          break;
        case Op.StoreGlobal:
          if (!mayChangeModuleVariable(vm)) return undefined;
          (data as GlobalSlot).write(vm, stored(frame, instruction));
          break;
        case Op.LoadField: {
          const value = vm.memberValue(data as Member);
          registers[dst] = value === undefined ? missingField(vm, data as Member) : value;
          break;
        }
        case Op.StoreField: {
          const slot = process.klass.slots[(data as Member).index];
          const value = stored(frame, instruction);
          const shows = process.klass.fields[slot].isWatched && value !== process.fields[slot] && isOnView(vm);
          if (shows && !mayShow(vm)) return undefined;
          process.fields[slot] = value;
          break;
        }
        case Op.NewCell:
          registers[dst] = new Cell();
          break;
        case Op.LoadCell: {
          const { value } = registers[a] as Cell;
          registers[dst] =
            value === undefined ? raise("UnboundLocalError", `variable '${data}' referenced before assignment`) : value;
          break;
        }
        case Op.StoreCell:
          if (!mayChange(vm, registers[a])) return undefined;
          vm.changes(registers[a] as Cell);
          (registers[a] as Cell).value = stored(frame, instruction);
          break;
        case Op.Tuple:
          registers[dst] = operands(frame, instruction.args);
          break;
        case Op.Binary:
          registers[dst] = py.binary(vm, data as py.BinaryOperator, operand(frame, a), operand(frame, instruction.b));
          break;
        case Op.InPlace: {
          const left = operand(frame, a);
          if (!(left instanceof py.PyFloat || mayChange(vm, left))) return undefined;
          registers[dst] = py.inPlace(vm, data as py.BinaryOperator, left, operand(frame, instruction.b));
          break;
        }
        case Op.Compare:
          registers[dst] = py.compare(vm, data as py.Comparison, operand(frame, a), operand(frame, instruction.b));
          break;
        case Op.GetItem: {
          const container = operand(frame, a);
          const key = operand(frame, instruction.b);
          if (process.klass.isWatched && !mayLookUp(vm, container, key)) return undefined;
          registers[dst] = py.getItem(vm, container, key);
          break;
        }
        case Op.GetAttribute: {
          const [object, name] = [operand(frame, a), data as string];
          registers[dst] = object instanceof Name ? attributeOfId(vm, object, name) : py.getAttribute(vm, object, name);
          break;
        }
        case Op.Apply: {
          const operation = data as Operation;
          const args = operation.takesUnbound ? looseOperands(frame, instruction) : operands(frame, instruction.args);
          if (operation.mutates && !mayChange(vm, args[0])) return undefined;
          registers[dst] = operation.run(vm, ...args);
          break;
        }
        case Op.Collect:
          collect(vm, registers[a] as PyList | PySet, operand(frame, instruction.b));
          break;
        case Op.Unpack: {
          const { defines } = instruction;
          const parts = py.unpack(vm, operand(frame, a), defines.length, data as number | undefined);
          for (let index = 0; index < defines.length; index++) registers[defines[index]] = parts[index];
          break;
        }
        case Op.MakeFunction:
          registers[dst] = makeFunction(data as Code, operands(frame, instruction.args));
          break;
        case Op.Call:
        case Op.CallMethod:
        case Op.CallMember: {
          if (sharesFacts && !vm.environment.files.mayGoOn(frame, instruction)) return undefined;
          const result = performCall(vm, frame, instruction);
          if (result === undefined) {
            frame.isCalling = frames[frames.length - 1] !== frame;
            if (!frame.isCalling || (vm.branching > MOST_BRANCHING_AT_CALLS && vm.atomic === 0)) return undefined;
            break inFrame;
          }
          registers[dst] = result;
          if (process.mode === Mode.Running && !process.outbox) break;
          frame.pc = pc;
          return undefined;
        }
        case Op.Return: {
          const result = operand(frame, a);
          frames.pop();
          if (frames.length === floor) return frame.code.isGenerator ? undefined : result;
          resume(vm, frames[frames.length - 1], result);
          break inFrame;
        }
        case Op.Produce: {
          const value = operand(frame, a);
          frame.pc = pc;
          return value;
        }
        case Op.Raise:
          throw new PyError(py.toException(vm, operand(frame, a)));
        case Op.Jump:
          pc = instruction.target;
          break;
        case Op.JumpIf:
          if (isTrue(vm, operand(frame, a))) pc = instruction.target;
          break;
        case Op.JumpUnless:
          if (!isTrue(vm, operand(frame, a))) pc = instruction.target;
          break;
        case Op.Repeat:
          vm.work(pc - instruction.target);
          pc = instruction.target;
          if (vm.branching === 1 || !restsAtLoopEnd(vm, data as Loop | undefined)) break;
          frame.pc = pc;
          return undefined;
        case Op.Iterate:
          registers[dst] = startLoop(vm, data as Loop, operand(frame, a));
          break;
        case Op.Next: {
          if (sharesFacts && !vm.environment.files.mayGoOn(frame, instruction)) return undefined;
          const element = (registers[a] as PyIterator | null)?.next(vm);
          if (element === undefined) pc = instruction.target;
          else registers[dst] = element;
          break;
        }
        case Op.NextEntry:
          if (!nextEntry(vm, registers[a] as Cursor | null, data as HistorySite, registers)) pc = instruction.target;
          break;
        case Op.Match:
          if (!matches(vm, data as Pattern, operand(frame, a), registers)) pc = instruction.target;
          break;
        case Op.Found:
          registers[dst] = addWitness(vm, frame, data as Quantifier, registers[a] as Tuple | null);
          break;
        case Op.Pick:
          if (registers[a] === null) pc = instruction.target;
          else pickWitness(vm, frame, data as Quantifier, registers[a] as Tuple[]);
          break;
        case Op.Statement:
          vm.credit = Credit.None;
          reached[data as number] = 1;
          break;
        case Op.Reach:
          reached[data as number] = 1;
          break;
        case Op.Mark:
          if (!passMark(vm, data as Mark)) return undefined;
          break;
        case Op.Yield:
          arriveAtYield(vm, frame, data as YieldPoint);
          return undefined;
        case Op.Handle: {
          if (mustShowHandled(vm) && (process.jobs.length > 0 || !(data as YieldPoint).await)) return undefined;
          const job = nextJob(vm, data as YieldPoint);
          if (job === undefined) break;
          frame.isCalling = true;
          vm.push(job);
          break inFrame;
        }
        case Op.Block:
          if (vm.trial) return false;
          process.mode = Mode.Blocked;
          return undefined;
        case Op.Pass:
          if (vm.trial) return true;
          if (mustShowHandled(vm)) return undefined;
          vm.port.narrator?.note(`passes await(${data})`, instruction.at);
          break;
        case Op.PartEnd:
          if (vm.trial?.endsAtPart) return data as boolean;
          break;
      }
    }
  }
}

/** Goes on in a frame whose call has returned. After a handler, the next one is looked for. */
function resume(vm: Vm, frame: Frame, result: PyValue): void {
  const { op, dst } = frame.code.instructions[frame.pc];
  frame.isCalling = false;
  if (op === Op.Handle) vm.hasHandled = true;
  else {
    frame.registers[dst] = result;
    frame.pc++;
  }
}

function stored(frame: Frame, { args }: Instruction): PyValue | undefined {
  return args.length === 0 ? undefined : operand(frame, args[0]);
}

function looseOperands({ registers, code }: Frame, { args }: Instruction): PyValue[] {
  return args.map((at) => (at >= 0 ? registers[at] : code.constants[~at]) as PyValue);
}

function collect(vm: Vm, collection: PyList | PySet, value: PyValue): void {
  const size = collection.items.length;
  if (collection instanceof PyList) py.checkSize(vm, collection.items.push(value));
  else collection.add(vm, value);
  if (collection.items.length === size && vm.blindWalks.length > 0) noteEqualMember(vm, collection as PySet, value);
}

function attributeOfId(vm: Vm, id: Name, name: string): PyValue {
  if (vm.propertyContext) return vm.propertyContext.attribute(vm, id, name);
  return idAttribute(vm, id, name) ?? py.getAttribute(vm, id, name);
}

function loadGlobal(vm: Vm, slot: GlobalSlot): PyValue {
  const value = slot.read(vm);
  return value === undefined
    ? (py.builtin(slot.name) ?? raise("NameError", `name '${slot.name}' is not defined`))
    : value;
}

function missingField(vm: Vm, { name }: Member): never {
  const { klass } = vm.process;
  if (!klass.hasField(name)) raise("AttributeError", `${klass.name} has no field '${name}'`);
  return raise("AttributeError", `the field '${name}' of ${klass.name} has no value yet`);
}
