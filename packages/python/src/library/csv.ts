import { refused } from "../builtins/functions.ts";
import { procedure } from "../builtins/lists.ts";
import { asString } from "../builtins/strings.ts";
import type { Host } from "../host.ts";
import { raise, unless } from "../model/errors.ts";
import { unwrap } from "../model/instance.ts";
import type { Library, Members } from "../model/members.ts";
import { PyIterator, PyObject, type PyValue, type Tuple } from "../model/object.ts";
import { type PyClass, TYPES, typeName, typeOf } from "../model/types.ts";
import { getAttribute } from "../operations/attributes.ts";
import { callMethod } from "../operations/calling.ts";
import { truth } from "../operations/comparison.ts";
import type { Copier } from "../operations/copying.ts";
import { contains } from "../operations/items.ts";
import { elements, iterate, toArray } from "../operations/iteration.ts";
import { joined, repr, str } from "../text/repr.ts";
import { OrderedDict, type PyDict } from "../values/dict.ts";
import { PyList } from "../values/list.ts";
import { Reading } from "../values/reading.ts";
import { TIME_STAND_IN, TimedText, timedText } from "../values/stand-ins.ts";
import { goesNowhere } from "./files/builtins.ts";

const Quoting = { QUOTE_MINIMAL: 0, QUOTE_ALL: 1, QUOTE_NONNUMERIC: 2, QUOTE_NONE: 3 } as const;

type Dialect = readonly [delimiter: string, quote: string, lineEnd: string, quoting: number, skipsSpaces: boolean];

const DIALECTS = new Map<PyValue, Dialect>([
  ["excel", [",", '"', "\r\n", Quoting.QUOTE_MINIMAL, false]],
  ["excel-tab", ["\t", '"', "\r\n", Quoting.QUOTE_MINIMAL, false]],
  ["unix", [",", '"', "\n", Quoting.QUOTE_ALL, false]],
]);
const OPTIONS = ["delimiter", "quotechar", "lineterminator", "quoting", "skipinitialspace"];

function dialectOf(host: Host, name: PyValue = "excel", options?: PyDict): Dialect {
  const base = DIALECTS.get(name) ?? host.unsupported("this dialect of 'csv'");
  const other = options?.keys.find((key) => !OPTIONS.includes(key as string));
  if (other !== undefined) host.unsupported(`the option '${other}' of 'csv'`);
  const [delimiter, quote, lineEnd, quoting, skips] = OPTIONS.map(
    (option, at) => options?.get(host, option) ?? base[at],
  );
  if ([delimiter, quote].some((mark) => asString(mark).length !== 1))
    raise("TypeError", "a delimiter or quotechar must be a 1-character string");
  if (![0, 1, 2, 3].includes(quoting as number)) raise("TypeError", 'bad "quoting" value');
  return [asString(delimiter), asString(quote), asString(lineEnd), quoting as number, truth(host, skips)];
}

export class CsvReader extends PyIterator {
  lineCount = 0;

  /** `keyed` makes it a `DictReader`: the names of the fields if they are known, `restkey` and `restval`. */
  constructor(
    public lines: PyIterator,
    public dialect: Dialect,
    public keyed: readonly [PyValue, PyValue, PyValue] | null,
  ) {
    super();
  }

  get type(): PyClass {
    return this.keyed ? TYPES.DictReader : TYPES.CsvReader;
  }

  private row(host: Host): PyList | undefined {
    const [delimiter, quote, , quoting, skipsSpaces] = this.dialect;
    const row = new PyList();
    let state = "start" as "start" | "plain" | "quoted" | "closed";
    let [field, wasQuoted, isTimed] = ["", false, false];
    const endField = (): void => {
      const text = isTimed && field.includes(TIME_STAND_IN) ? new TimedText(field) : field;
      const isNumber = quoting === Quoting.QUOTE_NONNUMERIC && !wasQuoted && field !== "";
      row.append(host, isNumber ? TYPES.float.call(host, [text]) : text);
      [state, field, wasQuoted] = ["start", "", false];
    };
    do {
      const line = this.lines.next(host);
      if (line === undefined && state !== "quoted") return undefined;
      if (line === undefined) break;
      isTimed ||= line instanceof TimedText;
      const text = line instanceof TimedText ? line.text : unwrap(line);
      if (typeof text !== "string") raise("CsvError", `iterator should return strings, not ${typeName(line)}`);
      host.changes?.(this);
      host.work(text.length);
      this.lineCount++;
      if (state === "start" && !/[^\r\n]/.test(text)) return row;
      for (let at = 0; at < text.length; at++) {
        const letter = text[at];
        const isQuote = letter === quote && quoting !== Quoting.QUOTE_NONE;
        if (state === "quoted") [state, field] = isQuote ? ["closed", field] : [state, field + letter];
        else if (isQuote && state !== "plain")
          [state, field, wasQuoted] = ["quoted", state === "closed" ? field + quote : "", true];
        else if (letter === " " && state === "start" && skipsSpaces) continue;
        else if (letter === delimiter) endField();
        else if (letter !== "\r" && letter !== "\n") [state, field] = ["plain", field + letter];
        else if (/[^\r\n]/.test(text.slice(at))) raise("CsvError", "new-line character seen in unquoted field");
        else break;
      }
    } while (state === "quoted");
    endField();
    return row;
  }

  private fieldNames(host: Host, [names, ...rest]: NonNullable<CsvReader["keyed"]>): PyValue {
    this.keyed = [names ?? this.row(host) ?? null, ...rest];
    return this.keyed[0];
  }

  next(host: Host): PyValue | undefined {
    if (!this.keyed) return this.row(host);
    const names = toArray(host, this.fieldNames(host, this.keyed) ?? []);
    let row = this.row(host);
    while (row?.items.length === 0) row = this.row(host);
    if (!row) return undefined;
    const [dict, { items }, [, restKey, filler]] = [new OrderedDict(), row, this.keyed];
    for (const [index, name] of names.entries()) dict.set(host, name, index < items.length ? items[index] : filler);
    if (items.length > names.length) dict.set(host, restKey, new PyList(items.slice(names.length)));
    return dict;
  }

  override getAttribute(host: Host, name: string): PyValue | undefined {
    if (name === "fieldnames" && this.keyed) return this.fieldNames(host, this.keyed);
    return name === "line_num" ? this.lineCount : undefined;
  }
}

export class CsvWriter extends PyObject {
  /** `keyed` makes it a `DictWriter`: the names of the fields, `restval`, and whether other keys are an error. */
  constructor(
    readonly file: PyValue,
    readonly dialect: Dialect,
    readonly keyed: readonly [PyValue, PyValue, boolean] | null,
  ) {
    super();
  }

  get type(): PyClass {
    return this.keyed ? TYPES.DictWriter : TYPES.CsvWriter;
  }

  private field(host: Host, value: PyValue, isAlone: boolean): string {
    const [delimiter, quote, lineEnd, quoting] = this.dialect;
    const text = value === null ? "" : str(host, value);
    const isSpecial = [delimiter, quote, ...lineEnd].some((mark) => text.includes(mark)) || (isAlone && text === "");
    if (quoting === Quoting.QUOTE_NONE)
      return isSpecial ? raise("CsvError", "need to escape, but no escapechar set") : text;
    const isNumber = [TYPES.int, TYPES.float].some((type) => typeOf(value).inherits(type));
    const isQuoted = isSpecial || quoting === Quoting.QUOTE_ALL || (quoting === Quoting.QUOTE_NONNUMERIC && !isNumber);
    return isQuoted ? quote + text.replaceAll(quote, () => quote + quote) + quote : text;
  }

  writeFields(host: Host, fields: Tuple): PyValue {
    if (this.dialect[3] !== Quoting.QUOTE_NONE && goesNowhere(host, this.file, fields)) return new Reading("int", true);
    const [delimiter, , lineEnd] = this.dialect;
    const line = (): string =>
      joined(host, fields, (value) => this.field(host, value, fields.length === 1), delimiter) + lineEnd;
    return callMethod(host, this.file, "write", [timedText(line)]);
  }

  writeRow(host: Host, row: PyValue): PyValue {
    if (!this.keyed) return this.writeFields(host, toArray(host, row));
    const [names, filler, rejectsOthers] = this.keyed;
    const extra = rejectsOthers
      ? elements(host, callMethod(host, row, "keys", [])).find((key) => !contains(host, names, key))
      : undefined;
    if (extra !== undefined) raise("ValueError", `dict contains fields not in fieldnames: ${repr(host, extra)}`);
    return this.writeFields(
      host,
      toArray(host, names).map((name) => callMethod(host, row, "get", [name, filler])),
    );
  }

  override getAttribute(_host: Host, name: string): PyValue | undefined {
    return name === "fieldnames" ? this.keyed?.[0] : undefined;
  }

  override copy(copier: Copier): PyValue {
    return new CsvWriter(copier.copy(this.file), this.dialect, copier.copy(this.keyed) as CsvWriter["keyed"]);
  }
}

function writable(host: Host, file: PyValue): PyValue {
  const write = unless("AttributeError", () => getAttribute(host, file, "write"));
  return write === undefined ? raise("TypeError", 'argument 1 must have a "write" method') : file;
}

function isStrict(action: PyValue): boolean {
  if (!/^(raise|ignore)$/i.test(asString(action))) raise("ValueError", "extrasaction must be 'raise' or 'ignore'");
  return action === "raise";
}

function csvModule(): Members {
  return {
    ...refused("csv.", "Dialect Sniffer excel excel_tab field_size_limit register_dialect unix_dialect"),
    ...Quoting,
    Error: TYPES.CsvError,
    DictReader: TYPES.DictReader,
    DictWriter: TYPES.DictWriter,
    "reader(csvfile, dialect?, **options)": (host, lines: PyValue, dialect, options: PyDict) =>
      new CsvReader(iterate(host, lines), dialectOf(host, dialect, options), null),
    "writer(csvfile, dialect?, **options)": (host, file: PyValue, dialect, options: PyDict) =>
      new CsvWriter(writable(host, file), dialectOf(host, dialect, options), null),
  };
}

export function csvLibrary(): Library {
  return {
    csv: csvModule,
    CsvReader: () => ({ "__next__(self)": (host, self: CsvReader) => self.next(host) ?? raise("StopIteration") }),
    CsvWriter: () => ({
      "writerow(self, row)": (host, self: CsvWriter, row: PyValue) => self.writeRow(host, row),
      "writerows(self, rows)": procedure((host, self: CsvWriter, rows: PyValue) => {
        for (const row of toArray(host, rows)) self.writeRow(host, row);
      }),
    }),
    DictReader: () => ({
      "new(f, fieldnames?, restkey?, restval?, dialect?, **options)": (
        host,
        lines: PyValue,
        names = null,
        restKey = null,
        filler = null,
        dialect,
        options,
      ) => new CsvReader(iterate(host, lines), dialectOf(host, dialect, options as PyDict), [names, restKey, filler]),
    }),
    DictWriter: () => ({
      "new(f, fieldnames, restval?, extrasaction?, dialect?, **options)": (
        host,
        file: PyValue,
        names: PyValue,
        filler = "",
        action = "raise",
        dialect,
        options,
      ) =>
        new CsvWriter(writable(host, file), dialectOf(host, dialect, options as PyDict), [
          names,
          filler,
          isStrict(action),
        ]),
      "writeheader(self)": procedure((host, self: CsvWriter) =>
        self.writeFields(host, toArray(host, self.keyed?.[0] ?? [])),
      ),
    }),
  };
}
