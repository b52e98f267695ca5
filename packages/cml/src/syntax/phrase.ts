import type { LineMap, Span, Tree } from "@allways/syntax";
import type { Constant, Declaration, Identifier, Specification } from "./ast.ts";
import { type Piece, typeVariablesIn } from "./blocks.ts";

/** What the trees of one match share. */
export interface Matched {
  readonly pieces: readonly Piece[];
  readonly lines: LineMap;
  declarations(block: readonly Piece[]): Declaration[];
  specifications(block: readonly Piece[]): Specification[];
}

/** A matched rule or token, with access to its text. */
export class Phrase {
  /** The name of the rule, or the type of the token. */
  readonly kind: string;
  readonly parts: readonly Phrase[];
  private readonly piece: Piece;

  constructor(
    tree: Tree,
    private readonly matched: Matched,
  ) {
    this.piece = matched.pieces[tree.first];
    this.kind = tree.rule === "" ? `'${this.piece.type}'` : tree.rule;
    this.parts = tree.children.map((child) => new Phrase(child, matched));
  }

  /** The place of the first token. */
  get at(): Span {
    return this.matched.lines.span(this.piece.start, this.piece.end);
  }

  /** The text of the first token. */
  get text(): string {
    return this.matched.lines.source.text.slice(this.piece.start, this.piece.end);
  }

  all(kind: string): Phrase[] {
    return this.parts.filter((part) => part.kind === kind);
  }

  find(kind: string): Phrase | undefined {
    return this.parts.find((part) => part.kind === kind);
  }

  /** A part that the grammar guarantees. */
  one(kind: string): Phrase {
    return this.find(kind) as Phrase;
  }

  identifier(): Identifier {
    const afterOp = this.piece.type === "op";
    let token: Phrase = this;
    while (token.parts.length > 0) token = token.parts[token.parts.length - 1];
    return { kind: "name", text: token.text, afterOp, at: token.at };
  }

  /** Those of the whole declaration that this phrase is part of. */
  typeVariables(): Identifier[] {
    return typeVariablesIn(this.matched.pieces, this.matched.lines);
  }

  constant(): Constant {
    return { kind: "constant", literal: this.piece.literal as Constant["literal"], at: this.at };
  }

  declarations(): Declaration[] {
    return this.matched.declarations(this.piece.inner ?? []);
  }

  specifications(): Specification[] {
    return this.matched.specifications(this.piece.inner ?? []);
  }
}
