import type { Integer, Word } from "@allways/syntax";

export type Literal = Integer | boolean | null | "void";

export type TypeSyntax =
  | { readonly kind: "named"; readonly name: Word }
  | { readonly kind: "map"; readonly key: TypeSyntax; readonly value: TypeSyntax };

export interface Typed {
  readonly name: Word;
  readonly type: TypeSyntax;
}

export interface MethodSyntax {
  readonly name: Word;
  readonly parameters: readonly Typed[];
  readonly result: TypeSyntax;
  readonly body: Expression;
}

export interface ClassSyntax {
  readonly name: Word;
  readonly parent?: Word;
  readonly fields: readonly Typed[];
  readonly methods: readonly MethodSyntax[];
}

export interface ProgramSyntax {
  readonly classes: readonly ClassSyntax[];
  readonly body: Expression;
}

/** What sets each kind of expression apart. The comments give the layout of its `parts`. */
export type Form =
  | { readonly kind: "literal"; readonly value: Literal }
  | { readonly kind: "variable" | "throw"; readonly name: Word }
  /** One or two operands. */
  | { readonly kind: "operator"; readonly operator: Word }
  /** Steps joined by `;`, or by `let … do` where a step has a name. The last has none. */
  | { readonly kind: "block"; readonly names: readonly (Word | undefined)[] }
  /** The sides. */
  | { readonly kind: "parallel" | "choice" }
  /** Each condition and its branch, then the last `else`. */
  | { readonly kind: "if" }
  /** The map and the body. */
  | { readonly kind: "forall" | "choose"; readonly name: Word }
  /** The condition and the body. */
  | { readonly kind: "while" }
  /** The body and the handler. */
  | { readonly kind: "try"; readonly names: readonly Word[] }
  | { readonly kind: "assert" }
  /** The object, then the new value or the arguments. */
  | { readonly kind: "field" | "setField" | "call"; readonly name: Word }
  /** The map and the key, then the new value. */
  | { readonly kind: "index" | "setIndex" | "remove" }
  /** The arguments. */
  | { readonly kind: "newObject"; readonly name: Word }
  /** Each key and its value, or the operand. */
  | { readonly kind: "newMap" | "is" | "as"; readonly type: TypeSyntax }
  | { readonly kind: "at"; readonly place: string };

/** One member for each kind, so that a `switch` tells them apart. */
type Split<F extends Form> = F extends Form ? { [Kind in F["kind"]]: F & { readonly kind: Kind } }[F["kind"]] : never;

export type Expression = Split<Form> & Word & { readonly parts: readonly Expression[] };

export type ExpressionOf<Kind extends Form["kind"]> = Expression & { readonly kind: Kind };

/** An expression and all those within it. */
export function within(expression: Expression): Expression[] {
  const all = [expression];
  for (const { parts } of all) for (const part of parts) all.push(part);
  return all;
}
