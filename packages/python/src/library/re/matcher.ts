// A backtracking matcher. It counts its moves as work, so a pattern that backtracks without end meets the limit on a step.
import type { Host } from "../../host.ts";
import { type Expression, Flag, type Node, type SetMember } from "./syntax.ts";

/** Matches what follows a node, from where the node ended. */
type Rest = (at: number) => boolean;
type NodeOf<Kind> = Extract<Node, { kind: Kind }>;

/** `search` tries each start in turn. */
export type Anchoring = "search" | "match" | "fullmatch";

function isInClass(letter: string, character: string, flags: number): boolean {
  const isAscii = (flags & Flag.ASCII) !== 0;
  const kind = letter.toLowerCase();
  const isControlSpace = character >= "\x1c" && character <= "\x1f";
  const found =
    kind === "d"
      ? (isAscii ? /\d/ : /\p{Nd}/u).test(character)
      : kind === "w"
        ? (isAscii ? /\w/ : /[\p{L}\p{N}_]/u).test(character)
        : (isAscii ? /[ \t-\r]/ : /\p{White_Space}/u).test(character) || (!isAscii && isControlSpace);
  return found === (kind === letter);
}

/** The character, with its other cases if they match too. */
function spellings(character: string, flags: number): string[] {
  if (!(flags & Flag.IGNORECASE) || (flags & Flag.ASCII && character > "\x7f")) return [character];
  return [character, character.toLowerCase(), character.toUpperCase()].filter((one) => one.length === character.length);
}

function isInSet({ members, isNegated, flags }: NodeOf<"set">, character: string): boolean {
  const codes = spellings(character, flags).map((one) => one.codePointAt(0) as number);
  const has = (member: SetMember): boolean =>
    typeof member === "string"
      ? isInClass(member, character, flags)
      : codes.some((code) => member[0] <= code && code <= member[1]);
  return members.some(has) !== isNegated;
}

export class Matcher {
  /** The start and end of each group, or -1, and then the group that was closed last. */
  private marks: number[] = [];

  constructor(
    private readonly host: Host,
    private readonly expression: Expression,
    private readonly text: ArrayLike<string>,
    private readonly end: number,
  ) {}

  /** The marks of the first match from `from` on. With `mustAdvance`, it may not be an empty one at `from`. */
  find(anchoring: Anchoring, from: number, mustAdvance = false): number[] | undefined {
    for (let start = from; start <= (anchoring === "search" ? this.end : Math.min(from, this.end)); start++) {
      this.marks = new Array<number>(2 * this.expression.groupCount + 3).fill(-1);
      const accept = (at: number): boolean => {
        [this.marks[0], this.marks[1]] = [start, at];
        return !(mustAdvance && at === from) && (anchoring !== "fullmatch" || at === this.end);
      };
      if (this.match(this.expression.root, start, accept)) return this.marks;
    }
    return undefined;
  }

  private accepts(set: NodeOf<"set">, at: number): boolean {
    this.host.work(1 + (set.members.length >> 3));
    return at < this.end && isInSet(set, this.text[at]);
  }

  private match(node: Node, at: number, rest: Rest): boolean {
    this.host.work(1);
    switch (node.kind) {
      case "set":
        return this.accepts(node, at) && rest(at + 1);
      case "anchor":
        return this.isAnchored(node, at) && rest(at);
      case "sequence":
        return this.sequence(node.parts, 0, at, rest);
      case "alternatives":
        return node.parts.some((part) => this.match(part, at, rest));
      case "group":
        return this.match(node.body, at, (end) => this.capturing(node.group, at, end, rest));
      case "repeat":
        return node.body.kind === "set" ? this.run(node, node.body, at, rest) : this.repeat(node, 0, -1, at, rest);
      case "look": {
        const before = this.marks;
        const isFound = at >= node.back && this.match(node.body, at - node.back, () => true);
        if (isFound !== node.isNegated && rest(at)) return true;
        this.marks = before;
        return false;
      }
      case "reference":
        return this.reference(node, at, rest);
      case "condition":
        return this.match(this.marks[2 * node.group] >= 0 ? node.yes : node.no, at, rest);
    }
  }

  private sequence(parts: readonly Node[], index: number, at: number, rest: Rest): boolean {
    if (index === parts.length) return rest(at);
    return this.match(parts[index], at, (next) => this.sequence(parts, index + 1, next, rest));
  }

  private capturing(group: number, start: number, end: number, rest: Rest): boolean {
    const before = this.marks;
    this.host.work(before.length >> 3);
    this.marks = before.toSpliced(2 * group, 2, start, end).with(-1, group);
    if (rest(end)) return true;
    this.marks = before;
    return false;
  }

  /** A repeat of one character, which needs no recursion however long the text is. */
  private run({ min, max, isLazy }: NodeOf<"repeat">, set: NodeOf<"set">, at: number, rest: Rest): boolean {
    let count = 0;
    for (; ; count++) {
      if (isLazy && count >= min && rest(at + count)) return true;
      if (count === max || !this.accepts(set, at + count)) break;
    }
    for (; !isLazy && count >= min; count--) {
      this.host.work(1);
      if (rest(at + count)) return true;
    }
    return false;
  }

  /** `previous` is where the last optional turn began: a turn that took nothing is the last. */
  private repeat(node: NodeOf<"repeat">, count: number, previous: number, at: number, rest: Rest): boolean {
    const turn = (start: number): boolean =>
      this.match(node.body, at, (next) => this.repeat(node, count + 1, start, next, rest));
    if (count < node.min) return turn(previous);
    const again = (): boolean => count < node.max && at !== previous && turn(at);
    return node.isLazy ? rest(at) || again() : again() || rest(at);
  }

  private reference({ group, flags }: NodeOf<"reference">, at: number, rest: Rest): boolean {
    const start = this.marks[2 * group];
    const length = this.marks[2 * group + 1] - start;
    if (start < 0 || at + length > this.end) return false;
    this.host.work(length);
    for (let offset = 0; offset < length; offset++)
      if (!spellings(this.text[at + offset], flags).includes(this.text[start + offset])) return false;
    return rest(at + length);
  }

  private isAnchored({ anchor, flags }: NodeOf<"anchor">, at: number): boolean {
    const { text, end } = this;
    const isMultiline = (flags & Flag.MULTILINE) !== 0;
    if (anchor === "A" || anchor === "^") return at === 0 || (anchor === "^" && isMultiline && text[at - 1] === "\n");
    if (anchor === "Z" || anchor === "$")
      return at === end || (anchor === "$" && text[at] === "\n" && (isMultiline || at === end - 1));
    const isWord = (index: number): boolean => index >= 0 && index < end && isInClass("w", text[index], flags);
    return end > 0 && (isWord(at - 1) !== isWord(at)) === (anchor === "b");
  }
}
