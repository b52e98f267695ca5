// What the paper's notation means by a class, or by a method's name, depends on the whole file.
import { refuse } from "@allways/syntax";
import type { Block, Call, ClassDef, Expression, FunctionDef, Parameter, Statement } from "../ast.ts";
import { call, isName, type Node, name, patternNames, placeOf, rewrite, rewriteParts, tuple } from "./nodes.ts";

/** `new C(args)` runs `setup`, and `s.del(x)` becomes a call of a set's `discard`. */
const ALIASES = new Map([
  ["setup", "__init__"],
  ["del", "discard"],
]);

function visit(tree: unknown, look: (node: Node) => void): void {
  rewrite(tree, (node) => void look(node));
}

/** Its methods, and the fields that it assigns as `self.x`. */
function ownMembers({ body }: ClassDef): string[] {
  const members = body.flatMap((statement) => (statement.kind === "FunctionDef" ? [statement.name] : []));
  visit(body, (node) => {
    if (node.kind === "Attribute" && isName(node.value, "self")) members.push(node.name);
  });
  return members;
}

/** The names that a method binds by other means than assignment. They hide members. */
function boundNames(method: FunctionDef): Set<string> {
  const names = new Set<string>();
  const bind = (pattern: Expression): void => {
    for (const { id } of patternNames(pattern)) names.add(id);
  };
  visit(method, (node) => {
    if ("parameters" in node) for (const parameter of node.parameters) names.add(parameter.name);
    if ("generators" in node) for (const { target } of node.generators) bind(target);
    if (node.kind === "ForMatch") bind(node.pattern);
  });
  return names;
}

/** An ordinary class's method becomes Python's: it takes `self`, and names members through it. */
function explicitSelf(method: FunctionDef, members: ReadonlySet<string>): FunctionDef {
  const hidden = boundNames(method);
  const body = rewrite(method.body, (node) => {
    if (node.kind !== "Name" || !members.has(node.id) || hidden.has(node.id)) return undefined;
    return { kind: "Attribute", value: name("self", node), name: node.id, nameSpan: node.span, ...placeOf(node) };
  });
  const self: Parameter = { mode: "positional", name: "self", ...placeOf(method) };
  const parameters = method.parameters[0]?.name === "self" ? method.parameters : [self, ...method.parameters];
  return { ...method, parameters, body };
}

class Lowering {
  private readonly processClasses = new Set(["process"]);
  /** The members of each ordinary class, inherited ones included. */
  private readonly ordinaryClasses = new Map<string, ReadonlySet<string>>();

  constructor(module: Block) {
    for (const statement of module) {
      if (statement.kind !== "ClassDef") continue;
      const bases = statement.bases.flatMap((base) => (base.kind === "Name" ? [base.id] : []));
      const inherited = bases.flatMap((base) => [...(this.ordinaryClasses.get(base) ?? [])]);
      if (bases.some((base) => this.processClasses.has(base))) this.processClasses.add(statement.name);
      else this.ordinaryClasses.set(statement.name, new Set([...inherited, ...ownMembers(statement)]));
    }
  }

  readonly lower = (node: Node): Node | undefined => {
    if (node.kind === "ClassDef") return this.class(rewriteParts(node, this.lower));
    return node.kind === "Call" ? this.call(rewriteParts(node, this.lower)) : undefined;
  };

  private class(definition: ClassDef): ClassDef {
    const { bases } = definition;
    const members = this.ordinaryClasses.get(definition.name);
    if (!members) {
      const isMarked = !this.processClasses.has(definition.name) || bases.some((base) => isName(base, "process"));
      return isMarked ? definition : { ...definition, bases: [...bases, name("process", definition)] };
    }
    const body = definition.body.flatMap((statement): Statement[] => {
      if (statement.kind !== "FunctionDef") return [statement];
      const method = explicitSelf(statement, members);
      if (method.name === "start") {
        refuse("unsupported", "only a process can have a method named 'start'", method.span, "give it another name");
      }
      const alias = ALIASES.get(method.name);
      return alias ? [method, { ...method, name: alias }] : [method];
    });
    return { ...definition, body };
  }

  private call(node: Call): Expression {
    const { callee, args, keywords } = node;
    const [created, given] = args;
    if (isName(callee, "new") && created?.kind === "Name" && this.ordinaryClasses.has(created.id)) {
      return keywords.length > 0 ? node : call(created, given?.kind === "Tuple" ? given.elements : [], node);
    }
    if (callee.kind !== "Attribute" || keywords.length > 0) return node;
    const { value: receiver, name: method } = callee;
    if (isName(receiver, "self") || (receiver.kind === "Call" && isName(receiver.callee, "super"))) return node;
    if (method === "setup") return call("setup", [receiver, tuple(args, node)], node);
    if (method === "start" && args.length === 0) return call("start", [receiver], node);
    return method === "del" ? { ...node, callee: { ...callee, name: "discard" } } : node;
  }
}

export function lowerClasses(module: Block): Block {
  return rewrite(module, new Lowering(module).lower);
}
