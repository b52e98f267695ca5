import {
  type Connectives,
  type Expression,
  Halt,
  type Name,
  type Namer,
  type Program,
  type Value,
  type World,
} from "@allways/kernel";
import { type OptionText, refusePlace } from "@allways/syntax";
import { SINGLE_INSTANCE } from "../machine/assumptions.ts";
import type { Code } from "../machine/code.ts";
import { UNMADE } from "../machine/interpreter.ts";
import type { View } from "../machine/machine.ts";
import type { Runtime } from "../machine/runtime.ts";
import { show } from "../machine/show.ts";
import { Closure, listOf } from "../machine/values.ts";
import { Watched, watchedCellOf } from "../machine/watched.ts";
import type { Property } from "./compiler.ts";
import { evaluate } from "./evaluation.ts";
import { type Instance, type Valuation, valuations, valuesAt } from "./valuations.ts";
import { nameOfKey } from "./watched.ts";

interface CompiledProperty extends Property {
  readonly code: Code;
  /** The keys of the variables that its closure holds. */
  readonly captured: readonly string[];
}

/** A truth value, and the values of the names that gave it. */
interface Finding {
  readonly truth: boolean | undefined;
  readonly valuation: Valuation;
}

/** A name with several values means all of them, so what a formula denies of it is denied of each. */
function isExistential({ role, isNegated }: Expression): boolean {
  return role === "sometimes" || isNegated === true;
}

const CONNECTIVES: Connectives = {
  not: (operand) => `not ${operand}`,
  and: (left, right) => `${left} andalso ${right}`,
  or: (left, right) => `${left} orelse ${right}`,
  iff: (left, right) => `${left} = ${right}`,
};

function judge(
  property: CompiledProperty,
  runtime: Runtime,
  world: World,
  bindings: readonly Name[],
  mailboxes?: Set<Name>,
): Finding {
  const { demanded, code, keys, captured, groups, seesOrder, takenAsSingle } = property;
  if (seesOrder && world.processes.length > 1)
    world.breaksSymmetry(`${demanded.option} may look at the order of threads`);
  if (takenAsSingle.some((key) => valuesAt(key, world).length > 1)) runtime.assumptions.refute(SINGLE_INSTANCE);
  const closure = new Closure(
    code,
    captured.map((key) => [...valuesAt(key, world), UNMADE][0]),
  );
  const decisive = isExistential(demanded);
  let finding: Finding | undefined;
  for (const valuation of valuations(
    keys,
    groups.map((number) => [number, runtime.groups[number]]),
    world,
  )) {
    const given = keys.map((key) => (valuation.get(key) ?? { value: UNMADE }).value);
    let truth: boolean | undefined;
    try {
      truth = evaluate(closure, [...bindings, ...given], runtime, world, mailboxes);
    } catch (thrown) {
      if (thrown instanceof Halt) refusePlace(demanded, `this property fails to run: ${thrown.message}`);
      throw thrown;
    }
    if (truth === decisive) return { truth, valuation };
    if (finding?.truth === undefined) finding = { truth, valuation };
  }
  return finding as Finding;
}

function describe(instance: Instance | undefined, { cells, namer }: World, mailboxes: ReadonlySet<Name>): string {
  if (instance === undefined) return "has not been made";
  const contentOf = (cell: Name): { form: string; text: string } => {
    const content = cells.find(({ name }) => name === cell)?.value;
    if (content instanceof Watched) return { form: content.form, text: show(content.value, namer) };
    if (mailboxes.has(cell)) return { form: "mailbox", text: show(listOf((content ?? []) as Value[]), namer) };
    return { form: "SyncVar", text: content === undefined ? "nothing" : show(content, namer) };
  };
  // A ref within a variable's value is shown by its content, as SML shows it.
  const opening: Namer = {
    read: () => undefined,
    nameOf: (name) => (name.kind === "watched" ? Object.values(contentOf(name)).join(" ") : show(name, namer)),
  };
  const { value, thread } = instance;
  const cell = watchedCellOf(value);
  const words = cell ? `holds ${contentOf(cell).text}` : `is ${show(value, opening)}`;
  return thread && !cell ? `${words} in ${show(thread, namer)}` : words;
}

export function evaluatorOf(
  runtime: Runtime,
  properties: readonly CompiledProperty[],
  places: readonly OptionText[],
): Pick<Program, "holds" | "explain" | "connectives"> {
  function holds(index: number, world: World, bindings: readonly Name[]): boolean | undefined {
    const property = properties[index];
    return judge(property, runtime, world, bindings).truth ?? (property.demanded.role === "atEnd" ? false : undefined);
  }

  function explain(index: number, world: World, bindings: readonly Name[]): string[] {
    const { keys, captured, demanded } = properties[index];
    const mailboxes = new Set<Name>();
    const { valuation } = judge(properties[index], runtime, world, bindings, mailboxes);
    const instanceOf = (key: string): Instance | undefined =>
      keys.includes(key) ? valuation.get(key) : valuesAt(key, world).map((value) => ({ value, thread: null }))[0];
    const values = [...captured, ...keys].map(
      (key) => `${nameOfKey(key)} ${describe(instanceOf(key), world, mailboxes)}`,
    );
    const standings = places.flatMap(({ text }, place) => {
      const there = world.processes
        .filter(({ view }) => (view as View)[1][place] === 1)
        .map(({ name }) => world.namer?.nameOf(name));
      return demanded.text.includes(text) ? [`at ${text}: ${there.join(", ") || "no thread"}`] : [];
    });
    return [...values, ...standings];
  }

  return { holds, explain, connectives: CONNECTIVES };
}
