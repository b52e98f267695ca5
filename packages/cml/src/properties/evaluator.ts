import { Halt, Name, type Port, type Value, type World } from "@allways/kernel";
import { DiagnosticError, type OptionText } from "@allways/syntax";
import { watchedContent } from "../library/refs.ts";
import type { Code } from "../machine/code.ts";
import { Interpreter } from "../machine/interpreter.ts";
import type { View } from "../machine/machine.ts";
import type { Context } from "../machine/native.ts";
import type { Runtime } from "../machine/runtime.ts";
import { show } from "../machine/show.ts";
import { Call, Thread } from "../machine/thread.ts";
import { Closure, SmlArray, type Vector } from "../machine/values.ts";
import type { Property } from "./compiler.ts";
import type { Observer } from "./queries.ts";

/** Stands for a ref that the run has not made yet. No process has the name, so no cell does. */
const UNMADE_CELL = Name.root.child("watched", 0);
const UNMADE = Symbol("the property reads a ref that has not been made");
/** These claim something of every ref of a name. The others ask whether it is so of some. */
const UNIVERSAL_OPTIONS = ["--invariant", "--at-end", "--bound"];

function onlyReads(): never {
  throw new Halt("exception", "a property can only read the refs that it names, and can do nothing else");
}

class Evaluation extends Interpreter implements Observer {
  protected readonly context: Context = this;
  protected readonly reached = new Uint8Array(0);
  readonly self = Name.root;
  readonly boundName = undefined;
  readonly port: Port;
  readonly choose = onlyReads;
  readonly print = onlyReads;
  readonly spawn = onlyReads;
  readonly beginAtomic = onlyReads;
  readonly endSoon = onlyReads;
  private result: Value;

  constructor(
    runtime: Runtime,
    readonly world: World,
  ) {
    super(runtime, new Thread("property", false));
    const reading: Partial<Port> = {
      read: (cell) => world.cells.find(({ name }) => name === cell)?.value,
      breaksSymmetry: (reason) => world.breaksSymmetry(reason),
      write: onlyReads,
      approximates: onlyReads,
    };
    this.port = reading as Port;
  }

  need(action: Name | "visible" | "fresh"): void {
    if (action === UNMADE_CELL) throw UNMADE;
    if (!(action instanceof Name && action.kind === "watched")) onlyReads();
  }

  tookEffect(): void {}

  protected arrive(): boolean {
    return true;
  }

  protected finish(result: Value): undefined {
    this.result = result;
  }

  run(code: Code, argument: Value): boolean {
    this.drive(new Call(new Closure(code, []), argument));
    if (this.result === undefined) onlyReads();
    if (typeof this.result !== "boolean")
      throw new Halt("exception", `it gives ${show(this.result)}, not true or false`);
    return this.result;
  }
}

function refsCalled(wanted: string, isArray: boolean, world: World): Value[] {
  const refs = world.cells.flatMap(({ name, value }): Value[] => {
    const content = watchedContent(value);
    if (content.name !== wanted) return [];
    return [isArray ? new SmlArray(name, (content.value as Vector).items.length) : name];
  });
  return refs.length > 0 ? refs : [isArray ? new SmlArray(UNMADE_CELL, Number.MAX_SAFE_INTEGER) : UNMADE_CELL];
}

export interface Evaluator {
  holds(index: number, world: World, bindings: readonly Name[]): boolean | undefined;
  explain(index: number, world: World): string[];
}

export function evaluatorOf(
  runtime: Runtime,
  properties: readonly (Property & { readonly code: Code })[],
  places: readonly OptionText[],
  arrays: ReadonlySet<string>,
): Evaluator {
  function holds(index: number, world: World, bindings: readonly Name[]): boolean | undefined {
    const { demanded, code, refs, seesOrder } = properties[index];
    if (seesOrder && world.processes.length > 1)
      world.breaksSymmetry(`${demanded.option} may look at the order of threads`);
    const decisive = !UNIVERSAL_OPTIONS.includes(demanded.option);
    const holdsWith = (given: readonly Value[]): boolean | undefined => {
      const ref = refs[given.length - bindings.length];
      if (ref !== undefined) {
        const results = refsCalled(ref, arrays.has(ref), world).map((one) => holdsWith([...given, one]));
        return results.includes(decisive) ? decisive : results.find((result) => result !== undefined);
      }
      try {
        return new Evaluation(runtime, world).run(code, given);
      } catch (thrown) {
        if (thrown === UNMADE) return demanded.option === "--at-end" ? false : undefined;
        if (!(thrown instanceof Halt)) throw thrown;
        const source = { file: demanded.option, text: demanded.text };
        const span = { file: source.file, line: 1, column: 1, length: source.text.length };
        throw new DiagnosticError({
          code: "property",
          message: `this property fails to run: ${thrown.message}`,
          span,
          source,
        });
      }
    };
    return holdsWith(bindings);
  }

  function explain(index: number, { cells, processes, namer }: World): string[] {
    const { refs, demanded } = properties[index];
    const contents = cells.map(({ value }) => watchedContent(value));
    const values = refs.flatMap((ref) => {
      const made = contents.filter(({ name }) => name === ref).map(({ value }) => `${ref} holds ${show(value, namer)}`);
      return made.length > 0 ? made : [`${ref} has not been made`];
    });
    const standings = places.flatMap(({ text }, place) => {
      const there = processes
        .filter(({ view }) => (view as View)[1][place] === 1)
        .map(({ name }) => namer?.nameOf(name));
      return demanded.text.includes(text) ? [`at ${text}: ${there.join(", ") || "no thread"}`] : [];
    });
    return [...values, ...standings];
  }

  return { holds, explain };
}
