import type { Inspection, Structure, Variable } from "@allways/kernel";
import { isInteger } from "@allways/syntax";
import type { Binding, Scope } from "../compile/code.ts";
import type { Frame, State } from "./state.ts";
import { brief, type HeapObject, Instance, isHeapObject, type Normal } from "./values.ts";

/** How many objects and literals of one variable are shown. */
const MOST_SHOWN = 200;

/** An object that was already shown, as on a cycle, is cut short. */
function describe(root: Normal): { text: string; structure: Structure } {
  const seen = new Set<HeapObject>();
  let left = MOST_SHOWN;

  function visit(value: Normal): { text: string; structure: Structure } {
    left--;
    if (isInteger(value)) return { text: brief(value), structure: { int: String(value) } };
    if (typeof value === "boolean") return { text: String(value), structure: value };
    if (!isHeapObject(value)) return { text: String(value), structure: { opaque: String(value) } };
    const size = value instanceof Instance ? value.fields.length : value.entries.size;
    if (seen.has(value) || size > left) {
      const text = value instanceof Instance ? `${value.type}(…)` : `{… ${size} keys}`;
      return { text, structure: { opaque: text } };
    }
    seen.add(value);
    if (value instanceof Instance) {
      const fields = [...value.type.fields].map(({ name, index }) => [name, visit(value.fields[index])] as const);
      return {
        text: `${value.type}(${fields.map(([, field]) => field.text).join(", ")})`,
        structure: { record: fields.map(([name, field]) => [name, field.structure]) },
      };
    }
    const maplets = value.keys().map((key) => [visit(key), visit(value.read(key) as Normal)]);
    return {
      text: `{${maplets.map(([key, content]) => `${key.text} |-> ${content.text}`).join(", ")}}`,
      structure: { map: maplets.map(([key, content]) => [key.structure, content.structure]) },
    };
  }

  return visit(root);
}

/** In the notation of `new`. */
export function showValue(value: Normal): string {
  return describe(value).text;
}

/** Tells apart the instances of a `forall`, as in " for i = 2". */
export function forWhichKeys(scope: Scope, { slots }: Frame): string {
  const keys = inOrder(scope).filter(([, { isKey, slot }]) => isKey && slots[slot] !== undefined);
  return keys.map(([name, { slot }]) => ` for ${name} = ${showValue(slots[slot] as Normal)}`).join(",");
}

function inOrder(scope: Scope): [string, Binding][] {
  return [...scope].sort(([, a], [, b]) => a.slot - b.slot);
}

/** The variables of the program's body and of the innermost call. An object is listed field by field, once. */
function variablesOf({ frames }: State): Variable[] {
  const variables = new Map<string, Variable>();
  const listed = new Set<Instance>();
  for (const frame of new Set([frames[0], frames[frames.length - 1]])) {
    for (const [name, { slot }] of inOrder(frame.instruction.scope)) {
      const value = frame.slots[slot] as Normal | undefined;
      if (value === undefined || (value instanceof Instance && listed.has(value))) continue;
      const add = (path: string, content: Normal): void => {
        const shown = variables.has(path) ? `${path} in ${frame.code.name}` : path;
        const boundHint = isInteger(content) ? `--bound '${path} <= N'` : undefined;
        variables.set(shown, { name: shown, ...describe(content), boundHint });
      };
      if (value instanceof Instance && value.fields.length > 0) {
        listed.add(value);
        for (const field of value.type.fields) add(`${name}.${field.name}`, value.fields[field.index]);
      } else add(name, value);
    }
  }
  return [...variables.values()];
}

export function inspect(state: State): Inspection {
  if (state.failure !== undefined) return JSON.parse(state.failure);
  return { standings: [{ at: state.frame.instruction.at }], variables: variablesOf(state) };
}

/** The state as it is in the middle of the current instruction. */
export function inspectRunning(state: State): Inspection {
  state.frame.pc--;
  const inspection = inspect(state);
  state.frame.pc++;
  return inspection;
}
