import type { Environment, PyValue } from "@allways/python";
import { refuse } from "@allways/syntax";
import { type CallSite, Op } from "../code/instruction.ts";
import { Files } from "./files.ts";
import type { Vm } from "./vm.ts";

/** To parse a character costs about as much as this many instructions. */
const PARSING_WORK = 20;

/** What Python's library sees of the project around the program, during one step. */
export class StepEnvironment implements Environment {
  readonly files: Files;

  constructor(private readonly vm: Vm) {
    this.files = new Files(vm);
  }

  importModule(name: string): PyValue {
    return (
      this.vm.unit.project.compiler.importModule(name) ??
      this.vm.limit(`The search must start again to load '${name}'.`)
    );
  }

  stubFor(name: string): PyValue | undefined {
    return this.vm.unit.project.compiler.stubFor(name);
  }

  literal(text: string): PyValue | undefined {
    this.vm.work(text.length * PARSING_WORK);
    return this.vm.unit.project.compiler.literal(this.vm, text);
  }

  drawLimit(): number | undefined {
    return this.vm.unit.project.drawLimits.within(this.vm.process.frames);
  }

  consumer(): string | undefined {
    const { instruction } = this.vm;
    const frame = this.vm.process.frames.at(-1);
    if (!frame || !instruction || frame.code.names[instruction.dst] !== undefined) return undefined;
    const { dst } = instruction;
    const user = frame.code.instructions.find(
      ({ a, b, args }, pc) => pc > frame.pc && (a === dst || b === dst || args.includes(dst)),
    );
    if (user?.op === Op.Compare) return user.b === dst && /^(not )?in$/.test(user.data as string) ? "in" : undefined;
    if (user?.op !== Op.Call && user?.op !== Op.CallMethod) return undefined;
    const { name, keywords, slot } = user.data as CallSite;
    // The program's own function of that name may do anything, and a key can make ties that show the order.
    return (user.op === Op.Call && slot) || keywords.includes("key") ? undefined : name;
  }

  refuse(message: string, hint: string): never {
    return refuse("unsupported", message, this.vm.at, hint);
  }
}
