import type { Expression } from "@allways/kernel";
import { didYouMean, refuse } from "@allways/syntax";
import type { Code } from "../code/code.ts";
import type { HistoryName, Operand } from "../code/instruction.ts";
import type { ProcessClass } from "../code/process-class.ts";
import type { Unit } from "../code/unit.ts";
import { bindingsOf, clausePatterns } from "../compile/bindings.ts";
import { Builder, type PropertyForms } from "../compile/builder.ts";
import { clauseOfCall, type HistoryClause, isHistoryName } from "../compile/clauses.ts";
import { expression } from "../compile/expressions.ts";
import { checkDefined } from "../compile/modules.ts";
import { Scope } from "../compile/scope.ts";
import { checkCondition } from "../compile/truisms.ts";
import { isCallOf, soleArgument, walk } from "../compile/walk.ts";
import type * as ast from "../syntax/ast.ts";
import { parseExpression } from "../syntax/index.ts";
import { fieldOrElse, hasField, isAt, processesOf } from "./world-reader.ts";

export interface ParsedProperty {
  readonly expression: Expression;
  readonly tree: ast.Expression;
}

export interface Property {
  readonly expression: Expression;
  readonly code: Code;
  /** The classes that it names. */
  readonly classes: ReadonlySet<ProcessClass>;
  /** Each attribute that it reads, with the classes of the process that it is read from, if the text shows them. */
  readonly reads: readonly { readonly name: string; readonly from: readonly ProcessClass[] | undefined }[];
}

/** A place is written as a string, a line number, a bare name, or `name()`. */
function placeText(node: ast.Expression, text: string): string {
  if (node.kind === "Str") return node.value;
  if (node.kind === "Int" || node.kind === "Name" || node.kind === "Call") return text.slice(node.start, node.end);
  return refuse("property", "a place must be written out, as in at(p, 'label')", node.span);
}

/** In a pattern of a property, `_x` means what the paper writes as `=x`. */
function markBoundNames(tree: ast.Expression): void {
  const mark = (node: ast.Expression): void => {
    if (node.kind === "Tuple") node.elements.forEach(mark);
    else if (node.kind === "Name" && /^_[^_]/.test(node.id))
      Object.assign(node, { kind: "Bound", value: { ...node, id: node.id.slice(1) } });
  };
  walk(tree, (node) => {
    if (node.kind === "Call" || node.kind === "Compare") clausePatterns(node).forEach(mark);
    return true;
  });
}

/** The compiler must know the places that a property names before it compiles the program. */
export function parseProperty(unit: Unit, expression: Expression, dialect: ast.Dialect): ParsedProperty {
  const source = { file: expression.option, text: expression.text };
  const [, name, kind] = /^\s*each\s+(\w+)\s+in\s+(\w+)\s*:/.exec(expression.text) ?? [];
  if (kind !== undefined) {
    const hint = `write each(${name} in processes(${kind}), has=…)`;
    refuse("property", "only a liveness formula can begin this way", { file: source.file, line: 1, column: 1 }, hint);
  }
  let tree: ast.Expression;
  try {
    tree = parseExpression(source, dialect);
  } catch (error) {
    // The documented forms, such as has=…, work for a program in the paper's notation too.
    if (dialect !== "dap") throw error;
    try {
      tree = parseExpression(source, "da");
    } catch {
      throw error;
    }
  }
  if (dialect === "dap") markBoundNames(tree);
  walk(tree, (node) => {
    if (!isCallOf(node, "at")) return true;
    if (node.args.length !== 2) refuse("property", "at takes a process and a place, as in at(p, 'label')", node.span);
    unit.places.add(placeText(node.args[1], expression.text), expression.option, true);
    return true;
  });
  return { expression, tree };
}

class Forms implements PropertyForms {
  readonly classes = new Set<ProcessClass>();
  readonly reads: Property["reads"][number][] = [];
  /** The classes that each variable ranges over, or `undefined` if something else binds that name too. */
  private readonly kinds = new Map<string, ProcessClass[] | undefined>();

  constructor(
    private readonly unit: Unit,
    { expression, tree }: ParsedProperty,
  ) {
    const span = { file: expression.option, line: 1, column: 1 };
    for (const { name, kind } of expression.variables) this.kinds.set(name, this.family(kind, span));
    walk(tree, (node) => {
      const generators = "generators" in node ? node.generators : [];
      for (const { target, iterable } of generators) this.bind(target, iterable);
      if (node.kind === "Lambda") for (const { name } of node.parameters) this.kinds.set(name, undefined);
      if (node.kind !== "Call" || !/^(some|each|\w+of)$/.test(node.callee.kind === "Name" ? node.callee.id : ""))
        return true;
      for (const clause of node.args) {
        if (clause.kind === "Compare" && clause.ops[0] === "in") this.bind(clause.left, clause.comparators[0]);
        else if (clause.kind === "Call" && ownedClause(clause))
          for (const pattern of clausePatterns(clause)) this.bind(pattern, clause);
      }
      return true;
    });
  }

  private isProcessClass(node: ast.Expression): node is ast.Name {
    return node.kind === "Name" && !this.kinds.has(node.id) && this.unit.classes.some(({ name }) => name === node.id);
  }

  private bind(target: ast.Expression, collection: ast.Expression): void {
    if (this.isProcessClass(collection))
      refuse("property", `${collection.id} is a class`, collection.span, `write processes(${collection.id})`);
    const named = target.kind === "Name" && isCallOf(collection, "processes") ? this.familyOf(collection) : undefined;
    walk(target, (node) => {
      if (node.kind !== "Name") return true;
      const known = this.kinds.has(node.id) ? this.kinds.get(node.id) : [];
      this.kinds.set(node.id, known && named && [...known, ...named]);
      return true;
    });
  }

  /** The class of that name and those that inherit from it. */
  private family(name: string, span: ast.Located["span"]): ProcessClass[] {
    const all = this.unit.classes.filter((klass) => klass !== this.unit.main);
    const family = all.filter(({ mro }) => mro.some((base) => base.name === name));
    if (family.length === 0) {
      const names = all.map((klass) => klass.name);
      refuse(
        "property",
        `there is no process class named '${name}'`,
        span,
        didYouMean(name, names) ?? `the program has ${names.join(", ") || "none"}`,
      );
    }
    for (const klass of family) this.classes.add(klass);
    return family;
  }

  private familyOf(node: ast.Call): ProcessClass[] {
    const named = soleArgument(node);
    const name = named?.kind === "Name" ? named.id : named?.kind === "Attribute" ? named.name : undefined;
    return name === undefined
      ? refuse("property", "processes takes the name of a process class", node.span)
      : this.family(name, named?.span ?? node.span);
  }

  kindOf(node: ast.Expression): ProcessClass[] | undefined {
    return node.kind === "Name" ? this.kinds.get(node.id) : undefined;
  }

  private noteRead(object: ast.Expression, name: string, span: ast.Located["span"]): void {
    const from = this.kindOf(object);
    this.reads.push({ name, from });
    if (
      !from ||
      isHistoryName(name) ||
      name === "logical_clock" ||
      from.some((klass) => klass.hasField(name) || klass.findMethod(name))
    )
      return;
    const known = [...new Set(from.flatMap(({ mro }) => mro.flatMap(({ ownFields }) => [...ownFields])))];
    const hint =
      didYouMean(name, known) ?? `its fields are ${known.join(", ") || "none"}; a local variable is not a field`;
    refuse("property", `${from[0].name} has no field '${name}'`, span, hint);
  }

  call(builder: Builder, node: ast.Call): Operand | undefined {
    const { callee, args } = node;
    if (isCallOf(node, "processes")) {
      const family = this.familyOf(node);
      expectCreation(this.unit, family[0]);
      return builder.apply(processesOf(family), node);
    }
    if (isCallOf(node as ast.Expression, "at")) {
      this.reads.push({ name: "at()", from: this.kindOf(args[0]) });
      const place = this.unit.places.add(placeText(args[1], builder.context.text), args[1].span.file, true);
      return builder.apply(isAt(place), node, expression(builder, args[0]));
    }
    if (callee.kind === "Attribute") this.noteRead(callee.value, callee.name, callee.nameSpan);
    if (isCallOf(node as ast.Expression, "getattr", "hasattr") && args[1]?.kind === "Str") {
      this.noteRead(args[0], args[1].value, args[1].span);
      return builder.apply(
        isCallOf(node as ast.Expression, "hasattr") ? hasField : fieldOrElse,
        node,
        ...args.map((arg) => expression(builder, arg)),
      );
    }
    return undefined;
  }

  attribute(_builder: Builder, node: ast.Attribute): undefined {
    const { value, name, nameSpan } = node;
    const isMethod = (klass: ProcessClass): boolean => !klass.hasField(name) && klass.findMethod(name) !== undefined;
    if (this.kindOf(value)?.every(isMethod))
      refuse("property", `'${name}' is a method`, nameSpan, `call it: ${name}()`);
    const klass = this.isProcessClass(value) ? this.family(value.id, value.span)[0] : undefined;
    if (klass?.hasField(name) && !klass.attributes.has(name)) {
      const hint = `write each(p in processes(${klass.name}), has=p.${name} …)`;
      refuse("property", `each process of ${klass.name} has its own '${name}'`, node.span, hint);
    }
    this.noteRead(value, name, nameSpan);
    return undefined;
  }

  history(_builder: Builder, node: ast.Expression): HistoryClause | undefined {
    const clause = ownedClause(node);
    return clause && { ...clause, ownerClasses: this.kindOf(clause.owner as ast.Expression) };
  }
}

/** A property holds of all the processes of a class if there are none, so that gets a warning. */
function expectCreation(unit: Unit, klass: ProcessClass): void {
  const { file, line, column } = klass.at;
  const unreached = `no run creates a process of the class ${klass.name}, which a property ranges over`;
  klass.creationPoint ??= unit.points.push({ kind: "line", at: { file, line, column }, unreached }) - 1;
}

/** `p.sent(PATTERN, to=…)` or `PATTERN in p.sent`, and the same for `received`. */
function ownedClause(node: ast.Expression): HistoryClause | undefined {
  if (
    node.kind === "Call" &&
    node.callee.kind === "Attribute" &&
    isHistoryName(node.callee.name) &&
    node.args.length > 0
  ) {
    const message: ast.Expression =
      node.args.length === 1 ? node.args[0] : { ...node, kind: "Tuple", elements: node.args };
    return { ...clauseOfCall(node, node.callee.name, message), owner: node.callee.value };
  }
  if (node.kind !== "Compare" || node.ops.length > 1 || node.ops[0] !== "in") return undefined;
  const [{ left }, [collection]] = [node, node.comparators];
  if (collection.kind !== "Attribute" || !isHistoryName(collection.name)) return undefined;
  const [history, owner]: [HistoryName, ast.Expression] = [collection.name, collection.value];
  // A message starts with its tag, so a pair that starts with a tuple is a message and its peer.
  if (left.kind !== "Tuple" || left.elements.length !== 2 || left.elements[0].kind !== "Tuple")
    return { history, owner, message: left };
  const [message, peer] = left.elements;
  return { history, owner, message, [history === "sent" ? "to" : "from"]: peer };
}

export function compileProperty(unit: Unit, parsed: ParsedProperty): Property {
  const { expression: written, tree } = parsed;
  const [module] = unit.modules;
  const property = new Forms(unit, parsed);
  const context = {
    unit,
    module,
    property,
    text: written.text,
    importSibling: () => undefined,
    expect: (name: string, at: ast.Located["span"], known: readonly string[], hint?: string) => {
      const owner = unit.classes.find((klass) => klass.hasField(name));
      checkDefined(
        module,
        name,
        at,
        known,
        owner ? `it is a field, so write each(p in processes(${owner.name}), has=p.${name} …)` : hint,
      );
    },
  };
  const builder = new Builder(context, unit.newCode("<property>", tree.span, undefined), undefined);
  builder.scope = new Scope("function", builder, bindingsOf(tree, module.dialect));
  for (const { name } of written.variables) builder.scope.declare(name);
  builder.quantified = written.variables.map(({ name }) => name);
  checkCondition(builder, tree);
  const code = builder.finish(tree, expression(builder, tree));
  return { expression: written, code, classes: property.classes, reads: property.reads };
}
