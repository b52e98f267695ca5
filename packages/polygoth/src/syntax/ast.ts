import type { Integer, Span, Word } from "@allways/syntax";

export type Constant = Integer | boolean | null | readonly Constant[];

/** What sets each kind of expression apart. The comments give the layout of its `parts`. */
export type Form =
  | { readonly kind: "constant"; readonly value: Constant }
  | { readonly kind: "self" }
  | { readonly kind: "variable"; readonly name: Word }
  /** The destination, then the arguments. An operator's `name` is its message, with the operator's span. */
  | { readonly kind: "send"; readonly name: Word }
  /** The arguments. */
  | { readonly kind: "call" | "new"; readonly name: Word }
  /** The destination of a `cometh`, then a value for each of `formals`. */
  | { readonly kind: "cocall" | "cometh" | "conew"; readonly name: Word; readonly formals: readonly Word[] }
  /** The rest occur in properties alone. `name` is a variable or a fragment's number. */
  | { readonly kind: "select"; readonly name: Word }
  | { readonly kind: "numbered"; readonly name: Word; readonly number: number }
  /** The body. */
  | { readonly kind: "all" | "some"; readonly name: Word; readonly className: Word }
  /** The object or fragment, if one is named. */
  | { readonly kind: "at"; readonly place: string };

export type Expression = Form & { readonly parts: readonly Expression[]; readonly text: string; readonly span: Span };

export type ExpressionOf<Kind extends Form["kind"]> = Expression & { readonly kind: Kind };

/** `value` is the expression that it evaluates first. */
export type Statement = { readonly value: Expression; readonly span: Span } & (
  | { readonly kind: "evaluate" | "print" | "assert" }
  | { readonly kind: "assign"; readonly name: Word }
  | { readonly kind: "if"; readonly branches: readonly (readonly Statement[])[]; readonly end: Span }
  | { readonly kind: "while"; readonly body: readonly Statement[]; readonly end: Span }
);

/** A block of a method, or the body of a fragment. */
export interface BlockSyntax {
  readonly fragment: Word;
  readonly locals: readonly Word[];
  readonly statements: readonly Statement[];
  readonly end: Span;
}

export interface FragmentSyntax {
  readonly partials: readonly Word[];
  readonly privates: readonly Word[];
  readonly body: BlockSyntax;
}

export interface MethodSyntax {
  readonly name: Word;
  readonly parameters: readonly Word[];
  readonly blocks: readonly BlockSyntax[];
}

export interface ClassSyntax {
  readonly name: Word;
  readonly parameters: readonly Word[];
  readonly globals: readonly { readonly name: Word; readonly partials: readonly Word[] }[];
  readonly fragments: readonly FragmentSyntax[];
  readonly methods: readonly MethodSyntax[];
}
