import { Name } from "@allways/kernel";
import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { PyInstance, tupleItems, unwrap } from "../model/instance.ts";
import { type Int, PyObject, type PyValue } from "../model/object.ts";
import { TYPES, typeName } from "../model/types.ts";
import { getItem } from "../operations/items.ts";
import { Draw, settle } from "../values/draw.ts";
import { asFloat, asInt, asInteger, numberOf } from "../values/numbers.ts";
import { Reading } from "../values/reading.ts";
import { characters, checkSize } from "../values/sequences.ts";
import { formatFloat, formatInt, formatString, type Spec } from "./format.ts";
import { ascii, repr, str } from "./repr.ts";

const FIELD = /%(?:\(([^)]*)\))?([-+ #0]*)(\*|\d+)?(?:\.(\*|\d*))?[hlL]?(.?)/gs;

/** `template % operand`. */
export function percentFormat(host: Host, template: string, operand: PyValue): string {
  if (operand instanceof Name) {
    raise("TypeError", "not all arguments converted during string formatting (a process id is a tuple: write % (p,))");
  }
  const args = tupleItems(operand) ?? [operand];
  let used = 0;
  let size = template.length;
  const next = (): PyValue =>
    used < args.length ? args[used++] : raise("TypeError", "not enough arguments for format string");
  const count = (written?: string): number | undefined =>
    written === "*" ? asInteger(host, next()) : written === undefined ? undefined : Number(written);
  const isMapping = operand instanceof PyObject && operand.getItem !== undefined && tupleItems(operand) === undefined;
  host.work(template.length);
  const text = template.replace(
    FIELD,
    (whole, key: string | undefined, flags: string, writtenWidth?: string, writtenPrecision?: string, kind = "") => {
      if (whole === "%%") return "%";
      if (kind === "") raise("ValueError", "incomplete format");
      if (key !== undefined && !isMapping) raise("TypeError", "format requires a mapping");
      const width = count(writtenWidth) ?? 0;
      const precision = count(writtenPrecision);
      const isLeft = flags.includes("-") || width < 0;
      const hasZeros = flags.includes("0") && !isLeft && !"srac".includes(kind);
      const field = convert(host, key === undefined ? next() : getItem(host, operand, key), {
        fill: hasZeros ? "0" : " ",
        align: isLeft ? "<" : hasZeros ? "=" : ">",
        sign: flags.includes("+") ? "+" : flags.includes(" ") ? " " : "",
        isAlternate: flags.includes("#"),
        width: Math.abs(width),
        grouping: "",
        precision: precision && Math.max(precision, 0),
        kind,
      });
      size += field.length;
      checkSize(host, size);
      return field;
    },
  );
  if (used < args.length && !isMapping) raise("TypeError", "not all arguments converted during string formatting");
  return text;
}

function convert(host: Host, given: PyValue, spec: Spec): string {
  const { kind } = spec;
  if ("sra".includes(kind))
    return formatString(host, (kind === "s" ? str : kind === "r" ? repr : ascii)(host, given), spec);
  if (!"cdiuoxXeEfFgG".includes(kind)) raise("ValueError", `unsupported format character '${kind}'`);
  if (given instanceof Reading || (given instanceof Draw && host.textUse === "hidden")) return given.repr(host);
  const value = unwrap(settle(host, given));
  if ("eEfFgG".includes(kind)) return formatFloat(host, asFloat(host, value), spec);
  if (kind === "c" && typeof value === "string" && characters(value).length === 1)
    return formatString(host, value, { ...spec, precision: undefined });
  if (!"diu".includes(kind)) return formatInt(host, asInt(host, value), spec);
  if (numberOf(value) === undefined && !(value instanceof PyInstance && value.defines(host, "__int__"))) {
    raise("TypeError", `%${kind} format: a real number is required, not ${typeName(value)}`);
  }
  return formatInt(host, TYPES.int.call(host, [value]) as Int, spec);
}
