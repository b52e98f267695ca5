// The part of `xml.etree.ElementTree` that reads a configuration: no namespaces, document types or predicates.
import { decode } from "../builtins/bytes.ts";
import { procedure } from "../builtins/lists.ts";
import { asString } from "../builtins/strings.ts";
import type { Host } from "../host.ts";
import { raise } from "../model/errors.ts";
import type { Library, Members } from "../model/members.ts";
import { type PyIterator, PyObject, type PyValue } from "../model/object.ts";
import { type PyClass, TYPES } from "../model/types.ts";
import { callMethod } from "../operations/calling.ts";
import type { Copier } from "../operations/copying.ts";
import { getItem, setItem } from "../operations/items.ts";
import { iterate, toArray } from "../operations/iteration.ts";
import { PyBytes } from "../values/bytes.ts";
import { PyDict } from "../values/dict.ts";
import { settle } from "../values/draw.ts";
import { PyList } from "../values/list.ts";
import { open } from "./files/io.ts";
import { Stream } from "./files/streams.ts";

const FIELDS = ["tag", "attrib", "text", "tail"] as const;
const isField = (name: string): name is (typeof FIELDS)[number] => (FIELDS as readonly string[]).includes(name);

export class Element extends PyObject {
  attrib: PyValue = new PyDict();
  text: PyValue = null;
  tail: PyValue = null;
  children = new PyList();

  constructor(public tag: PyValue) {
    super();
  }

  get type(): PyClass {
    return TYPES.Element;
  }

  /** Itself and all below it, in the order of the text. */
  descendants(host: Host): Element[] {
    host.work(1);
    return [this, ...(this.children.items as Element[]).flatMap((child) => child.descendants(host))];
  }

  override length(): number {
    return this.children.items.length;
  }

  override iterate(host: Host): PyIterator {
    return iterate(host, this.children);
  }

  override getItem(host: Host, key: PyValue): PyValue {
    return getItem(host, this.children, key);
  }

  override getAttribute(_host: Host, name: string): PyValue | undefined {
    return isField(name) ? this[name] : undefined;
  }

  override setAttribute(host: Host, name: string, value: PyValue = null): void {
    if (!isField(name)) raise("AttributeError", `'Element' object has no attribute '${name}'`);
    host.changes?.(this);
    this[name] = value;
  }

  override copy(copier: Copier): PyValue {
    const copy = copier.remember(this, new Element(this.tag));
    for (const field of FIELDS) copy[field] = copier.copyThawed(this[field]);
    copy.children = copier.copyThawed(this.children) as PyList;
    return copy;
  }
}

export class ElementTree extends PyObject {
  constructor(readonly root: Element) {
    super();
  }

  get type(): PyClass {
    return TYPES.ElementTree;
  }

  override copy(copier: Copier): PyValue {
    return new ElementTree(copier.copy(this.root) as Element);
  }
}

const ENTITIES = new Map(Object.entries({ lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" }));
const TOKEN =
  /<!--.*?-->|<\?.*?\?>|<!\[CDATA\[(.*?)\]\]>|<(\/?)([^\s<>/!?=]+)(?=[\s/>])((?:\s+[^\s<>/=]+\s*=\s*(?:"[^"<]*"|'[^'<]*'))*)\s*(\/?)>|([^<]+)/gsy;

function malformed(): never {
  return raise("XmlParseError", "not well-formed");
}

function unescaped(text: string): string {
  return text.replace(/&(?:(\w+);|#(\d{1,6}|x[\da-fA-F]{1,5});)?/g, (_, name?: string, code?: string) =>
    code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES.get(name ?? "") ?? malformed()),
  );
}

function parse(host: Host, source: PyValue): Element {
  const text = (source instanceof PyBytes ? decode(host, source) : asString(source))
    .replace(/\r\n?/g, "\n")
    .replace(/^\ufeff/, "");
  host.work(text.length);
  if (/<!DOCTYPE|\sxmlns[:=]/.test(text)) host.unsupported("XML with a namespace or a document type");
  const top = new Element(null);
  const path = [top];
  let end = 0;
  for (const [token, raw, closes, tag, attributes, isEmpty, characters] of text.matchAll(TOKEN)) {
    end += token.length;
    const parent = path[path.length - 1];
    const last = parent.children.items.at(-1) as Element | undefined;
    const data = raw ?? (characters && unescaped(characters));
    if (closes ? path.pop()?.tag !== tag : parent === top && data?.trim()) malformed();
    if (data && parent === top) continue;
    if (data && last) last.tail = `${last.tail ?? ""}${data}`;
    else if (data) parent.text = `${parent.text ?? ""}${data}`;
    else if (tag && !closes) {
      const element = new Element(tag);
      for (const [, name, value] of attributes.matchAll(/\s+([^\s=]+)\s*=\s*("[^"]*"|'[^']*')/gy))
        setItem(host, element.attrib, name, unescaped(value.slice(1, -1).replace(/[\t\n]/g, " ")));
      parent.children.append(host, element);
      if (!isEmpty) path.push(element);
    }
  }
  return end === text.length && path.length === 1 && top.length() === 1
    ? (top.children.items[0] as Element)
    : malformed();
}

function findAll(host: Host, start: Element, given: PyValue): Element[] {
  const path = asString(given);
  if (/[[{]|\.\.|^\/|\/$/.test(path)) host.unsupported(`the XML path '${path}'`);
  let found = [start];
  let isDeep = false;
  for (const step of path.split("/")) {
    const below = (element: Element): Element[] =>
      isDeep ? element.descendants(host).slice(1) : (toArray(host, element.children) as Element[]);
    if (step !== "" && step !== ".") found = found.flatMap(below).filter(({ tag }) => step === "*" || tag === step);
    isDeep = step === "";
  }
  return found;
}

/** The methods that a tree passes on to its root. */
function searches(): Members {
  const rootOf = (self: Element | ElementTree): Element => (self instanceof Element ? self : self.root);
  return {
    "find(self, path, namespaces!)": (host, self: Element, path: PyValue) =>
      findAll(host, rootOf(self), path)[0] ?? null,
    "findall(self, path, namespaces!)": (host, self: Element, path: PyValue) =>
      new PyList(findAll(host, rootOf(self), path)),
    "findtext(self, path, default?, namespaces!)": (host, self: Element, path: PyValue, fallback = null) => {
      const [first] = findAll(host, rootOf(self), path);
      return first ? (first.text ?? "") : fallback;
    },
    "iter(self, tag?)": (host, self: Element, wanted = null) =>
      iterate(
        host,
        rootOf(self)
          .descendants(host)
          .filter(({ tag }) => wanted === null || wanted === "*" || tag === wanted),
      ),
  };
}

export function elementTreeLibrary(): Library {
  const ofAttributes = (name: string) => (host: Host, self: Element) =>
    new PyList(toArray(host, callMethod(host, self.attrib, name, [])));
  return {
    xml: () => ({}),
    "xml.etree": () => ({}),
    "xml.etree.ElementTree": () => ({
      Element: TYPES.Element,
      ElementTree: TYPES.ElementTree,
      ParseError: TYPES.XmlParseError,
      "fromstring(text, parser!)": parse,
      "parse(source, parser!)": (host, source: PyValue) =>
        new ElementTree(
          parse(
            host,
            settle(host, (source instanceof Stream ? source : open(host, source, "rb")).read(host, -1, false)),
          ),
        ),
    }),
    ElementTree: () => ({ ...searches(), "getroot(self)": (_host, self: ElementTree) => self.root }),
    Element: () => ({
      ...searches(),
      "get(self, key, default?)": (host, self: Element, key: PyValue, fallback = null) =>
        callMethod(host, self.attrib, "get", [key, fallback]),
      "~set(self, key, value)": procedure((host, self: Element, key: PyValue, value: PyValue) =>
        setItem(host, self.attrib, key, value),
      ),
      "keys(self)": ofAttributes("keys"),
      "items(self)": ofAttributes("items"),
    }),
  };
}
