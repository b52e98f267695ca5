import { type Environment, isImmutable, type PyValue } from "@allways/python";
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

  get observesPrints(): boolean {
    return this.vm.unit.request.demand.visible.prints;
  }

  definition(name: string): PyValue | undefined {
    const { unit, process } = this.vm;
    const code = process.frames.at(-1)?.code;
    if (!code || code.names.includes(name) || unit.members.has(name)) return undefined;
    const value = unit.modules
      .find(({ source }) => source.file === code.at.file)
      ?.slots.get(name)
      ?.read(this.vm);
    // The analyses take a variable that can change to be read only where the text names it.
    return value !== undefined && isImmutable(value) ? value : undefined;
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
    const { name, keywords } = user.data as CallSite;
    if (user.op === Op.CallMethod) return `.${name}`;
    // Only a built-in is a constant of the code, and a key can make ties that show an order.
    return frame.code.constants[~user.a] === undefined || keywords.includes("key") ? undefined : name;
  }

  refuse(message: string, hint: string): never {
    return refuse("unsupported", message, this.vm.at, hint);
  }
}
