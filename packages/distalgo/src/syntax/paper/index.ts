import { type LineMap, TokenGrammar } from "@allways/syntax";
import type { Block } from "../ast.ts";
import { Reader, WORDING } from "../reader.ts";
import type { LogicalLine } from "../scanner.ts";
import { PaperBlocks, PaperStatements } from "./blocks.ts";
import { lowerClasses } from "./classes.ts";
import { PaperExpressions } from "./expressions.ts";
import { closeQuantifiers, joinContinuations } from "./layout.ts";
import { buildGrammar } from "./paper.ohm";
import { markKeywords } from "./words.ts";

let grammar: TokenGrammar | undefined;

export function paperExpressions(lines: LineMap): PaperExpressions {
  grammar ??= new TokenGrammar(buildGrammar(), WORDING);
  const { text } = lines.source;
  return new PaperExpressions(
    new Reader(lines, "dap", grammar, (tokens, rule) => closeQuantifiers(markKeywords(tokens, rule), text)),
  );
}

export function paperModule(lines: LineMap, logicalLines: readonly LogicalLine[]): Block {
  const statements = new PaperStatements(paperExpressions(lines));
  return lowerClasses(new PaperBlocks(statements, joinContinuations(logicalLines)).module());
}
