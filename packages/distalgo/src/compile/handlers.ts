import { didYouMean, refuse } from "@allways/syntax";
import { Op } from "../code/instruction.ts";
import { ANY, type Pattern } from "../code/pattern.ts";
import type { Handler } from "../code/process-class.ts";
import type * as ast from "../syntax/ast.ts";
import { bindingsOf } from "./bindings.ts";
import type { Builder, ProcessContext } from "./builder.ts";
import { literal, tuple } from "./expressions.ts";
import { functionBody, innerBuilder } from "./functions.ts";
import { isName } from "./walk.ts";

const PARAMETERS = ["msg", "from_", "to", "clk", "at"];

export function isHandler(node: ast.FunctionDef): boolean {
  return node.name === "receive" || node.name === "sent";
}

export function compileHandler(outer: Builder, node: ast.FunctionDef, process: ProcessContext): Handler {
  const given = new Map<string, ast.Expression>();
  for (const { name, default: value, span } of node.parameters) {
    if (!PARAMETERS.includes(name))
      refuse("invalid", `a handler has no parameter '${name}'`, span, didYouMean(name, PARAMETERS));
    given.set(name, value ?? refuse("invalid", `'${name}' needs a pattern, as in ${name}=('tag', x)`, span));
  }
  const message =
    given.get("msg") ?? refuse("invalid", "a handler needs a pattern for its message, as msg=…", node.span);
  if (node.decorators.length > 0)
    refuse("unsupported", "decorators on handlers are not supported", node.decorators[0].span);

  const builder = innerBuilder(outer, node.name, node, bindingsOf(node.body, outer.dialect), process);
  const event = node.name === "sent" ? "sent" : "received";
  const [peer, other] = event === "sent" ? ["to", "from_"] : ["from_", "to"];
  if (given.has(other)) refuse("unsupported", `'${other}' in a '${node.name}' handler is not supported`, node.span);
  const compared: [ast.Expression, number][] = [];
  const items = [message, given.get(peer), given.get("clk")].map((part) =>
    part ? patternOf(builder, part, compared) : ANY,
  );
  const at = given.get("at");
  const handler: Handler = {
    event,
    code: builder.code,
    pattern: { kind: "tuple", items },
    comparands: compared.length > 0 ? comparandsOf(outer, node, process, compared) : undefined,
    labels: at && labelsOf(at),
    text: builder.textOf(message),
  };
  builder.code.handler = handler;
  builder.reach(Op.Reach, node, { kind: "handler", name: handler.text });
  functionBody(builder, node);
  return handler;
}

function patternOf(builder: Builder, node: ast.Expression, compared: [ast.Expression, number][]): Pattern {
  const isPaper = builder.dialect === "dap";
  const value = node.kind === "UnaryOp" && !isPaper ? undefined : literal(node);
  if (value !== undefined) return { kind: "constant", value };
  if (node.kind === "Tuple" || node.kind === "List") {
    return {
      kind: node.kind === "Tuple" ? "tuple" : "list",
      items: node.elements.map((each) => patternOf(builder, each, compared)),
    };
  }
  if (isName(node, "_")) return ANY;
  if (isName(node, "self") || (node.kind === "Attribute" && isName(node.value, "self") && node.name === "id"))
    return { kind: "self" };
  if (node.kind === "Name" && (isPaper || !node.id.startsWith("_"))) {
    const earlier = builder.scope.variables.get(node.id);
    return { kind: earlier ? "equal" : "bind", register: (earlier ?? builder.scope.declare(node.id)).register };
  }
  if (isPaper) {
    const earlier = node.kind === "Bound" && node.value.kind === "Name" && builder.scope.variables.get(node.value.id);
    if (earlier) return { kind: "equal", register: earlier.register };
    const register = builder.register();
    compared.push([node, register]);
    return { kind: "equal", register };
  }
  const hint = "bind a new name there, and compare it in an 'if'";
  builder.unit.warn(
    `DistAlgo does not check ${builder.textOf(node)} in a handler's pattern: it matches anything`,
    node.span,
    hint,
  );
  return ANY;
}

function comparandsOf(
  outer: Builder,
  node: ast.Located,
  process: ProcessContext,
  compared: readonly [ast.Expression, number][],
): Handler["comparands"] {
  const values = compared.map(([value]) => value);
  const builder = innerBuilder(outer, "<pattern>", node, bindingsOf(values, outer.dialect), process);
  return {
    code: builder.finish(node, tuple(builder, node, values)),
    registers: compared.map(([, register]) => register),
  };
}

function labelsOf(node: ast.Expression): Handler["labels"] {
  const isExcept = node.kind === "UnaryOp" && node.op === "~";
  const listed = isExcept ? node.operand : node;
  const elements =
    listed.kind === "Tuple" || listed.kind === "List" || listed.kind === "Set" ? listed.elements : [listed];
  const names = elements.map((element) => {
    if (element.kind === "Name") return element.id;
    return element.kind === "Str" ? element.value : refuse("invalid", "'at' takes the names of labels", element.span);
  });
  return { names, isExcept };
}
