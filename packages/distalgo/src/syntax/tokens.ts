import type { Token } from "@allways/syntax";

/** A token, or a run of tokens that a rule of the grammar matched. */
export interface Phrase extends Token {
  /** Of a token, as written. */
  readonly text: string;
  /** The parts of a rule's match, or the tokens between a pair of brackets. */
  readonly parts: readonly Phrase[];
}

export const NO_PARTS: readonly Phrase[] = [];

const CLASSES = {
  LITERAL: "True False None",
  LOGICAL: "and or",
  SIGN: "+ -",
  ARITHMETIC: "// % << >> & ^",
  COMPARISON: "< > <= >= == !=",
  AUGMENT: "+= -= *= /= //= %= **= @= <<= >>= &= |= ^= +:= -:= *:= /:=",
};

const KEYWORDS = `as assert async await break class continue def del elif else except finally for from global if import
  in is lambda nonlocal not pass raise return try while with yield`;

/** The terminal in python.ohm for each keyword, and for each symbol that is not its own terminal. */
export const TOKEN_TYPES: ReadonlyMap<string, string> = new Map([
  ...KEYWORDS.split(/\s+/).map((word) => [word, word] as const),
  ...Object.entries(CLASSES).flatMap(([type, texts]) => texts.split(" ").map((text) => [text, type] as const)),
]);

export function partOf(phrase: Phrase, type: string): Phrase | undefined {
  return phrase.parts.find((part) => part.type === type);
}

export function partsOf(phrase: Phrase, type: string): Phrase[] {
  return phrase.parts.filter((part) => part.type === type);
}

/** The part that follows the first part of this type. */
export function partAfter(phrase: Phrase, type: string): Phrase | undefined {
  const index = phrase.parts.findIndex((part) => part.type === type);
  return index < 0 ? undefined : phrase.parts[index + 1];
}

export function withoutCommas(parts: readonly Phrase[]): Phrase[] {
  return parts.filter((part) => part.type !== ",");
}
