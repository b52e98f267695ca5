import { LIMITS, type LineMap, quote, refuse, refuseNesting } from "@allways/syntax";
import type { Identifier } from "./ast.ts";
import type { Lexeme } from "./scanner.ts";

/** A token, or a BLOCK that stands for the tokens of some inner declarations. */
export interface Piece extends Lexeme {
  readonly inner?: readonly Piece[];
}

const OPENING_WORDS =
  "abstype datatype eqtype exception fun functor funsig include infix infixr local nonfix open sharing";
const STARTS_DECLARATION = new Set(`${OPENING_WORDS} signature structure type val`.split(" "));
/** After these, `type` or `datatype` goes on with a declaration that has already begun. */
const CONTINUES_DECLARATION = new Set(["=", "where", "and", "sharing"]);

/** For each opener, the tokens that must follow in turn, and whether declarations stand before each. */
const ENCLOSURES = new Map<string, readonly (readonly [closer: string, holdsBlock: boolean])[]>([
  ["(", [[")", false]]],
  ["[", [["]", false]]],
  ["{", [["}", false]]],
  ["struct", [["end", true]]],
  ["sig", [["end", true]]],
  [
    "let",
    [
      ["in", true],
      ["end", false],
    ],
  ],
  [
    "local",
    [
      ["in", true],
      ["end", true],
    ],
  ],
  [
    "abstype",
    [
      ["with", false],
      ["end", true],
    ],
  ],
]);
const CLOSERS = new Set([")", "]", "}", "in", "with", "end"]);

/** Checks that brackets and blocks pair up, and folds each run of inner declarations into one BLOCK. */
export function foldBlocks(tokens: readonly Lexeme[], lines: LineMap): Piece[] {
  let next = 0;

  function readUntil(closer: string | undefined, into: Piece[], depth: number, opener?: Lexeme): void {
    for (; next < tokens.length; ) {
      const token = tokens[next];
      if (token.type === closer) return;
      if (CLOSERS.has(token.type)) {
        const found = quote(token.type);
        const message = closer ? `expected ${quote(closer)}, but found ${found}` : `did not expect ${found} here`;
        const hint = opener && `the ${quote(opener.type)} on line ${lines.span(opener.start).line} is still open`;
        refuse("syntax", message, lines.span(token.start, token.end), hint);
      }
      into.push(tokens[next++]);
      if (ENCLOSURES.has(token.type)) readEnclosure(token, into, depth + 1);
    }
    if (opener && closer) {
      refuse("syntax", `this ${quote(opener.type)} has no ${quote(closer)}`, lines.span(opener.start, opener.end));
    }
  }

  function readEnclosure(opener: Lexeme, into: Piece[], depth: number): void {
    if (depth > LIMITS.nesting) refuseNesting(opener.type.length > 1 ? "blocks" : "brackets", lines.span(opener.start));
    for (const [closer, holdsBlock] of ENCLOSURES.get(opener.type) ?? []) {
      const first = tokens[next] ?? opener;
      if (holdsBlock || (closer === ")" && STARTS_DECLARATION.has(first.type))) {
        const inner: Piece[] = [];
        readUntil(closer, inner, depth, opener);
        into.push({ type: "BLOCK", start: first.start, end: first.end, inner });
      } else {
        readUntil(closer, into, depth, opener);
      }
      into.push(tokens[next++]);
    }
  }

  const pieces: Piece[] = [];
  readUntil(undefined, pieces, 0);
  return pieces;
}

/** Refuses the forms of SML/NJ's higher-order functors that would otherwise read as a puzzling syntax error. */
export function refuseHigherOrder(run: readonly Piece[], isSpecification: boolean, lines: LineMap): void {
  const [{ type, start, end }] = run;
  const definedAt = run.findIndex((piece) => piece.type === "=");
  const isCurried = run.slice(0, definedAt).some((piece, index) => piece.type === ")" && run[index + 1].type === "(");
  if (type === "funsig" || (type === "functor" && (isSpecification || isCurried || definedAt === 2))) {
    refuse("unsupported", "higher-order functors and functor aliases are not supported", lines.span(start, end));
  }
}

export function startsDeclaration(piece: Piece): boolean {
  return STARTS_DECLARATION.has(piece.type);
}

/** Cuts folded tokens into single declarations and top-level expressions. */
export function splitDeclarations(pieces: readonly Piece[]): Piece[][] {
  const runs: Piece[][] = [[]];
  let depth = 0;
  let previous = "";
  for (const piece of pieces) {
    const { type } = piece;
    const continues = type.endsWith("type") && CONTINUES_DECLARATION.has(previous);
    if (depth === 0 && (type === ";" || (startsDeclaration(piece) && !continues))) runs.push([]);
    if (depth > 0 || type !== ";") runs[runs.length - 1].push(piece);
    if (ENCLOSURES.has(type)) depth++;
    else if (CLOSERS.has(type) && type !== "in" && type !== "with") depth--;
    previous = type;
  }
  return runs.filter((run) => run.length > 0);
}

/** The type variables of a declaration, but not those of inner declarations that can bind their own. */
export function typeVariablesIn(pieces: readonly Piece[], lines: LineMap): Identifier[] {
  return pieces.flatMap(({ type, start, end, inner }): Identifier | Identifier[] => {
    if (type === "TYPEVAR") {
      return { kind: "name", text: lines.source.text.slice(start, end), afterOp: false, at: lines.span(start, end) };
    }
    if (!inner) return [];
    const unguarded = splitDeclarations(inner).filter(([first]) => /^(exception|local)$/.test(first.type));
    return typeVariablesIn(unguarded.flat(), lines);
  });
}

/** Gives mini-CML's `let` its own token types, and refuses the tokens that only SML has. */
export function markMiniTokens(tokens: readonly Lexeme[], lines: LineMap): Piece[] {
  const lastEnd = tokens.findLastIndex(({ type }) => type === "end");
  /** For each open bracket, whether it has had its comma. */
  const open: boolean[] = [];
  return tokens.map((token, index) => {
    const { type, start, end, literal } = token;
    if (type === "(" && open.push(false) > LIMITS.nesting) refuseNesting("brackets", lines.span(start));
    if (type === ")") open.pop();
    if (type === "," && open.splice(-1, 1, true)[0]) {
      refuse("syntax", "mini-CML has only pairs", lines.span(start), "write (a, (b, c))");
    }
    if ("[]{}".includes(type) || (literal && literal.type !== "int" && literal.type !== "string")) {
      const hint = "mini-CML has integers, strings, Booleans and pairs; a .sml file can use all of Standard ML";
      refuse("syntax", `mini-CML has no ${quote(lines.source.text.slice(start, end))}`, lines.span(start, end), hint);
    }
    if (type === "let" && lines.source.text.slice(tokens[index + 1]?.start, tokens[index + 1]?.end) === "val") {
      refuse(
        "syntax",
        "mini-CML's 'let' takes no 'val'",
        lines.span(start, tokens[index + 1].end),
        "write let x = e in …",
      );
    }
    return type === "let" ? { type: index > lastEnd ? "REST" : "LET", start, end } : token;
  });
}
