import { builtin, type PyValue } from "@allways/python";
import { refuse } from "@allways/syntax";
import { CallSite, type Member, NONE, Op, type Operand } from "../code/instruction.ts";
import type { GlobalSlot } from "../code/unit.ts";
import type { Located } from "../syntax/ast.ts";
import type { Bindings } from "./bindings.ts";
import type { Builder } from "./builder.ts";

interface Local {
  readonly kind: "register" | "cell";
  readonly name: string;
  readonly register: number;
}

export type Variable =
  | Local
  | { readonly kind: "member"; readonly member: Member }
  | { readonly kind: "global"; readonly slot: GlobalSlot }
  | { readonly kind: "constant"; readonly value: PyValue }
  | { readonly kind: "self" };

/** A `block` holds the variables of a comprehension or query. It shares its function's frame, as a `class` does. */
export class Scope {
  readonly variables = new Map<string, Local>();
  /** Those of `variables` that a quantifier made, and that the next one may bind again. */
  readonly witnesses = new Set<string>();

  constructor(
    readonly kind: "module" | "function" | "block" | "class",
    readonly builder: Builder,
    /** Those of the enclosing function or module. */
    readonly bindings: Bindings,
    readonly parent?: Scope,
  ) {}

  /** Adds a variable. In a function, call this without `node`, since its cells are made when it is called. */
  declare(name: string, node?: Located): Local {
    const { builder } = this;
    const isCell = (this.bindings.captured.has(name) && this.kind !== "class") || name === "__class__";
    const variable: Local = { kind: isCell ? "cell" : "register", name, register: builder.register(name) };
    if (isCell && node) builder.emit(Op.NewCell, node, { dst: variable.register });
    else if (isCell) builder.code.cells.push(variable.register);
    if (this.kind !== "function") builder.code.queryVariables.add(variable.register);
    this.variables.set(name, variable);
    return variable;
  }
}

export function inScope<T>(builder: Builder, kind: "block" | "class", emit: () => T): T {
  const outer = builder.scope;
  builder.scope = new Scope(kind, builder, outer.bindings, outer);
  const result = emit();
  builder.scope = outer;
  return result;
}

function isMember(builder: Builder, name: string): boolean {
  const klass = builder.process?.klass;
  return klass !== undefined && (klass.hasField(name) || klass.findMethod(name) !== undefined);
}

/** The cell of an enclosing function, as `builder` reaches it. */
function capture(builder: Builder, owner: Builder, variable: Local): Local {
  if (builder === owner) return variable;
  const outer = capture(builder.parent as Builder, owner, variable);
  let position = builder.closure.indexOf(outer.register);
  if (position < 0) {
    position = builder.closure.push(outer.register) - 1;
    builder.code.captures.push(builder.register(variable.name));
  }
  return { kind: "cell", name: variable.name, register: builder.code.captures[position] };
}

export function findLocal(builder: Builder, name: string): Local | undefined {
  for (let scope: Scope | undefined = builder.scope; scope; scope = scope.parent) {
    if (scope.kind === "class" && scope.builder !== builder) continue;
    let variable = scope.variables.get(name);
    if (variable === undefined && scope.kind === "function") {
      const { assigned, globals, nonlocals } = scope.bindings;
      if (globals.has(name)) return undefined;
      if (assigned.has(name) && !nonlocals.has(name) && !isMember(builder, name)) variable = scope.declare(name);
    }
    if (variable !== undefined) return capture(builder, scope.builder, variable);
  }
  return undefined;
}

/** What a name means at this point of the text. A bare name means a field only after that is first assigned. */
export function resolve(builder: Builder, name: string): Variable {
  const local = findLocal(builder, name);
  if (local) return local;
  if (builder.process && name === "self") return { kind: "self" };
  if (isMember(builder, name)) return { kind: "member", member: builder.unit.member(name) };
  const { module } = builder.context;
  const value = module.bound.has(name) ? undefined : builtin(name);
  return value === undefined ? { kind: "global", slot: module.slot(name) } : { kind: "constant", value };
}

/** Whether a name means the built-in of that name here. */
export function isBuiltin(builder: Builder, name: string): boolean {
  return resolve(builder, name).kind === "constant";
}

/** The variable that an assignment to `name` sets. */
export function resolveTarget(builder: Builder, name: string, node: Located): Variable {
  const { scope } = builder;
  if (scope.kind === "class") return scope.variables.get(name) ?? scope.declare(name, node);
  const variable = resolve(builder, name);
  if (variable.kind === "self") refuse("invalid", "a process can't assign to 'self'", node.span);
  return variable;
}

/** Binds the name of a `def`, `class`, `import` or `except … as`. Unlike an assignment, that never sets a member. */
export function define(builder: Builder, name: string, node: Located, value: Operand | undefined): void {
  const variable = resolveTarget(builder, name, node);
  if (variable.kind !== "member") store(builder, variable, node, value);
  else {
    const message = `'${name}' goes on meaning self.${name}, so nothing can read what is bound to it here`;
    builder.unit.warn(message, node.span, "give this one another name");
  }
}

/** The variable that a comprehension or query binds under `name`. One that is named like a field is that field. */
export function bindInBlock(builder: Builder, name: string, node: Located): Variable {
  const variable = builder.dialect === "dap" ? undefined : resolve(builder, name);
  if (variable?.kind === "member" && builder.process?.klass.hasField(name)) return variable;
  return builder.scope.variables.get(name) ?? builder.scope.declare(name, node);
}

export function visibleNames(builder: Builder): string[] {
  const names: string[] = [];
  for (let scope: Scope | undefined = builder.scope; scope; scope = scope.parent) {
    names.push(...scope.variables.keys(), ...scope.bindings.assigned);
  }
  for (const base of builder.process?.klass.mro ?? []) names.push(...base.ownFields, ...base.ownMethods.keys());
  return names;
}

export function load(builder: Builder, variable: Variable, node: Located): Operand {
  switch (variable.kind) {
    case "register":
      if (builder.scope.bindings.quantified.has(variable.name)) return builder.hold(node, variable.register);
      return variable.register;
    case "cell":
      return builder.compute(Op.LoadCell, node, { a: variable.register, data: variable.name });
    case "member":
      return builder.compute(Op.LoadField, node, { data: variable.member });
    case "global":
      return builder.compute(Op.LoadGlobal, node, { data: variable.slot });
    case "constant":
      return builder.constant(variable.value);
    case "self":
      return builder.compute(Op.LoadSelf, node);
  }
}

/** Assigns `value`, or unbinds the variable if there is none. */
export function store(builder: Builder, variable: Variable, node: Located, value: Operand | undefined): void {
  const args = value === undefined ? [] : [value];
  switch (variable.kind) {
    case "register":
      builder.emit(value === undefined ? Op.Unbind : Op.Move, node, { dst: variable.register, a: value ?? NONE });
      return;
    case "cell":
      builder.code.rebindsCaptures ||= builder.code.captures.includes(variable.register);
      builder.emit(Op.StoreCell, node, { a: variable.register, args });
      return;
    case "member":
      builder.process?.klass.ownFields.add(variable.member.name);
      builder.emit(Op.StoreField, node, { args, data: variable.member });
      return;
    case "global":
      variable.slot.isRebound ||= builder.parent !== undefined;
      builder.emit(Op.StoreGlobal, node, { args, data: variable.slot });
      return;
    default:
      refuse("invalid", "this name can't be assigned", node.span);
  }
}

export function memberSite(builder: Builder, name: string): CallSite {
  const site = new CallSite(name);
  site.member = builder.unit.member(name);
  return site;
}
