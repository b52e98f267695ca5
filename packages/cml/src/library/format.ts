import type { Value } from "@allways/kernel";
import { raise } from "../machine/constructors.ts";
import { type Data, listOf, UNKNOWN_TEXT, Unknown, Word } from "../machine/values.ts";
import {
  big,
  bool,
  char,
  checkSize,
  curried,
  int,
  list,
  type Members,
  on2,
  parts,
  real,
  string,
  tags,
  text,
} from "./members.ts";
import { fixed, MOST_DIGITS } from "./reals.ts";

/** One `%` directive of SML/NJ's `Format`. */
interface Directive {
  readonly flags: string;
  readonly width: number;
  readonly precision?: number;
  readonly type: string;
}

const PIECE = /%%|%([-+~ #0]*)(\d*)(?:\.(\d+))?([dxXocbsfeEgG]?)|[^%]+/g;
const RADIXES: Readonly<Record<string, number>> = { d: 10, x: 16, X: 16, o: 8 };
const RADIX_MARKS: Readonly<Record<string, string>> = { x: "0x", X: "0X", o: "0" };
/** The types of directive that each item suits. */
const SUITED: Readonly<Record<string, RegExp>> = {
  ...Object.fromEntries(["INT", "LINT", "WORD", "LWORD", "WORD8"].map((name) => [name, /[dxXo]/])),
  REAL: /[feEgG]/,
  BOOL: /b/,
  CHR: /c/,
  STR: /s/,
  ATOM: /s/,
};

function signOf(isNegative: boolean, flags: string): string {
  if (isNegative) return flags.includes("~") ? "~" : "-";
  return flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
}

function integerText(item: Value, { flags, width, type }: Directive): string {
  const value = item instanceof Word ? item.value : big(item);
  const prefix = signOf(value < 0n, flags) + ((flags.includes("#") && RADIX_MARKS[type]) || "");
  const digits = (value < 0n ? -value : value).toString(RADIXES[type]);
  const cased = type === "X" || item instanceof Word ? digits.toUpperCase() : digits;
  return prefix + cased.padStart(flags.includes("0") ? width - prefix.length : 0, "0");
}

function realText(value: number, { flags, precision = 6, type }: Directive): string {
  const size = Math.abs(value);
  const sign = signOf(value < 0, flags);
  if (!Number.isFinite(value)) return sign + (Number.isNaN(value) ? "nan" : "inf");
  if (type === "f") return sign + fixed(size, precision) + (precision === 0 && flags.includes("#") ? "." : "");
  const isGeneral = /g/i.test(type);
  const digits = isGeneral ? Math.max(1, precision) - 1 : precision;
  const [mantissa, power] = size.toExponential(digits).split("e");
  const exponent = Number(power);
  const trimmed = (number: string): string =>
    isGeneral && number.includes(".") ? number.replace(/\.?0*$/, "") : number;
  if (isGeneral && exponent >= -4 && exponent <= digits) return sign + trimmed(fixed(size, digits - exponent));
  const mark = (/[EG]/.test(type) ? "E" : "e") + (exponent < 0 ? signOf(true, flags) : "");
  return sign + trimmed(mantissa) + mark + String(Math.abs(exponent)).padStart(2, "0");
}

function itemText({ tag: { name }, argument }: Data, directive: Directive): string {
  if (!SUITED[name]?.test(directive.type)) raise("BadFmtList");
  if (argument instanceof Unknown) return UNKNOWN_TEXT;
  if (name === "REAL") return realText(real(argument), directive);
  if (name === "BOOL") return String(bool(argument));
  if (name === "CHR") return String.fromCharCode(char(argument));
  return directive.type === "s" ? text(argument) : integerText(argument, directive);
}

export function formats(): Members {
  return {
    ...tags("BadFormat BadFmtList"),
    pieces: curried(
      2,
      on2(string, list, (format, items, context) => {
        function padded(item: Data, directive: Directive): string {
          const { name } = item.tag;
          if (name !== "LEFT" && name !== "RIGHT") {
            return itemText(item, directive)[directive.flags.includes("-") ? "padEnd" : "padStart"](
              checkSize(directive.width, context),
            );
          }
          const [width, inner] = parts(item.argument, 2);
          return padded(inner as Data, {
            ...directive,
            width: Math.max(0, int(width)),
            flags: name === "LEFT" ? "-" : "",
          });
        }
        const pieces = [...format.matchAll(PIECE)].map(([whole, flags, width, digits, type]) => {
          if (type === undefined) return whole === "%%" ? "%" : whole;
          const precision = digits === undefined ? undefined : Number(digits);
          if (type === "" || (precision !== undefined && (precision > MOST_DIGITS - 4 || !SUITED.REAL.test(type))))
            raise("BadFormat");
          const directive = { flags, width: checkSize(Number(width), context), precision, type };
          return padded((items.shift() as Data | undefined) ?? raise("BadFmtList"), directive);
        });
        return items.length > 0 ? raise("BadFmtList") : listOf(pieces);
      }),
    ),
  };
}
