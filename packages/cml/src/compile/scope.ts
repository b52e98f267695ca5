import type { Value } from "@allways/kernel";
import type { Constructor } from "../machine/values.ts";
import type { Fixity, FunctorDefinition, SignatureExpression } from "../syntax/ast.ts";
import type { TypeStructure, ValueType } from "../types/type.ts";
import type { Lambda, Term, Variable } from "./core.ts";

export type Meaning =
  | { readonly kind: "constant"; readonly value: Value }
  /** What patterns can match: a `Constructor`, a Boolean, `nil`, or the native for `::` or `ref`. */
  | { readonly kind: "constructor"; readonly value: Value }
  /** An exception that a function declares. `mark` tells it from those of the function's other calls. */
  | { readonly kind: "exception"; readonly tag: Constructor; readonly mark: Variable; readonly takesArgument: boolean }
  | { readonly kind: "variable"; readonly variable: Variable }
  | { readonly kind: "function"; readonly lambda: Lambda }
  /** A part of the library that we lack. A run that uses it is refused. */
  | { readonly kind: "unsupported"; readonly name: string }
  /** A word of the property language, which looks at its argument while it is compiled. */
  | { readonly kind: "form"; expand(argument: Term): Term };

/** A library's function is made when it is first used. */
export type Binding = Meaning | { readonly kind: "lazy"; force(): Meaning };

export interface Signature {
  readonly definition: SignatureExpression;
  readonly scope: Scope;
}

export interface Functor {
  readonly definition: FunctorDefinition;
  readonly scope: Scope;
}

interface Namespaces {
  value: Binding;
  structure: Scope;
  /** A datatype's constructors, for `datatype a = datatype b`. */
  datatype: ReadonlyMap<string, Binding>;
  functor: Functor;
  fixity: Fixity;
  // Type inference fills these. A `structureType` has only these in it, and a `structure` none of them.
  valueType: ValueType;
  type: TypeStructure;
  structureType: Scope;
  functorType: Functor;
  signature: Signature;
}

export type Namespace = keyof Namespaces;
export type Entry<N extends Namespace> = Namespaces[N];

export type ModuleSpace = "structure" | "signature" | "functor";

const MODULE_SPACES: Readonly<Record<ModuleSpace, readonly Namespace[]>> = {
  structure: ["structure", "structureType"],
  functor: ["functor", "functorType"],
  signature: ["signature"],
};

/** Where a scope looks for what it does not define. */
export interface Outer {
  find<N extends Namespace>(space: N, name: string): Entry<N> | undefined;
  visible(space: Namespace): Iterable<string>;
}

/** The names of one block. Without an outer scope, it is a structure. */
export class Scope implements Outer {
  private readonly tables = new Map<Namespace, Map<string, unknown>>();

  constructor(private readonly outer?: Outer) {}

  own<N extends Namespace>(space: N): Map<string, Entry<N>> {
    if (!this.tables.has(space)) this.tables.set(space, new Map());
    return this.tables.get(space) as Map<string, Entry<N>>;
  }

  define<N extends Namespace>(space: N, name: string, entry: Entry<N>): void {
    this.own(space).set(name, entry);
  }

  find<N extends Namespace>(space: N, name: string): Entry<N> | undefined {
    return (this.tables.get(space)?.get(name) as Entry<N> | undefined) ?? this.outer?.find(space, name);
  }

  *visible(space: Namespace): Iterable<string> {
    yield* this.own(space).keys();
    yield* this.outer?.visible(space) ?? [];
  }

  /** The names that the program itself has declared. */
  declared(space: Namespace): string[] {
    return [...this.own(space).keys(), ...(this.outer instanceof Scope ? this.outer.declared(space) : [])];
  }

  /** Takes in all that `other` itself defines. */
  include(other: Scope): this {
    for (const [space, table] of other.tables) {
      const into: Map<string, unknown> = this.own(space);
      for (const [name, entry] of table) into.set(name, entry);
    }
    return this;
  }

  /** Takes in one module that `other` sees, with its types. Returns whether there is one. */
  adopt(other: Outer, space: ModuleSpace, name: string, newName: string = name): boolean {
    for (const part of MODULE_SPACES[space]) {
      const entry = other.find(part, name);
      if (!entry) return false;
      this.define(part, newName, entry);
    }
    return true;
  }

  /** What is defined here, as a structure. */
  toStructure(): Scope {
    const structure = new Scope().include(this);
    structure.tables.delete("fixity");
    return structure;
  }

  /** A copy that later declarations will not change. */
  snapshot(): Scope {
    return new Scope(this.outer instanceof Scope ? this.outer.snapshot() : this.outer).include(this);
  }
}

/**
 * A scope as it was when each name was first asked for. What is elaborated once where it is declared has then asked for
 * all that it needs, so later declarations do not change it, and nothing need be copied.
 */
export class RememberedScope implements Outer {
  private readonly answers = new Map<string, unknown>();

  constructor(private readonly live: Scope) {}

  find<N extends Namespace>(space: N, name: string): Entry<N> | undefined {
    const key = `${space} ${name}`;
    if (!this.answers.has(key)) this.answers.set(key, this.live.find(space, name));
    return this.answers.get(key) as Entry<N> | undefined;
  }

  visible(space: Namespace): Iterable<string> {
    return this.live.visible(space);
  }
}
