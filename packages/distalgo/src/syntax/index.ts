import { LineMap, type SourceText, TokenGrammar } from "@allways/syntax";
import type { Dialect, Expression, Module } from "./ast.ts";
import { Blocks } from "./blocks.ts";
import { withinDepth } from "./depth.ts";
import { Expressions } from "./expressions.ts";
import { paperExpressions, paperModule } from "./paper/index.ts";
import { buildGrammar } from "./python.ohm";
import { Reader, WORDING } from "./reader.ts";
import { Scanner } from "./scanner.ts";
import { Statements } from "./statements.ts";

export type * from "./ast.ts";

let grammar: TokenGrammar | undefined;

function pythonExpressions(lines: LineMap, dialect: Dialect): Expressions {
  grammar ??= new TokenGrammar(buildGrammar(), WORDING);
  return new Expressions(new Reader(lines, dialect, grammar));
}

export function parseModule(source: SourceText, dialect: Dialect): Module {
  const lines = new LineMap(source);
  const logicalLines = new Scanner(lines, dialect).logicalLines();
  if (dialect === "dap") return { source, dialect, body: paperModule(lines, logicalLines) };
  return {
    source,
    dialect,
    body: new Blocks(new Statements(pythonExpressions(lines, dialect)), logicalLines).module(),
  };
}

/** The whole of `source` is one expression, such as a property. It may run over several lines. */
export function parseExpression(source: SourceText, dialect: Dialect): Expression {
  const lines = new LineMap(source);
  const expressions = dialect === "dap" ? paperExpressions(lines) : pythonExpressions(lines, dialect);
  const { reader } = expressions;
  const phrase = reader.embedded(0, source.text.length, "the end of the text");
  return withinDepth(reader, phrase, () => expressions.build(phrase));
}
