// The Informal Trace Format of Apalache's ADR-015.
import type { Violation } from "@allways/engine";
import type { Structure } from "@allways/kernel";
import { type ProcessState, RunState } from "../story/states.ts";

type ItfValue = boolean | string | readonly ItfValue[] | { readonly [field: string]: ItfValue };

function itfRecord(fields: readonly (readonly [string, ItfValue])[]): ItfValue {
  return fields.some(([name]) => name.startsWith("#")) ? { "#map": fields } : Object.fromEntries(fields);
}

function itfValue(value: Structure): ItfValue {
  if (typeof value !== "object") return value;
  if ("int" in value) return { "#bigint": value.int };
  if ("list" in value) return value.list.map(itfValue);
  if ("tuple" in value) return { "#tup": value.tuple.map(itfValue) };
  if ("set" in value) return { "#set": value.set.map(itfValue) };
  if ("map" in value) return { "#map": value.map.map((entry) => entry.map(itfValue)) };
  if ("record" in value) return itfRecord(value.record.map(([name, field]) => [name, itfValue(field)]));
  return { "#unserializable": value.opaque };
}

/** A record of the process's variables. No program can name one "@line" or "@status". */
function processValue(state: ProcessState | undefined): ItfValue {
  const fields: [string, ItfValue][] = [["@status", state?.status ?? "absent"]];
  if (state?.at?.line !== undefined) fields.push(["@line", { "#bigint": String(state.at.line) }]);
  for (const [name, { structure, after = "" }] of state?.variables ?? []) {
    fields.push([name, itfValue(structure ?? { opaque: after })]);
  }
  return itfRecord(fields);
}

/** One variable for each process. State 0 is the start, and state n follows step n. */
export function itfTrace(violation: Violation): string {
  const { trace, processes, message, kind, property, loop } = violation;
  const owners = trace.flatMap(({ changes, stops }) => [...changes, ...stops].map(({ process }) => process));
  const vars = [...new Set([...processes, ...owners])];
  const run = new RunState();
  const snapshot = (meta: object): string => {
    const values = vars.map((process) => [process, processValue(run.processes.get(process))]);
    return JSON.stringify({ "#meta": meta, ...Object.fromEntries(values) });
  };
  const states = [snapshot({ index: 0 })];
  for (const step of trace) {
    run.apply(step);
    const { kind, process, text, file, line } = step;
    states.push(snapshot({ index: states.length, kind, process, text, file, line }));
  }
  const meta = { format: "ITF", source: trace.find(({ file }) => file)?.file, description: message, kind, property };
  const fields = [
    `"#meta": ${JSON.stringify(meta)}`,
    `"vars": ${JSON.stringify(vars)}`,
    `"states": [\n    ${states.join(",\n    ")}\n  ]`,
    ...(loop === undefined ? [] : [`"loop": ${loop}`]),
  ];
  return `{\n  ${fields.join(",\n  ")}\n}\n`;
}
