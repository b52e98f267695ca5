// The syntax of Python 3.7's regular expressions.
import type { Host } from "../../host.ts";
import { newException, PyError } from "../../model/errors.ts";

export const Flag = {
  IGNORECASE: 2,
  LOCALE: 4,
  MULTILINE: 8,
  DOTALL: 16,
  UNICODE: 32,
  VERBOSE: 64,
  ASCII: 256,
} as const;
const FLAG_LETTERS: Readonly<Record<string, number>> = { i: 2, L: 4, m: 8, s: 16, u: 32, x: 64, a: 256 };

/** A range of code points, or the letter of a class such as `\d`. */
export type SetMember = readonly [number, number] | string;

export type Node =
  | {
      readonly kind: "set";
      readonly members: readonly SetMember[];
      readonly isNegated: boolean;
      readonly flags: number;
    }
  /** `anchor` is `^`, `$`, or the letter of `\A`, `\Z`, `\b` or `\B`. */
  | { readonly kind: "anchor"; readonly anchor: string; readonly flags: number }
  | { readonly kind: "sequence" | "alternatives"; readonly parts: readonly Node[] }
  | { readonly kind: "group"; readonly group: number; readonly body: Node }
  | {
      readonly kind: "repeat";
      readonly body: Node;
      readonly min: number;
      readonly max: number;
      readonly isLazy: boolean;
    }
  | { readonly kind: "look"; readonly body: Node; readonly back: number; readonly isNegated: boolean }
  | { readonly kind: "reference"; readonly group: number; readonly flags: number }
  | { readonly kind: "condition"; readonly group: number; readonly yes: Node; readonly no: Node };

export interface Expression {
  readonly root: Node;
  readonly groupCount: number;
  readonly groupNames: ReadonlyMap<string, number>;
  /** With those that the pattern itself sets. */
  readonly flags: number;
}

export const CONTROLS: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };
const HEX_DIGITS: Readonly<Record<string, number>> = { x: 2, u: 4, U: 8 };
const EMPTY: Node = { kind: "sequence", parts: [] };

export function parseExpression(host: Host, source: string, flags: number): Expression {
  const parser = new Parser(host, source, flags);
  const root = parser.whole();
  // A flag such as (?i) holds for the whole pattern, wherever it stands.
  if (parser.globalFlags !== flags) return parseExpression(host, source, parser.globalFlags);
  return { root, groupCount: parser.groups.length - 1, groupNames: parser.groupNames, flags };
}

class Parser {
  /** The body of each group that has been closed. */
  readonly groups: (Node | undefined)[] = [undefined];
  readonly groupNames = new Map<string, number>();
  private at = 0;

  constructor(
    private readonly host: Host,
    private readonly source: string,
    public globalFlags: number,
  ) {}

  whole(): Node {
    const root = this.alternatives(this.globalFlags);
    return this.at < this.source.length ? this.fail("unbalanced parenthesis") : root;
  }

  private fail(message: string): never {
    const exception = newException("PatternError", `${message} at position ${this.at}`);
    exception.attributes.set("msg", message).set("pattern", this.source).set("pos", this.at);
    throw new PyError(exception);
  }

  /** `token` is one of ours, with the sticky flag. */
  private take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.at;
    const found = token.exec(this.source);
    if (found) this.at = token.lastIndex;
    return found;
  }

  private alternatives(flags: number): Node {
    const parts = [this.sequence(flags)];
    while (this.take(/\|/y)) parts.push(this.sequence(flags));
    return parts.length === 1 ? parts[0] : { kind: "alternatives", parts };
  }

  private sequence(flags: number): Node {
    const parts: Node[] = [];
    while (this.at < this.source.length && !"|)".includes(this.source[this.at])) {
      if (this.take(/\(\?#[^)]*\)/y) || (flags & Flag.VERBOSE && this.take(/[ \t-\r]+|#[^\n]*/y))) continue;
      const count = this.take(/(?:([*+?])|\{(?!\})(\d*)(,?)(\d*)\})(\??)/y);
      parts.push(count ? this.repeat(parts.pop(), count) : this.atom(flags));
    }
    return { kind: "sequence", parts };
  }

  private repeat(body: Node | undefined, [, sign, low, comma, high, lazy]: RegExpExecArray): Node {
    if (body === undefined || body === EMPTY || body.kind === "anchor") this.fail("nothing to repeat");
    if (body.kind === "repeat") this.fail("multiple repeat");
    const min = sign ? Number(sign === "+") : Number(low);
    const max = sign === "?" ? 1 : sign || (comma && !high) ? Infinity : Number(comma ? high : low);
    if (max < min) this.fail("min repeat greater than max repeat");
    return { kind: "repeat", body, min, max, isLazy: lazy !== "" };
  }

  private atom(flags: number): Node {
    const set = (members: SetMember[], isNegated = false): Node => ({ kind: "set", members, isNegated, flags });
    if (this.take(/\(/y)) return this.parenthesized(flags);
    if (this.take(/\./y)) return set(flags & Flag.DOTALL ? [] : [[10, 10]], true);
    const bracket = this.take(/\[(\^?)/y);
    if (bracket) return set(this.setMembers(), bracket[1] !== "");
    const anchor = this.take(/[$^]|\\[AZbB]/y);
    if (anchor) return { kind: "anchor", anchor: anchor[0].slice(-1), flags };
    const reference = this.take(/\\(?![0-7]{3})([1-9]\d?)/y);
    return reference ? this.reference(reference[1], flags) : set([this.member()]);
  }

  private setMembers(): SetMember[] {
    const members: SetMember[] = [];
    do {
      const first = this.member();
      const last = this.take(/-(?!\])/y) && this.member();
      if (!last) members.push(first);
      else if (typeof first === "string" || typeof last === "string" || first[0] > last[0])
        this.fail("bad character range");
      else members.push([first[0], last[0]]);
    } while (!this.take(/\]/y));
    return members;
  }

  private member(): SetMember {
    const only = (code: number): SetMember => [code, code];
    const octal = this.take(/\\([0-7]{1,3})/y);
    if (octal)
      return octal[1].length === 3 && octal[1] > "377" ? this.fail("bad escape") : only(Number(`0o${octal[1]}`));
    const [, slash, letter] = this.take(/(\\?)(.)/suy) ?? this.fail("unterminated character set");
    if (!slash && letter === "\\") this.fail("bad escape (end of pattern)");
    if (!slash || !/[a-z\d]/i.test(letter)) return only(letter.codePointAt(0) as number);
    if ("dDsSwW".includes(letter)) return letter;
    if (letter in CONTROLS) return only(CONTROLS[letter]);
    const digits = this.source.slice(this.at, this.at + (HEX_DIGITS[letter] ?? 0));
    if (digits.length !== HEX_DIGITS[letter] || !/^[\da-f]+$/i.test(digits)) this.fail(`bad escape \\${letter}`);
    this.at += digits.length;
    return only(Number(`0x${digits}`));
  }

  private groupNumber(name: string): number {
    return /^\d+$/.test(name) ? Number(name) : (this.groupNames.get(name) ?? this.fail(`unknown group name '${name}'`));
  }

  private reference(name: string, flags: number): Node {
    const group = this.groupNumber(name);
    return this.groups[group] ? { kind: "reference", group, flags } : this.fail(`invalid group reference ${name}`);
  }

  private closed<T>(body: T): T {
    return this.take(/\)/y) ? body : this.fail("missing ), unterminated subpattern");
  }

  private parenthesized(flags: number): Node {
    const named = this.take(/\?P<([\p{L}_][\p{L}\w]*)>/uy);
    if (named || this.source[this.at] !== "?") return this.group(named?.[1], flags);
    const reference = this.take(/\?P=([^)]+)\)/y);
    if (reference) return this.reference(reference[1], flags);
    const look = this.take(/\?(<?)([=!])/y);
    if (look) {
      const body = this.closed(this.alternatives(flags));
      const back = look[1] ? this.width(body) : 0;
      if (Number.isNaN(back)) this.fail("look-behind requires fixed-width pattern");
      return { kind: "look", body, back, isNegated: look[2] === "!" };
    }
    const condition = this.take(/\?\(([^)]+)\)/y);
    if (condition) {
      const [group, yes] = [this.groupNumber(condition[1]), this.sequence(flags)];
      return this.closed({ kind: "condition", group, yes, no: this.take(/\|/y) ? this.sequence(flags) : EMPTY });
    }
    const [, on, off = "", end] = this.take(/\?([aiLmsux]*)(?:-([imsx]+))?([:)])/y) ?? this.fail("unknown extension");
    const bits = (letters: string): number => [...letters].reduce((all, letter) => all | FLAG_LETTERS[letter], 0);
    if (on.includes("L")) this.host.unsupported("a regular expression that depends on the locale");
    if (end === ":") return this.closed(this.alternatives((flags | bits(on)) & ~bits(off)));
    if (on === "" || off !== "") this.fail("unknown extension");
    this.globalFlags |= bits(on);
    return EMPTY;
  }

  private group(name: string | undefined, flags: number): Node {
    const group = this.groups.push(undefined) - 1;
    if (name !== undefined && this.groupNames.has(name)) this.fail(`redefinition of group name '${name}'`);
    if (name !== undefined) this.groupNames.set(name, group);
    const body = this.closed(this.alternatives(flags));
    this.groups[group] = body;
    return { kind: "group", group, body };
  }

  /** How many characters every match of the node has, or NaN. */
  private width(node: Node): number {
    this.host.work(1);
    const common = (parts: readonly Node[]): number =>
      parts.map((part) => this.width(part)).reduce((a, b) => (a === b ? a : Number.NaN));
    switch (node.kind) {
      case "set":
        return 1;
      case "sequence":
        return node.parts.reduce((sum, part) => sum + this.width(part), 0);
      case "alternatives":
        return common(node.parts);
      case "condition":
        return common([node.yes, node.no]);
      case "group":
        return this.width(node.body);
      case "reference":
        return this.width(this.groups[node.group] as Node);
      case "repeat":
        return node.min === node.max ? node.min * this.width(node.body) : Number.NaN;
      default:
        return 0;
    }
  }
}
