import { quote, refuse, type Span } from "@allways/syntax";

/** What SML/NJ 110.99 defines on 64-bit Linux. Any other variable is 0. */
const VARIABLES: ReadonlyMap<string, number> = new Map(
  Object.entries({
    SMLNJ_VERSION: 110,
    SMLNJ_MINOR_VERSION: 99,
    NEW_CM: 1,
    OPSYS_UNIX: 1,
    ARCH_AMD64: 1,
    LITTLE_ENDIAN: 1,
    SIZE_64: 1,
  }),
);

type Operator = (left: number, right: number) => number | boolean;

/** Loosest first. CM has both ML's spellings and C's. */
const LEVELS: readonly (readonly (readonly [spellings: string, apply: Operator])[])[] = [
  [["orelse ||", (a, b) => a !== 0 || b !== 0]],
  [["andalso &&", (a, b) => a !== 0 && b !== 0]],
  [
    ["= ==", (a, b) => a === b],
    ["<> !=", (a, b) => a !== b],
  ],
  [
    ["<", (a, b) => a < b],
    ["<=", (a, b) => a <= b],
    [">", (a, b) => a > b],
    [">=", (a, b) => a >= b],
  ],
  [
    ["+", (a, b) => a + b],
    ["-", (a, b) => a - b],
  ],
  [
    ["*", (a, b) => a * b],
    ["div /", (a, b) => Math.floor(a / b)],
    ["mod %", (a, b) => a - b * Math.floor(a / b)],
  ],
];
const MOST_WORDS = 500;

/** The value of the expression after an `#if`. `isDefined` is asked about modules, as in "structure Queue". */
export function conditionHolds(text: string, at: Span, isDefined: (module: string) => boolean): boolean {
  const words: string[] = text.match(/[\w']+|[<>=!]=|<>|&&|\|\||\S/g) ?? [];
  if (words.length > MOST_WORDS) refuse("limit", "this condition is too long", at);

  function fail(expected: string): never {
    refuse("syntax", `expected ${expected}, but found ${words[0] ? quote(words[0]) : "the end of the line"}`, at);
  }

  function takes(...spellings: string[]): boolean {
    return spellings.includes(words[0]) && words.shift() !== undefined;
  }

  function bracketed(read: () => number): number {
    if (!takes("(")) fail("'('");
    const value = read();
    return takes(")") ? value : fail("')'");
  }

  function name(): string {
    return /^\w/.test(words[0] ?? "") ? (words.shift() as string) : fail("a name or a number");
  }

  function defined(): number {
    const first = name();
    return Number(words[0] === ")" ? VARIABLES.has(first) : isDefined(`${first} ${name()}`));
  }

  function operand(): number {
    if (takes("not", "!")) return Number(operand() === 0);
    if (takes("~", "-")) return -operand();
    if (takes("defined")) return bracketed(defined);
    if (words[0] === "(") return bracketed(() => level(0));
    const word = name();
    return /^\d+$/.test(word) ? Number(word) : (VARIABLES.get(word) ?? Number(word === "true"));
  }

  function level(index: number): number {
    if (index === LEVELS.length) return operand();
    for (let value = level(index + 1); ; ) {
      const operator = LEVELS[index].find(([spellings]) => takes(...spellings.split(" ")));
      if (!operator) return value;
      value = Number(operator[1](value, level(index + 1)));
    }
  }

  const value = level(0);
  return words.length > 0 ? fail("the end of the line") : value !== 0;
}
