import { Halt, Name, type Namer, type Port, type Value, type World } from "@allways/kernel";
import { DiagnosticError, type OptionText } from "@allways/syntax";
import { publish } from "../library/refs.ts";
import { registerIn } from "../machine/births.ts";
import type { Code } from "../machine/code.ts";
import { Interpreter } from "../machine/interpreter.ts";
import type { View } from "../machine/machine.ts";
import type { Context, Native } from "../machine/native.ts";
import type { Runtime } from "../machine/runtime.ts";
import { show } from "../machine/show.ts";
import { Call, Thread } from "../machine/thread.ts";
import { Closure, SmlArray, UNIT, type Vector } from "../machine/values.ts";
import type { Watched } from "../machine/watched.ts";
import type { Property } from "./compiler.ts";
import { type Observer, UNBOUND } from "./queries.ts";
import { nameOfKey } from "./watched.ts";

/** These claim something of every value of a name. The others ask whether it is so of some. */
const UNIVERSAL_OPTIONS = ["--invariant", "--at-end", "--bound"];

function onlyReads(): never {
  throw new Halt("exception", "a property can only read refs and arrays, and can do nothing else");
}

class Evaluation extends Interpreter implements Observer {
  protected readonly context: Context = this;
  protected readonly reached = new Uint8Array(0);
  readonly self = Name.root;
  readonly boundTo = undefined;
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
    if (runtime.ordersThreads) this.thread.register = registerIn(world);
    const reading: Partial<Port> = {
      read: (cell) => world.cells.find(({ name }) => name === cell)?.value,
      breaksSymmetry: (reason) => world.breaksSymmetry(reason),
      write: onlyReads,
      approximates: onlyReads,
    };
    this.port = reading as Port;
  }

  need(action: Name | "visible" | "fresh"): void {
    if (!(action instanceof Name && action.kind === "watched")) onlyReads();
  }

  tookEffect(): void {}

  /** A function of the program that a property calls binds nothing that other properties could see. */
  protected override callNative(native: Native, argument: Value): Value {
    return native.run === publish ? UNIT : super.callNative(native, argument);
  }

  protected arrive(): boolean {
    return true;
  }

  protected finish(result: Value): undefined {
    this.result = result;
  }

  run(property: Closure, argument: Value): boolean {
    this.drive(new Call(property, argument));
    if (this.result === undefined) onlyReads();
    if (typeof this.result !== "boolean")
      throw new Halt("exception", `it gives ${show(this.result)}, not true or false`);
    return this.result;
  }
}

function cellsAt(key: string, { cells }: World): { readonly name: Name; readonly content: Watched }[] {
  return cells
    .map(({ name, value }) => ({ name, content: value as Watched }))
    .filter(({ content }) => content.keys.includes(key));
}

function valuesAt(key: string, world: World): Value[] {
  const values = cellsAt(key, world).map(({ name, content: { value, form } }) => {
    if (form === "binding") return value;
    return form === "array" ? new SmlArray(name, (value as Vector).items.length) : name;
  });
  return values.length > 0 ? values : [UNBOUND];
}

interface CompiledProperty extends Property {
  readonly code: Code;
  /** The keys of the variables that its closure holds. */
  readonly captured: readonly (string | undefined)[];
}

export interface Evaluator {
  holds(index: number, world: World, bindings: readonly Name[]): boolean | undefined;
  explain(index: number, world: World): string[];
}

export function evaluatorOf(
  runtime: Runtime,
  properties: readonly CompiledProperty[],
  places: readonly OptionText[],
): Evaluator {
  function holds(index: number, world: World, bindings: readonly Name[]): boolean | undefined {
    const { demanded, code, names, captured, seesOrder } = properties[index];
    if (seesOrder && world.processes.length > 1)
      world.breaksSymmetry(`${demanded.option} may look at the order of threads`);
    const decisive = !UNIVERSAL_OPTIONS.includes(demanded.option);
    const unbound = demanded.option === "--at-end" ? false : undefined;
    const closure = new Closure(
      code,
      captured.flatMap((key) => (key === undefined ? [null] : valuesAt(key, world))),
    );
    if (closure.captured.includes(UNBOUND)) return unbound;
    const holdsWith = (given: readonly Value[]): boolean | undefined => {
      const name = names[given.length - bindings.length];
      if (name !== undefined) {
        const results = valuesAt(name, world).map((one) => holdsWith([...given, one]));
        return results.includes(decisive) ? decisive : results.find((result) => result !== undefined);
      }
      try {
        return new Evaluation(runtime, world).run(closure, given);
      } catch (thrown) {
        if (thrown === UNBOUND) return unbound;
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

  function explain(index: number, world: World): string[] {
    const { cells, processes, namer } = world;
    const { names, captured, demanded } = properties[index];
    // A ref within a variable's value is shown by its content, as SML shows it.
    const opening: Namer = {
      read: () => undefined,
      nameOf(name) {
        const content = cells.find((cell) => cell.name === name)?.value as Watched | undefined;
        if (!content) return show(name, namer);
        return `${content.form} ${show(content.value, namer)}`;
      },
    };
    const values = [...captured, ...names]
      .filter((key) => key !== undefined)
      .flatMap((key) => {
        const found = cellsAt(key, world).map(({ content: { value, form } }) =>
          form === "binding" ? `is ${show(value, opening)}` : `holds ${show(value, namer)}`,
        );
        return (found.length > 0 ? found : ["has not been made"]).map((words) => `${nameOfKey(key)} ${words}`);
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
