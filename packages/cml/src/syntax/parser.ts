import { guardStack, LineMap, refuse, type SourceText, TokenGrammar } from "@allways/syntax";
import type { Declaration, Expression, Specification } from "./ast.ts";
import {
  foldBlocks,
  markMiniTokens,
  type Piece,
  refuseHigherOrder,
  splitDeclarations,
  startsDeclaration,
} from "./blocks.ts";
import { expression, sequence } from "./core-phrases.ts";
import { declaration, specification } from "./module-phrases.ts";
import { Phrase } from "./phrase.ts";
import { type Dialect, scan } from "./scanner.ts";
import { buildGrammar } from "./sml.ohm";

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

class Parser {
  readonly lines: LineMap;
  private readonly matcher: ReturnType<TokenGrammar["matcher"]>;

  constructor(source: SourceText) {
    this.lines = new LineMap(source);
    this.matcher = grammar().matcher(this.lines);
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
    return splitDeclarations(pieces).flatMap((run): Declaration | [] => {
      refuseHigherOrder(run, false, this.lines);
      if (isTopLevel && !startsDeclaration(run[0])) {
        return {
          kind: "expression",
          isIt: true,
          expression: this.read(run, "expression", "the end of the expression", expression),
        };
      }
      return this.read(run, "declaration", "the end of the declaration", declaration) ?? [];
    });
  }

  private specifications(pieces: readonly Piece[]): Specification[] {
    const ending = "the end of the specification";
    return splitDeclarations(pieces).flatMap((run) => {
      refuseHigherOrder(run, true, this.lines);
      return this.read(run, "specification", ending, specification) ?? [];
    });
  }
}

export function parseDeclarations(source: SourceText): Declaration[] {
  const parser = new Parser(source);
  return parser.declarations(parser.pieces("sml"), true);
}

/** A whole mini-CML file, or an SML expression from the command line. */
export function parseExpression(source: SourceText, dialect: Dialect): Expression {
  const parser = new Parser(source);
  const pieces = parser.pieces(dialect);
  if (pieces.length === 0) refuse("syntax", "expected an expression, but found nothing", parser.lines.span(0));
  return parser.read(pieces, "sequence", "the end of the text", sequence);
}
