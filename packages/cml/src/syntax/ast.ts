import type { Span } from "@allways/syntax";

/** `text` may be dotted. An identifier after `op` is never infix. */
export interface Identifier {
  readonly kind: "name";
  readonly text: string;
  readonly afterOp: boolean;
  readonly at: Span;
}

export type Literal =
  | { readonly type: "int" | "word"; readonly value: bigint }
  | { readonly type: "real"; readonly value: number }
  | { readonly type: "string" | "char"; readonly value: string };

export interface Constant {
  readonly kind: "constant";
  readonly literal: Literal;
  readonly at: Span;
}

export interface Field<T> {
  readonly label: string;
  readonly value: T;
}

export type Pattern =
  | Identifier
  | Constant
  | ({ readonly at: Span } & (
      | { readonly kind: "wildcard" }
      | { readonly kind: "atoms" | "tuple" | "list" | "vector" | "or"; readonly items: readonly Pattern[] }
      | { readonly kind: "record"; readonly fields: readonly Field<Pattern>[] }
      | { readonly kind: "as"; readonly left: Pattern; readonly right: Pattern }
    ));

export interface Rule {
  readonly pattern: Pattern;
  readonly body: Expression;
}

/** `atoms` is a run of applications and infix operators, not yet grouped. */
export type Expression =
  | Identifier
  | Constant
  | ({ readonly at: Span } & (
      | { readonly kind: "atoms" | "tuple" | "list" | "vector"; readonly items: readonly Expression[] }
      | { readonly kind: "andalso" | "orelse"; readonly left: Expression; readonly right: Expression }
      | { readonly kind: "record"; readonly fields: readonly Field<Expression>[] }
      | { readonly kind: "selector"; readonly label: string }
      | { readonly kind: "let"; readonly declarations: readonly Declaration[]; readonly body: Expression }
      | { readonly kind: "if"; readonly test: Expression; readonly yes: Expression; readonly no: Expression }
      | { readonly kind: "while"; readonly test: Expression; readonly body: Expression }
      | { readonly kind: "case" | "handle"; readonly subject: Expression; readonly rules: readonly Rule[] }
      | { readonly kind: "fn"; readonly rules: readonly Rule[] }
      | { readonly kind: "raise"; readonly exception: Expression }
    ));

/** `head` holds the function's name among its patterns. */
export interface Clause {
  readonly head: readonly Pattern[];
  readonly body: Expression;
}

export interface Variant {
  readonly name: Identifier;
  readonly takesArgument: boolean;
  /** In `exception A = B`, the `B`. */
  readonly sameAs?: Identifier;
}

export interface Datatype {
  readonly name: string;
  readonly variants: readonly Variant[];
}

export interface Named<T> {
  readonly name: Identifier;
  readonly value: T;
}

export interface FunctorDefinition {
  /** Without a name, the parameter's contents are in scope directly. */
  readonly parameter?: Identifier;
  readonly signature: SignatureExpression;
  readonly body: StructureExpression;
}

/** What both a structure and a signature can declare. */
export type DataDeclaration =
  | { readonly kind: "datatype"; readonly datatypes: readonly Datatype[] }
  | { readonly kind: "replication"; readonly name: string; readonly original: Identifier }
  | { readonly kind: "exception"; readonly variants: readonly Variant[] };

export type Declaration =
  | DataDeclaration
  | { readonly kind: "val"; readonly recursive: boolean; readonly bindings: readonly Rule[] }
  /** One at the top level of a file is called `it`. */
  | { readonly kind: "expression"; readonly expression: Expression; readonly isIt?: true }
  | { readonly kind: "fun"; readonly functions: readonly (readonly Clause[])[] }
  | { readonly kind: "local"; readonly hidden: readonly Declaration[]; readonly shown: readonly Declaration[] }
  | { readonly kind: "open"; readonly names: readonly Identifier[] }
  | { readonly kind: "fixity"; readonly names: readonly string[]; readonly fixity: Fixity }
  | { readonly kind: "structure"; readonly bindings: readonly Named<StructureExpression>[] }
  | { readonly kind: "signature"; readonly bindings: readonly Named<SignatureExpression>[] }
  | { readonly kind: "functor"; readonly bindings: readonly Named<FunctorDefinition>[] };

export type Fixity = { readonly level: number; readonly right: boolean } | "nonfix";

export type StructureExpression =
  | Identifier
  | { readonly kind: "struct"; readonly declarations: readonly Declaration[] }
  | { readonly kind: "let"; readonly declarations: readonly Declaration[]; readonly body: StructureExpression }
  | { readonly kind: "application"; readonly functor: Identifier; readonly argument: StructureExpression }
  | {
      readonly kind: "ascription";
      readonly structure: StructureExpression;
      readonly signature: SignatureExpression;
      readonly at: Span;
    };

export type SignatureExpression = Identifier | { readonly kind: "sig"; readonly items: readonly Specification[] };

export type Specification =
  | DataDeclaration
  | { readonly kind: "val"; readonly names: readonly Identifier[] }
  | { readonly kind: "structure"; readonly bindings: readonly Named<SignatureExpression>[] }
  | { readonly kind: "include"; readonly signatures: readonly SignatureExpression[] };
