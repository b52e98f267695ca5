import { type Host, PyDict, PyList, type PyValue, raise, setOf, unary } from "@allways/python";
import { DiagnosticError } from "@allways/syntax";
import type * as ast from "../syntax/ast.ts";
import { parseExpression } from "../syntax/index.ts";
import { literal } from "./expressions.ts";

function valuesOf(host: Host, nodes: readonly (ast.Expression | undefined)[]): PyValue[] | undefined {
  const values = nodes.map((node) => node && valueOfNode(host, node));
  return values.includes(undefined) ? undefined : (values as PyValue[]);
}

function valueOfNode(host: Host, node: ast.Expression): PyValue | undefined {
  switch (node.kind) {
    case "Tuple":
    case "List":
    case "Set": {
      const items = valuesOf(host, node.elements);
      return items && (node.kind === "Tuple" ? items : node.kind === "List" ? new PyList(items) : setOf(host, items));
    }
    case "Dict": {
      const parts = valuesOf(
        host,
        node.entries.flatMap(({ key, value }) => [key, value]),
      );
      const dict = new PyDict();
      for (let at = 0; parts && at < parts.length; at += 2) dict.set(host, parts[at], parts[at + 1]);
      return parts && dict;
    }
    case "UnaryOp": {
      const isNumber = node.operand.kind === "Int" || node.operand.kind === "Float";
      return isNumber && (node.op === "-" || node.op === "+")
        ? unary(host, node.op, literal(node.operand) as PyValue)
        : undefined;
    }
    case "Imaginary":
      return host.unsupported("a complex number");
    default:
      return literal(node);
  }
}

/** What `ast.literal_eval` gives, or `undefined` for an expression that is no literal. */
export function literalOfText(host: Host, text: string): PyValue | undefined {
  if (/^[ \t]+\S/.test(text)) raise("SyntaxError", "unexpected indent");
  let node: ast.Expression;
  try {
    node = parseExpression({ file: "<unknown>", text: text.replace(/\r\n?/g, "\n") }, "py");
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    return error.diagnostic.code === "limit"
      ? host.limit("A literal is too large to be read.")
      : raise("SyntaxError", error.message);
  }
  return valueOfNode(host, node);
}
