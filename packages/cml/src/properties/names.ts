import { LineMap, quote, refuse, type SourceText, type Span } from "@allways/syntax";
import { type Definition, type Lambda, pathOf, reachableFrom } from "../compile/core.ts";
import type { Scope } from "../compile/scope.ts";
import { find, type Unit } from "../compile/unit.ts";
import { scan } from "../syntax/scanner.ts";

/** The qualifier of what is declared in no structure and no function. */
export const TOP_LEVEL = "toplevel";

const ENDS_ATOM = new Set(["NAME", "CONSTANT", ")", "]", "}", "end"]);
const STARTS_ATOM = /^([\p{L}\d"([{#]|~\d)/u;
const INFIXES = new Set(["div", "mod", "o", "before"]);

/** The words of one property. SML would read `loop.items` as a member of a structure, so it is respelled. */
export class PropertyText {
  /** The same text with a prime for each dot of such a name, so that all else keeps its place. */
  readonly source: SourceText;
  readonly words: readonly string[];
  private readonly spellings = new Map<string, string>();
  /** The names that stand somewhere without an argument. */
  private readonly bare = new Set<string>();

  constructor(written: SourceText, isVariable: (qualified: string) => boolean) {
    const tokens = scan(new LineMap(written), "sml");
    const words = tokens.map(({ start, end }) => written.text.slice(start, end));
    const isOperand = (at: number): boolean => tokens[at]?.type !== "NAME" || !isInfix(words[at]);
    let { text } = written;
    for (const [at, { type, start, end }] of tokens.entries()) {
      if (type !== "NAME") continue;
      const isArgument = ENDS_ATOM.has(tokens[at - 1]?.type) && (isOperand(at - 1) || words[at - 1] === "!");
      const next = tokens[at + 1];
      const isAtom = next && STARTS_ATOM.test(words[at + 1]) && (ENDS_ATOM.has(next.type) || /^\W/.test(next.type));
      if (isArgument || !isAtom || !isOperand(at + 1)) this.bare.add(words[at]);
      if (!words[at].includes(".") || !isVariable(words[at])) continue;
      const respelled = words[at].replaceAll(".", "'");
      this.spellings.set(respelled, words[at]);
      text = text.slice(0, start) + respelled + text.slice(end);
    }
    this.source = { ...written, text };
    this.words = words;
  }

  asWritten(name: string): string {
    return this.spellings.get(name) ?? name;
  }

  isAlwaysApplied(name: string): boolean {
    return !this.bare.has(name);
  }
}

function isInfix(word: string): boolean {
  return INFIXES.has(word) || !/^\p{L}/u.test(word);
}

export function lastPart(text: string): string {
  return text.slice(text.lastIndexOf(".") + 1);
}

/** Such as `Bank.account.loop.balance`. */
export function fullName(name: string, { owner, path }: Definition): string {
  return `${pathOf(owner) || path.slice(0, -1) || TOP_LEVEL}.${name}`;
}

function isSubsequence(parts: readonly string[], whole: readonly string[]): boolean {
  let matched = 0;
  for (const part of whole) if (part === parts[matched]) matched++;
  return matched === parts.length;
}

/** Finds the variables of the program that a name in a property could mean. */
export class ProgramNames {
  private reachable?: ReadonlySet<Lambda>;

  constructor(
    private readonly unit: Unit,
    /** What the program's top level has declared. */
    private readonly program: Scope,
  ) {}

  /** Those in functions that nothing can call count only if there are no others. */
  definitions(text: string): Definition[] {
    const name = lastPart(text);
    const all = this.unit.values.get(name) ?? [];
    const fits: ((full: string) => boolean)[] = [
      (full) => full === text,
      (full) => `.${full}`.endsWith(`.${text}`),
      (full) => isSubsequence(text.split("."), full.split(".")),
    ];
    const named =
      fits.map((fit) => all.filter((one) => fit(fullName(name, one)))).find(({ length }) => length > 0) ?? [];
    this.reachable ??= reachableFrom(this.unit.root);
    const live = named.filter(({ owner }) => this.reachable?.has(owner));
    return live.length > 0 ? live : named;
  }

  /** Whether a dotted name is for us to resolve, since no structure has it. */
  isQualifiedVariable(text: string): boolean {
    if (find("value", text, this.program)) return false;
    const [head] = text.split(".");
    if (head === TOP_LEVEL || this.definitions(text).length > 0) return true;
    return !this.program.find("structure", head) && this.unit.lambdas.some(({ placeNames }) => placeNames[0] === head);
  }

  refuseUnknown(text: string, at: Span): never {
    const name = lastPart(text);
    const others = [...new Set((this.unit.values.get(name) ?? []).map((one) => fullName(name, one)))];
    const hint = others.length > 0 ? `the program has ${others.join(" and ")}` : undefined;
    refuse("unknown-name", `${quote(text)} is not defined`, at, hint);
  }
}

export function ambiguity(text: string, meanings: Iterable<string>): string {
  return `${quote(text)} could mean ${[...meanings].join(" or ")}`;
}
