import { refused } from "../builtins/functions.ts";
import { procedure } from "../builtins/lists.ts";
import { asString } from "../builtins/strings.ts";
import type { Host } from "../host.ts";
import type { Implementation } from "../model/callables.ts";
import { raise, unless } from "../model/errors.ts";
import type { Library, Members } from "../model/members.ts";
import { isTuple, type PyValue } from "../model/object.ts";
import { TYPES } from "../model/types.ts";
import { callMethod } from "../operations/calling.ts";
import { truth } from "../operations/comparison.ts";
import { deleteItem, getItem } from "../operations/items.ts";
import { toArray } from "../operations/iteration.ts";
import { str } from "../text/repr.ts";
import { PyDict } from "../values/dict.ts";
import { settle } from "../values/draw.ts";
import { PyList } from "../values/list.ts";
import { ConfigParser, DEFAULT, type Section } from "./config-objects.ts";
import { open } from "./files/io.ts";

type Conversion = (host: Host, text: PyValue) => PyValue;

const GETTERS: Readonly<Record<string, Conversion>> = {
  get: (_host, text) => text,
  getint: (host, text) => TYPES.int.call(host, [text]),
  getfloat: (host, text) => TYPES.float.call(host, [text]),
  getboolean(_host, text) {
    const position = "0 1 no yes false true off on".split(" ").indexOf(asString(text).toLowerCase());
    return position < 0 ? raise("ValueError", `Not a boolean: ${text}`) : position % 2 === 1;
  },
};

function getters(parameters: string, getter: (convert: Conversion) => Implementation): Members {
  return Object.fromEntries(
    Object.entries(GETTERS).map(([name, convert]) => [`${name}(self, ${parameters})`, getter(convert)]),
  );
}

const PARAMETERS =
  "defaults?, dict_type!, allow_no_value?, *, strict?, inline_comment_prefixes?, interpolation?, delimiters!, comment_prefixes!";

function maker(interpolates: boolean): Implementation {
  return (host, defaults = null, _type, allowsNoValue = false, isStrict = true, comments = null, interpolation) => {
    if (interpolation) host.unsupported("this kind of interpolation in 'configparser'");
    const prefixes = toArray(host, comments ?? []).map(asString);
    const parser = new ConfigParser(
      interpolates && interpolation !== null,
      truth(host, allowsNoValue),
      truth(host, isStrict),
      prefixes,
    );
    if (defaults !== null) parser.readDict(host, DEFAULT, defaults);
    return parser;
  };
}

function readFile(host: Host, self: ConfigParser, file: PyValue): void {
  self.readLines(
    host,
    toArray(host, file).map((line) => asString(settle(host, line))),
  );
}

function read(host: Host, self: ConfigParser, names: PyValue, encoding?: PyValue): PyValue {
  const paths = isTuple(names) || names instanceof PyList ? toArray(host, names) : [names];
  const isRead = (path: PyValue): boolean => {
    const file = unless("OSError", () => open(host, path, "r", -1, encoding));
    if (file) readFile(host, self, file);
    return file !== undefined;
  };
  return new PyList(paths.filter(isRead));
}

function write(host: Host, self: ConfigParser, file: PyValue, hasSpaces: PyValue = true): void {
  const line = ([key, value]: readonly PyValue[]): string =>
    value === null
      ? `${key}\n`
      : `${key}${truth(host, hasSpaces) ? " = " : "="}${str(host, value).replaceAll("\n", "\n\t")}\n`;
  for (const name of self.sections.keys) {
    const lines = self.own(host, name).entries().map(line);
    if (name !== DEFAULT || lines.length > 0) callMethod(host, file, "write", [`[${name}]\n${lines.join("")}\n`]);
  }
}

function remove(host: Host, dict: PyDict, key: PyValue): boolean {
  const isPresent = dict.contains(host, key);
  if (isPresent) deleteItem(host, dict, key);
  return isPresent;
}

function parserClass(): Members {
  return {
    [`new(${PARAMETERS})`]: maker(true),
    ...getters(
      "section, option, *, raw?, fallback?, vars!",
      (convert) =>
        (host, self: ConfigParser, section: PyValue, option: PyValue, isRaw = false, fallback) => {
          if (fallback !== undefined && !self.contains(host, section)) return fallback;
          const value = self.value(host, section, option, truth(host, isRaw));
          if (value !== undefined) return convert(host, value);
          return fallback === undefined
            ? raise("NoOptionError", `No option '${option}' in section: '${section}'`)
            : fallback;
        },
    ),
    "read(self, filenames, encoding?)": read,
    "read_file(self, f, source?)": procedure(readFile),
    "readfp(self, fp, filename?)": procedure(readFile),
    "read_string(self, string, source?)": procedure((host, self: ConfigParser, text: PyValue) =>
      self.readLines(host, asString(text).split("\n")),
    ),
    "read_dict(self, dictionary, source?)": procedure((host, self: ConfigParser, sections: PyValue) => {
      for (const name of toArray(host, sections)) self.readDict(host, str(host, name), getItem(host, sections, name));
    }),
    "write(self, fp, space_around_delimiters?)": procedure(write),
    "sections(self)": (_host, self: ConfigParser) => new PyList(self.sections.keys.slice(1)),
    "keys(self)": (_host, self: ConfigParser) => new PyList([...self.sections.keys]),
    "defaults(self)": (host, self: ConfigParser) => self.own(host, DEFAULT),
    "has_section(self, section)": (host, self: ConfigParser, section: PyValue) =>
      section !== DEFAULT && self.contains(host, section),
    "has_option(self, section, option)": (host, self: ConfigParser, section: PyValue, option: PyValue) =>
      self.contains(host, section) && self.value(host, section, option, true) !== undefined,
    "options(self, section)": (host, self: ConfigParser, section: PyValue) =>
      new PyList(self.keys(host, section, DEFAULT)),
    "items(self, section?, raw?, vars!)": (host, self: ConfigParser, section, isRaw = false) =>
      new PyList(
        section === undefined
          ? self.sections.keys.map((name) => [name, self.getItem(host, name)])
          : self
              .keys(host, DEFAULT, section)
              .map((key) => [key, self.value(host, section, key, truth(host, isRaw)) ?? null]),
      ),
    "add_section(self, section)": procedure((host, self: ConfigParser, section: PyValue) => {
      if (section === DEFAULT) raise("ValueError", "Invalid section name: 'DEFAULT'");
      if (self.contains(host, section)) raise("DuplicateSectionError", `Section '${section}' already exists`);
      self.open(host, asString(section));
    }),
    "set(self, section, option, value?)": procedure(
      (host, self: ConfigParser, section: PyValue, option: PyValue, value = null) =>
        self.set(host, section, option, value),
    ),
    "remove_option(self, section, option)": (host, self: ConfigParser, section: PyValue, option: PyValue) =>
      remove(host, self.own(host, section), self.key(host, option)),
    "remove_section(self, section)": (host, self: ConfigParser, section: PyValue) =>
      section !== DEFAULT && remove(host, self.sections, section),
  };
}

function sectionClass(): Members {
  const view =
    (name: string): Implementation =>
    (host, self: Section) => {
      const keys = self.elements(host);
      return callMethod(
        host,
        new PyDict(
          keys,
          keys.map((key) => self.getItem(host, key)),
        ),
        name,
        [],
      );
    };
  return {
    ...getters(
      "option, fallback?, *, raw?, vars!",
      (convert) =>
        (host, { parser, name }: Section, option: PyValue, fallback = null, isRaw = false) => {
          const value = parser.value(host, name, option, truth(host, isRaw));
          return value === undefined ? fallback : convert(host, value);
        },
    ),
    ...Object.fromEntries(["keys", "values", "items"].map((name) => [`${name}(self)`, view(name)])),
  };
}

export function configLibrary(): Library {
  const errors = [
    "NoSectionError",
    "NoOptionError",
    "DuplicateSectionError",
    "DuplicateOptionError",
    "InterpolationError",
    "ParsingError",
    "MissingSectionHeaderError",
  ] as const;
  return {
    configparser: () => ({
      ...refused("configparser.", "BasicInterpolation ExtendedInterpolation"),
      ...Object.fromEntries(errors.map((name) => [name, TYPES[name]])),
      Error: TYPES.ConfigError,
      DEFAULTSECT: DEFAULT,
      ConfigParser: TYPES.ConfigParser,
      SafeConfigParser: TYPES.ConfigParser,
      [`RawConfigParser(${PARAMETERS})`]: maker(false),
    }),
    ConfigParser: parserClass,
    SectionProxy: sectionClass,
  };
}
