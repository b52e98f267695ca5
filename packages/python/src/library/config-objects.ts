// The parser and sections of `configparser`.
import { asString } from "../builtins/strings.ts";
import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import { type PyIterator, PyObject, type PyValue } from "../model/object.ts";
import { type PyClass, TYPES } from "../model/types.ts";
import { call, callMethod } from "../operations/calling.ts";
import type { Copier } from "../operations/copying.ts";
import { iterate, toArray, unpack } from "../operations/iteration.ts";
import { str } from "../text/repr.ts";
import { PyDict } from "../values/dict.ts";
import { checkSize } from "../values/sequences.ts";

export const DEFAULT = "DEFAULT";
const DEEPEST_INTERPOLATION = 10;

export class ConfigParser extends PyObject {
  /** From the name of each section to a dict of its options. */
  sections: PyDict = new PyDict([DEFAULT], [new PyDict()]);
  /** What `optionxform` was set to. */
  transform: PyValue = null;

  constructor(
    public interpolates: boolean,
    public allowsNoValue: boolean,
    public isStrict: boolean,
    public inlineComments: readonly string[],
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.ConfigParser;
  }

  key(host: Host, option: PyValue): PyValue {
    return this.transform === null ? asString(option).toLowerCase() : call(host, this.transform, [option]);
  }

  own(host: Host, section: PyValue): PyDict {
    return (
      (this.sections.get(host, section) as PyDict | undefined) ??
      raise("NoSectionError", `No section: '${str(host, section)}'`)
    );
  }

  open(host: Host, section: PyValue): PyDict {
    if (!this.contains(host, section)) this.sections.set(host, section, new PyDict());
    return this.own(host, section);
  }

  /** The keys of one section, and then those of another that it lacks. */
  keys(host: Host, first: PyValue, second: PyValue): PyValue[] {
    return [...new Set([...this.own(host, first).keys, ...this.own(host, second).keys])];
  }

  value(host: Host, section: PyValue, option: PyValue, isRaw = false, depth = 0): PyValue | undefined {
    const key = this.key(host, option);
    const own = this.own(host, section);
    const value = (own.contains(host, key) ? own : this.own(host, DEFAULT)).get(host, key);
    if (isRaw || !this.interpolates || typeof value !== "string") return value;
    host.work(1 + (value.length >> 2));
    const expanded = value.replace(/%(?:\(([^()]+)\)s|(%))?/g, (_, name?: string, percent?: string) => {
      const inner =
        name === undefined || depth === DEEPEST_INTERPOLATION
          ? percent
          : this.value(host, section, name, false, depth + 1);
      return typeof inner === "string" ? inner : raise("InterpolationError", `bad substitution in '${value}'`);
    });
    checkSize(host, expanded.length);
    return expanded;
  }

  set(host: Host, section: PyValue, option: PyValue, value: PyValue): void {
    if (this.interpolates && typeof value !== "string" && !(value === null && this.allowsNoValue))
      raise("TypeError", "option values must be strings");
    this.own(host, section).set(host, this.key(host, option), value);
  }

  readDict(host: Host, section: PyValue, options: PyValue): void {
    this.open(host, section);
    for (const entry of toArray(host, callMethod(host, options, "items", []))) {
      const [key, value] = unpack(host, entry, 2);
      this.set(host, section, str(host, key), value === null ? null : str(host, value));
    }
  }

  private withoutComment(line: string): string | undefined {
    if (/^\s*[#;]/.test(line)) return undefined;
    const starts = this.inlineComments.flatMap((prefix) =>
      [` ${prefix}`, `\t${prefix}`].map((mark) => ` ${line}`.indexOf(mark)),
    );
    return line.slice(0, Math.min(...starts.filter((start) => start >= 0))).trim();
  }

  readLines(host: Host, lines: readonly string[]): void {
    const seen = new Set<string>();
    const isRepeated = (...names: PyValue[]): boolean => seen.size === seen.add(names.join("\n")).size && this.isStrict;
    let section: string | undefined;
    /** The option that an indented line continues. */
    let last: { key: PyValue; indent: number; text: string } | undefined;
    let fault: string | undefined;
    for (const line of lines) {
      host.work(8 + line.length);
      const text = this.withoutComment(line);
      const indent = line.search(/\S/);
      if (text === undefined) continue;
      if (last && (text === "" || indent > last.indent)) {
        last.text += `\n${text}`;
        this.own(host, section as string).set(host, last.key, last.text.trimEnd());
      } else if (text !== "") {
        last = undefined;
        const header = /^\[([^\]]+)\]/.exec(text)?.[1];
        const cut = text.search(/[=:]/);
        if (header !== undefined) {
          section = header;
          if (header !== DEFAULT && isRepeated(header))
            raise("DuplicateSectionError", `section '${header}' already exists`);
          this.open(host, header);
        } else if (section === undefined) raise("MissingSectionHeaderError", "File contains no section headers.");
        else if (cut === 0 || (cut < 0 && !this.allowsNoValue)) fault ??= line;
        else {
          const key = this.key(host, cut < 0 ? text : text.slice(0, cut).trimEnd());
          if (isRepeated(section, key))
            raise("DuplicateOptionError", `option '${key}' in section '${section}' already exists`);
          if (cut > 0) last = { key, indent, text: text.slice(cut + 1).trim() };
          this.own(host, section).set(host, key, last?.text ?? null);
        }
      }
    }
    if (fault !== undefined) raise("ParsingError", `Source contains parsing errors: ${fault}`);
  }

  override contains(host: Host, section: PyValue): boolean {
    return this.sections.contains(host, section);
  }

  override length(): number {
    return this.sections.keys.length;
  }

  override iterate(host: Host): PyIterator {
    return iterate(host, [...this.sections.keys]);
  }

  override getItem(host: Host, section: PyValue): PyValue {
    return this.contains(host, section) ? new Section(this, section) : raise("KeyError", section);
  }

  override setItem(host: Host, section: PyValue, options: PyValue): void {
    this.sections.set(host, section, new PyDict());
    this.readDict(host, section, options);
  }

  override setAttribute(host: Host, name: string, value: PyValue = null): void {
    if (name !== "optionxform") host.unsupported(`setting '${name}' on a ConfigParser`);
    host.changes?.(this);
    this.transform = value;
  }

  override copy(copier: Copier): PyValue {
    const copy = copier.remember(
      this,
      new ConfigParser(this.interpolates, this.allowsNoValue, this.isStrict, this.inlineComments),
    );
    return Object.assign(copy, { sections: copier.copy(this.sections), transform: copier.copy(this.transform) });
  }
}

export class Section extends PyObject {
  constructor(
    readonly parser: ConfigParser,
    readonly name: PyValue,
  ) {
    super();
  }

  get type(): PyClass {
    return TYPES.SectionProxy;
  }

  override elements(host: Host): PyValue[] {
    return this.parser.keys(host, this.name, DEFAULT);
  }

  override length(host: Host): number {
    return this.elements(host).length;
  }

  override contains(host: Host, option: PyValue): boolean {
    return this.parser.value(host, this.name, option, true) !== undefined;
  }

  override getItem(host: Host, option: PyValue): PyValue {
    const value = this.parser.value(host, this.name, option);
    return value === undefined ? raise("KeyError", option) : value;
  }

  override setItem(host: Host, option: PyValue, value: PyValue): void {
    this.parser.set(host, this.name, option, value);
  }

  override getAttribute(_host: Host, name: string): PyValue | undefined {
    return name === "name" ? this.name : undefined;
  }

  override repr(host: Host): string {
    return `<Section: ${str(host, this.name)}>`;
  }

  override copy(copier: Copier): PyValue {
    return new Section(copier.copy(this.parser) as ConfigParser, this.name);
  }
}
