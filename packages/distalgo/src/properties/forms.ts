// The forms that only properties have: `processes(P)`, `at(p, PLACE)`, and the fields and histories of a process.

import type { Expression } from "@allways/kernel";
import { didYouMean, refuse } from "@allways/syntax";
import type { Code } from "../code/code.ts";
import type { HistoryName, Operand } from "../code/instruction.ts";
import type { ProcessClass } from "../code/process-class.ts";
import type { Unit } from "../code/unit.ts";
import { bindingsOf, clausePatterns, targetNames } from "../compile/bindings.ts";
import { Builder, type PropertyForms } from "../compile/builder.ts";
import { clauseOfCall, type HistoryClause, isHistoryName } from "../compile/clauses.ts";
import { expression } from "../compile/expressions.ts";
import { findLocal, Scope } from "../compile/scope.ts";
import { isCallOf, soleArgument, walk } from "../compile/walk.ts";
import type * as ast from "../syntax/ast.ts";
import { faultForm } from "./faults.ts";
import { enterPast, gatheredSoFar, leavePast, requirePresent } from "./past.ts";
import { fieldOrElse, hasField, isAt, processesOf } from "./world-reader.ts";

/** An attribute that a property reads, with the classes of the process that it is read from, if the text shows them. */
export interface Read {
  readonly name: string;
  readonly from: readonly ProcessClass[] | undefined;
}

/** A place is written as a string, a line number, a bare name, or `name()`. */
export function placeText(node: ast.Expression, text: string): string {
  if (node.kind === "Str") return node.value;
  if (node.kind === "Int" || node.kind === "Name" || node.kind === "Call") return text.slice(node.start, node.end);
  return refuse("property", "a place must be written out, as in at(p, 'label')", node.span);
}

export class Forms implements PropertyForms {
  readonly classes = new Set<ProcessClass>();
  readonly reads: Read[] = [];
  /** The classes that each variable ranges over, or `undefined` if something else binds that name too. */
  private readonly kinds = new Map<string, ProcessClass[] | undefined>();

  constructor(
    private readonly unit: Unit,
    /** Receives the argument of each `ever(…)`, as code of its own. */
    private readonly gathered: Code[],
    tree: ast.Expression | ast.Statement,
    variables: Expression["variables"],
    option = "",
  ) {
    const span = { file: option, line: 1, column: 1 };
    for (const { name, kind } of variables) this.kinds.set(name, this.family(kind, span));
    walk(tree, (node) => {
      const generators = "generators" in node ? node.generators : [];
      for (const { target, iterable } of generators) this.bind(target, iterable);
      if (node.kind === "Lambda" || node.kind === "FunctionDef")
        for (const { name } of node.parameters) this.kinds.set(name, undefined);
      if (node.kind === "For") this.bind(node.target, node.iterable);
      if (node.kind === "Assign") for (const name of node.targets.flatMap(targetNames)) this.kinds.set(name, undefined);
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
    // A function of the program's own comes first.
    if (callee.kind === "Name" && /^(old|ever)$/.test(callee.id) && !builder.context.module.bound.has(callee.id)) {
      const argument = soleArgument(node) ?? refuse("property", `${callee.id} takes one expression`, node.span);
      return callee.id === "old" ? past(builder, node, argument) : this.ever(builder, node, argument);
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
    const fault = faultForm(builder, node);
    return fault === undefined ? undefined : builder.apply(requirePresent, node, fault);
  }

  private ever(builder: Builder, node: ast.Call, argument: ast.Expression): Operand {
    const { kinds: own } = new Forms(this.unit, [], argument, []);
    walk(argument, (inner) => {
      const name = inner.kind === "Name" ? inner.id.replace(/^_(?=[^_])/, "") : "_";
      if (name === "_" || own.has(name) || !findLocal(builder, name)) return true;
      const hint = `gather pairs for all of them, as in ever(setof((${name}, …), ${name} in …))`;
      return refuse("property", `ever(…) can't use '${name}', which is bound outside it`, inner.span, hint);
    });
    const alone = new Builder(builder.context, this.unit.newCode("<property>", argument.span, undefined), undefined);
    alone.scope = new Scope("function", alone, bindingsOf(argument, builder.dialect));
    const index = this.gathered.push(alone.finish(argument, expression(alone, argument))) - 1;
    return builder.apply(gatheredSoFar(index), node, expression(builder, argument));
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

function past(builder: Builder, node: ast.Call, argument: ast.Expression): Operand {
  if (argument.kind === "Name" || argument.kind === "GeneratorExp" || argument.kind === "Lambda")
    refuse("property", "this reads no field inside old(…)", node.span, "put the whole read in it, as in old(p.field)");
  if (builder.catcher) refuse("property", "old(…) can't stand inside 'try' or 'with'", node.span);
  builder.apply(enterPast, node);
  return builder.apply(leavePast, node, expression(builder, argument));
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
