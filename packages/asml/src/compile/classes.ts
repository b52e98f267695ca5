import { checkDistinct, didYouMean, quote, refuse, type Word } from "@allways/syntax";
import type { ClassSyntax, MethodSyntax, TypeSyntax } from "../syntax/ast.ts";
import { Code } from "./code.ts";
import { ClassType, isSubtype, MapType, type Method, type SimpleType, type Type } from "./types.ts";

const PRIMITIVES: readonly SimpleType[] = ["Int", "Bool", "Void", "Null"];

export interface Declaration {
  readonly owner: ClassType;
  readonly syntax: MethodSyntax;
  readonly method: Method;
}

/** The classes of a program, checked as sections 3.2 and 3.4 of the paper ask. */
export class ClassTable {
  readonly object = new ClassType(0, "Object");
  readonly classes: ClassType[] = [this.object];
  /** The types of the maps that the program makes, each once. */
  readonly maps: MapType[] = [];
  readonly declarations: Declaration[] = [];
  private readonly byName = new Map<string, ClassType>([["Object", this.object]]);
  private readonly mapsByName = new Map<string, MapType>();

  constructor(private readonly syntax: readonly ClassSyntax[]) {
    checkDistinct(
      syntax.map(({ name }) => name),
      "the class",
    );
    for (const { name } of syntax) {
      const type = new ClassType(this.classes.length, name.text);
      this.classes.push(type);
      this.byName.set(name.text, type);
    }
    for (const { name, parent } of syntax) this.named(name).parent = parent ? this.named(parent) : this.object;
    for (const type of this.parentsFirst()) this.addMembers(type);
  }

  named({ text, span }: Word): ClassType {
    const type = this.byName.get(text);
    if (type) return type;
    const hint = didYouMean(text, [...this.byName.keys(), ...PRIMITIVES]);
    return refuse("unknown-name", `there is no class ${quote(text)}`, span, hint);
  }

  resolve(syntax: TypeSyntax): Type {
    if (syntax.kind === "map") return new MapType(this.resolve(syntax.key), this.resolve(syntax.value));
    return PRIMITIVES.find((name) => name === syntax.name.text) ?? this.named(syntax.name);
  }

  /** The one copy of a map type that objects carry at run time. */
  intern(type: MapType): MapType {
    let known = this.mapsByName.get(`${type}`);
    if (known === undefined) {
      known = new MapType(type.key, type.value, this.maps.length);
      this.maps.push(known);
      this.mapsByName.set(`${type}`, known);
    }
    return known;
  }

  private syntaxOf(type: ClassType): ClassSyntax {
    return this.syntax[type.index - 1];
  }

  private parentsFirst(): ClassType[] {
    const order = new Set([this.object]);
    for (const start of this.classes) {
      const path = new Set<ClassType>();
      for (let type = start; !order.has(type); type = type.parent ?? this.object) {
        const { name } = this.syntaxOf(type);
        if (path.has(type)) refuse("invalid", `the class ${quote(name.text)} inherits from itself`, name.span);
        path.add(type);
      }
      for (const type of [...path].reverse()) order.add(type);
    }
    return [...order].slice(1);
  }

  private addMembers(owner: ClassType): void {
    const { fields, methods } = this.syntaxOf(owner);
    const parent = owner.parent ?? this.object;
    const names = [...fields, ...methods].map(({ name }) => name);
    checkDistinct(
      names.toSorted((a, b) => a.span.line - b.span.line || a.span.column - b.span.column),
      "the member",
    );
    for (const [index, { text, span }] of names.entries()) {
      const what = parent.fieldsByName.has(text)
        ? "field"
        : index < fields.length && parent.methods.has(text) && "method";
      if (what) refuse("invalid", `${owner} already inherits a ${what} ${quote(text)} from ${parent}`, span);
    }
    [owner.fields, owner.fieldsByName, owner.methods] = [parent.fields, parent.fieldsByName, parent.methods];
    for (const { name, type } of fields) {
      const field = { name: name.text, type: this.resolve(type), index: owner.fields.size };
      owner.fields = owner.fields.push(field);
      owner.fieldsByName = owner.fieldsByName.set(field.name, field);
    }
    for (const syntax of methods) this.addMethod(owner, syntax);
  }

  private addMethod(owner: ClassType, syntax: MethodSyntax): void {
    checkDistinct(
      syntax.parameters.map(({ name }) => name),
      "the parameter",
    );
    const method = {
      parameters: syntax.parameters.map(({ type }) => this.resolve(type)),
      result: this.resolve(syntax.result),
      code: new Code(this.declarations.length + 1, syntax.name.text),
    };
    const inherited = owner.methods.get(syntax.name.text);
    if (inherited) checkOverride(method, inherited, syntax.name);
    owner.methods = owner.methods.set(syntax.name.text, method);
    this.declarations.push({ owner, syntax, method });
  }
}

function checkOverride(method: Method, inherited: Method, { text, span }: Word): void {
  const wanted = inherited.parameters.join(", ");
  if (method.parameters.join(", ") !== wanted) {
    refuse(
      "invalid",
      `${quote(text)} must keep the parameter types of the method that it overrides: (${wanted})`,
      span,
    );
  }
  if (!isSubtype(method.result, inherited.result)) {
    const message = `${quote(text)} returns ${method.result}, but overrides a method that returns ${inherited.result}`;
    refuse("invalid", message, span);
  }
}
