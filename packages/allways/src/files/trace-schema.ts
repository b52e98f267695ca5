import { isRecord } from "../options/validate.ts";

/** Gives the path to the first part of `value` that is wrong, such as `.trace[3].kind`. */
type Schema = (value: unknown) => string | undefined;

const where =
  (test: (value: unknown) => boolean): Schema =>
  (value) =>
    test(value) ? undefined : "";

const optional =
  (schema: Schema): Schema =>
  (value) =>
    value === undefined ? undefined : schema(value);

function list(item: Schema, fewest = 0): Schema {
  return (value) => {
    if (!Array.isArray(value) || value.length < fewest) return "";
    const index = value.findIndex((element) => item(element) !== undefined);
    return index < 0 ? undefined : `[${index}]${item(value[index])}`;
  };
}

function record(fields: Readonly<Record<string, Schema>>): Schema {
  return (value) => {
    if (!isRecord(value)) return "";
    for (const [name, schema] of Object.entries(fields)) {
      const fault = schema(value[name]);
      if (fault !== undefined) return `.${name}${fault}`;
    }
    return undefined;
  };
}

const oneOf = (words: string): Schema => where((value) => words.split(" ").some((word) => word === value));
const text = where((value) => typeof value === "string");
const count = where((value) => typeof value === "number" && Number.isInteger(value) && value >= 0);
const located = { file: optional(text), line: optional(count) };
const message = record({ id: where(Number.isInteger), from: text, to: text, text });
const files = list(record({ file: text, path: text }), 1);

const step = record({
  ...located,
  kind: oneOf("step choice reorder loss duplicate arrival receive timeout rendezvous crash restart fault"),
  process: text,
  strands: optional(list(text)),
  text,
  message: optional(message),
  overtaken: optional(list(message)),
  partner: optional(record({ ...located, process: text, channel: text })),
  events: list(record({ ...located, kind: text, process: text, text, message: optional(message) })),
  changes: list(record({ process: text, name: text, before: optional(text), after: optional(text) })),
  stops: list(record({ ...located, process: text })),
});

const violation = record({
  ...located,
  kind: oneOf("invariant deadlock assertion exception liveness refinement"),
  message: text,
  property: optional(text),
  trace: list(step),
  loop: optional(count),
  processes: list(text),
  end: list(record({ ...located, process: text, state: text, waiting: optional(oneOf("idle stuck")) })),
  undelivered: list(message),
  notes: list(text),
  hints: list(text),
  starving: optional(list(text)),
  invalidated: optional(list(text)),
});

const savedTrace = record({ files, spec: optional(files), options: record({}), violation });

/** The path to the first part of a version 1 trace that is missing or has the wrong type. */
export function faultInTrace(saved: Record<string, unknown>): string | undefined {
  const fault = savedTrace(saved)?.slice(1);
  if (fault !== undefined) return fault;
  const { loop = 0, trace } = saved.violation as { loop?: number; trace: unknown[] };
  return loop > trace.length ? "violation.loop" : undefined;
}
