import { guardStack, LineMap, refuse, type SourceText, TokenGrammar } from "@allways/syntax";
import type { Declaration, Expression, Specification, TypeExpression } from "./ast.ts";
import {
  foldBlocks,
  markMiniTokens,
  type Piece,
  refuseHigherOrder,
  splitDeclarations,
  startsDeclaration,
  typeVariablesIn,
} from "./blocks.ts";
import { expression, sequence } from "./core-phrases.ts";
import { declaration, specification } from "./module-phrases.ts";
import { Phrase } from "./phrase.ts";
import { type Dialect, scan } from "./scanner.ts";
import { buildGrammar } from "./sml.ohm";
import { typeIn } from "./type-phrases.ts";

let sharedGrammar: TokenGrammar | undefined;

function grammar(): TokenGrammar {
  sharedGrammar ??= new TokenGrammar(buildGrammar(), {
    classes: new Map(Object.entries({ NAME: "a name", CONSTANT: "a constant", TYPEVAR: "a type variable" })),
    summaries: [
      ["fn", "an expression"],
      ["_", "a pattern"],
      ["TYPEVAR", "a type"],
      ["val", "a declaration"],
      ["struct", "a structure"],
    ],
  });
  return sharedGrammar;
}

type Matcher = ReturnType<TokenGrammar["matcher"]>;

/** A matcher remembers the shapes that it has seen, and needs its source only for errors. The library has none. */
let libraryMatcher: Matcher | undefined;

function matcherFor(lines: LineMap): Matcher {
  if (lines.source.file !== LIBRARY_FILE) return grammar().matcher(lines);
  libraryMatcher ??= grammar().matcher(lines);
  return libraryMatcher;
}

class Parser {
  readonly lines: LineMap;
  private readonly isLibrary: boolean;
  private readonly matcher: Matcher;

  constructor(source: SourceText) {
    this.lines = new LineMap(source);
    this.isLibrary = source.file === LIBRARY_FILE;
    this.matcher = matcherFor(this.lines);
  }

  pieces(dialect: Dialect): Piece[] {
    return (dialect === "mini" ? markMiniTokens : foldBlocks)(scan(this.lines, dialect), this.lines);
  }

  read<T>(pieces: readonly Piece[], rule: string, ending: string, build: (phrase: Phrase) => T): T {
    const tree = this.matcher(pieces, rule, ending);
    const matched = {
      pieces,
      lines: this.lines,
      declarations: (block: readonly Piece[]) => this.declarations(block, false),
      specifications: (block: readonly Piece[]) => this.specifications(block),
    };
    return guardStack(
      () => this.lines.span(pieces[0].start, pieces[0].end),
      () => build(new Phrase(tree, matched)),
    );
  }

  declarations(pieces: readonly Piece[], isTopLevel: boolean): Declaration[] {
    const beforeSemicolon = new Set(isTopLevel ? pieces.filter((_, index) => pieces[index + 1]?.type === ";") : []);
    return splitDeclarations(pieces).map((run) => {
      const read = this.declaration(run, isTopLevel);
      return beforeSemicolon.has(run[run.length - 1]) ? { ...read, endsUnit: true } : read;
    });
  }

  private declaration(run: readonly Piece[], isTopLevel: boolean): Declaration {
    refuseHigherOrder(run, false, this.lines);
    if (!isTopLevel || startsDeclaration(run[0])) {
      return this.read(run, "declaration", "the end of the declaration", declaration);
    }
    return {
      kind: "expression",
      isIt: true,
      expression: this.read(run, "expression", "the end of the expression", expression),
      typeVariables: typeVariablesIn(run, this.lines),
    };
  }

  specifications(pieces: readonly Piece[]): Specification[] {
    return splitDeclarations(pieces).map((run) => {
      if (this.isLibrary && run[0].type === "val") return this.putOffValues(run);
      refuseHigherOrder(run, true, this.lines);
      return this.read(run, "specification", "the end of the specification", specification);
    });
  }

  /**
   * The library writes `val a b c : TYPE` for values of one type, and `val?` for those that only some versions of it
   * have. A program uses few, so the type is read when it is needed.
   */
  private putOffValues(run: readonly Piece[]): Specification {
    const isOptional = this.lines.source.text[run[0].end] === "?";
    const colon = run.findIndex(({ type }) => type === ":");
    const value = (): TypeExpression => this.read(run.slice(colon), "annotation", "the end of the type", typeIn);
    const bindings = run.slice(isOptional ? 2 : 1, colon).map(({ start, end }) => {
      const text = this.lines.source.text.slice(start, end);
      return { name: { kind: "name", text, afterOp: false, at: this.lines.span(start, end) } as const, value };
    });
    return { kind: "val", bindings, isOptional };
  }
}

/** The file name of the parts of the library that are written in SML. */
export const LIBRARY_FILE = "<library>";

export function parseSpecifications(source: SourceText): Specification[] {
  const parser = new Parser(source);
  return parser.specifications(parser.pieces("sml"));
}

const parsed = new WeakMap<SourceText, Declaration[]>();

/** A source is parsed once, though a project may look into it before it is compiled. */
export function parseDeclarations(source: SourceText): Declaration[] {
  if (!parsed.has(source)) {
    const parser = new Parser(source);
    parsed.set(source, parser.declarations(parser.pieces("sml"), true));
  }
  return parsed.get(source) as Declaration[];
}

/** A whole mini-CML file, or an SML expression from the command line. */
export function parseExpression(source: SourceText, dialect: Dialect): Expression {
  const parser = new Parser(source);
  const pieces = parser.pieces(dialect);
  if (pieces.length === 0) refuse("syntax", "expected an expression, but found nothing", parser.lines.span(0));
  return parser.read(pieces, "sequence", "the end of the text", sequence);
}
