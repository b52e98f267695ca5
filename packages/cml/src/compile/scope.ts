import type { Value } from "@allways/kernel";
import type { Native } from "../machine/native.ts";
import type { Constructor } from "../machine/values.ts";
import type { Fixity, FunctorDefinition } from "../syntax/ast.ts";
import type { Lambda, Term, Variable } from "./core.ts";

export type Meaning =
  | { readonly kind: "constant"; readonly value: Value }
  /** What patterns can match: a `Constructor`, a Boolean, `nil`, or the native for `::` or `ref`. */
  | { readonly kind: "constructor"; readonly value: Value }
  /** An exception that a function declares. `mark` tells it from those of the function's other calls. */
  | { readonly kind: "exception"; readonly tag: Constructor; readonly mark: Variable; readonly takesArgument: boolean }
  /** Each read of it is passed `through` that native, if there is one. */
  | { readonly kind: "variable"; readonly variable: Variable; readonly through?: Native }
  | { readonly kind: "function"; readonly lambda: Lambda }
  /** A word of the property language, which looks at its argument while it is compiled. */
  | { readonly kind: "form"; expand(argument: Term): Term };

/** A library's function is made when it is first used. */
export type Binding = Meaning | { readonly kind: "lazy"; force(): Meaning };

/** The names that a signature lets through. */
export interface Signature {
  /** Whether each value is a constructor. */
  readonly values: Map<string, boolean>;
  readonly structures: Map<string, Signature>;
  /** Each datatype's constructors. */
  readonly datatypes: Map<string, readonly string[]>;
  /** It is, or includes, a signature of the library, whose names we do not list: nothing is hidden. */
  isOpen: boolean;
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
  signature: Signature;
  functor: Functor;
  fixity: Fixity;
}

export type Namespace = keyof Namespaces;
export type Entry<N extends Namespace> = Namespaces[N];

export type ModuleSpace = "structure" | "signature" | "functor";

/** The kind of module that a namespace is about, if any. */
export function moduleSpaceOf(space: Namespace): ModuleSpace | undefined {
  return space === "structure" || space === "signature" || space === "functor" ? space : undefined;
}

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
    const entry = other.find(space, name);
    if (entry) this.define(space, newName, entry);
    return entry !== undefined;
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
