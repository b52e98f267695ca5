import type { Call, Dialect, Expression } from "../syntax/ast.ts";
import { calledName, holds, isCallOf, type SyntaxNode, walk } from "./walk.ts";

const AGGREGATES = "setof listof tupleof dictof countof lenof sumof prodof minof maxof".split(" ");
/** These use up their first argument at once, so a generator expression there is compiled in place. */
const CONSUMERS = "any all list tuple set frozenset dict sum min max sorted".split(" ");

export function isQuantifier(node: SyntaxNode, dialect: Dialect): boolean {
  return dialect !== "py" && isCallOf(node, "some", "each") && node.args.length > 0;
}

export function isAggregate(node: SyntaxNode, dialect: Dialect): boolean {
  return dialect !== "py" && isCallOf(node, ...AGGREGATES) && node.args.length > 1;
}

export function consumesGenerator(call: Call): boolean {
  const name = calledName(call) as string;
  const isPlain = call.keywords.every((keyword) => keyword.name) && call.args.every(({ kind }) => kind !== "Starred");
  return (
    CONSUMERS.includes(name) &&
    call.args[0]?.kind === "GeneratorExp" &&
    isPlain &&
    (call.args.length === 1 || name === "sum")
  );
}

/** The names that an assignment's target binds. */
export function targetNames(target: Expression): string[] {
  if (target.kind === "Name") return [target.id];
  if (target.kind === "Starred") return targetNames(target.value);
  return target.kind === "Tuple" || target.kind === "List" ? target.elements.flatMap(targetNames) : [];
}

/** The names that a pattern binds. */
export function patternNames(pattern: Expression, dialect: Dialect): string[] {
  return targetNames(pattern).filter((name) => name !== "self" && (dialect === "dap" ? name !== "_" : name[0] !== "_"));
}

/** The patterns of a query's clause, or none if it is only a condition. */
export function clausePatterns(clause: Expression): Expression[] {
  if (clause.kind === "Compare" && clause.ops.length === 1 && clause.ops[0] === "in") return [clause.left];
  if (clause.kind !== "Call") return [];
  const name = clause.callee.kind === "Attribute" ? clause.callee.name : calledName(clause);
  return name === "received" || name === "sent" ? [...clause.args, ...clause.keywords.map(({ value }) => value)] : [];
}

/** What the text of one function, or of a module, does with names. */
export interface Bindings {
  readonly assigned: Set<string>;
  /** Those of `assigned` that `some`, `each` or `:=` binds, which can change in the middle of an expression. */
  readonly quantified: Set<string>;
  readonly globals: Set<string>;
  readonly nonlocals: Set<string>;
  /** The names that inner functions mention. */
  readonly captured: Set<string>;
}

export function bindingsOf(body: unknown, dialect: Dialect): Bindings {
  const [assigned, quantified, globals, nonlocals] = [0, 1, 2, 3].map(() => new Set<string>());
  walk(body, (node) => {
    for (const name of namesBoundBy(node, dialect)) assigned.add(name);
    if (isQuantifier(node, dialect)) for (const name of namesBoundBy(node, dialect)) quantified.add(name);
    if (node.kind === "Global") for (const { id } of node.names) globals.add(id);
    if (node.kind === "Nonlocal") for (const { id } of node.names) nonlocals.add(id);
    return !(/Def$|Comp$|^Lambda$|^GeneratorExp$/.test(node.kind) || isAggregate(node, dialect));
  });
  for (const name of namedIn(body)) {
    assigned.add(name);
    quantified.add(name);
  }
  return { assigned, quantified, globals, nonlocals, captured: capturedIn(body) };
}

/** The targets of `:=`. Even in a comprehension they are variables of the function around it. */
export function namedIn(root: unknown): string[] {
  const names: string[] = [];
  walk(root, (node) => {
    if (node.kind === "NamedExpr") names.push(node.target.id);
    return !/Def$|^Lambda$/.test(node.kind);
  });
  return names;
}

function namesBoundBy(node: SyntaxNode, dialect: Dialect): string[] {
  switch (node.kind) {
    case "Assign":
    case "Delete":
      return node.targets.flatMap(targetNames);
    case "AugAssign":
    case "AnnAssign":
    case "For":
      return targetNames(node.target);
    case "ForMatch":
      return patternNames(node.pattern, dialect);
    case "With":
      return node.items.flatMap(({ target }) => (target ? targetNames(target) : []));
    case "Try":
      return node.handlers.flatMap(({ name }) => (name ? [name.id] : []));
    case "Import":
    case "ImportFrom":
      return node.names.map(({ name, asName }) => asName ?? name.split(".")[0]);
    case "FunctionDef":
    case "ClassDef":
      return [node.name];
    case "Call":
      if (!isQuantifier(node, dialect)) return [];
      return node.args.flatMap(clausePatterns).flatMap((pattern) => patternNames(pattern, dialect));
    default:
      return [];
  }
}

function capturedIn(body: unknown): Set<string> {
  const captured = new Set<string>();
  const inPlace = new Set<SyntaxNode>();
  walk(body, (node) => {
    if (node.kind === "Call" && consumesGenerator(node)) inPlace.add(node.args[0]);
    const isFunction = node.kind === "FunctionDef" || node.kind === "Lambda";
    if (!isFunction && (node.kind !== "GeneratorExp" || inPlace.has(node))) return true;
    const own = isFunction ? node.parameters.map(({ name }) => name) : [];
    walk(isFunction ? node.body : node, (inner) => {
      if (inner.kind !== "Name" || own.includes(inner.id)) return true;
      captured.add(inner.id).add(inner.id.replace(/^_/, ""));
      return true;
    });
    return true;
  });
  return captured;
}

/** The names that are assigned as `self.name` under `root`, outside the plain classes there. */
export function fieldsAssignedIn(root: unknown): Set<string> {
  const fields = new Set<string>();
  const note = (target: Expression): void => {
    if (target.kind === "Tuple" || target.kind === "List") target.elements.forEach(note);
    else if (target.kind === "Attribute" && target.value.kind === "Name" && target.value.id === "self") {
      fields.add(target.name);
    }
  };
  walk(root, (node) => {
    if (node.kind === "Assign") node.targets.forEach(note);
    else if (node.kind === "AugAssign" || node.kind === "AnnAssign" || node.kind === "For") note(node.target);
    return node.kind !== "ClassDef";
  });
  return fields;
}

export function mentions(root: unknown, ...names: string[]): boolean {
  return holds(root, (node) => node.kind === "Name" && names.includes(node.id));
}
