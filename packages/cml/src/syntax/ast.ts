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

export type TypeExpression = { readonly at: Span } & (
  | { readonly kind: "variable"; readonly text: string }
  | { readonly kind: "application"; readonly name: Identifier; readonly items: readonly TypeExpression[] }
  /** A tuple's labels are numbers. */
  | { readonly kind: "record"; readonly fields: readonly Field<TypeExpression>[] }
  | { readonly kind: "arrow"; readonly from: TypeExpression; readonly to: TypeExpression }
);

/** The types written after a phrase, as in `x : int`. */
interface Annotated {
  readonly annotations?: readonly TypeExpression[];
}

export type Pattern = PlainPattern & Annotated;

type PlainPattern =
  | Identifier
  | Constant
  | ({ readonly at: Span } & (
      | { readonly kind: "wildcard" }
      | { readonly kind: "atoms" | "tuple" | "list" | "vector" | "or"; readonly items: readonly Pattern[] }
      | { readonly kind: "record"; readonly fields: readonly Field<Pattern>[]; readonly isFlexible: boolean }
      | { readonly kind: "as"; readonly left: Pattern; readonly right: Pattern }
    ));

export interface Rule {
  readonly pattern: Pattern;
  readonly body: Expression;
}

export type Expression = PlainExpression & Annotated;

/** `atoms` is a run of applications and infix operators, not yet grouped. */
type PlainExpression =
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
  readonly argument?: TypeExpression;
  /** In `exception A = B`, the `B`. */
  readonly sameAs?: Identifier;
}

export interface TypeHead {
  readonly name: Identifier;
  readonly parameters: readonly Identifier[];
}

/** Only a specification can leave out the definition. */
export interface TypeBinding extends TypeHead {
  readonly definition?: TypeExpression;
}

export interface Datatype extends TypeHead {
  readonly variants: readonly Variant[];
}

export interface Datatypes {
  readonly kind: "datatype";
  readonly datatypes: readonly Datatype[];
  readonly withtype: readonly TypeBinding[];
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
  | Datatypes
  | { readonly kind: "replication"; readonly name: Identifier; readonly original: Identifier }
  | { readonly kind: "exception"; readonly variants: readonly Variant[] };

/** The type variables that a `val` or `fun` binds, unless an outer one does: those that it names outside inner ones. */
interface BindsTypeVariables {
  readonly typeVariables: readonly Identifier[];
}

/** `endsUnit` marks one that a semicolon follows at the top level, where overloading must be settled. */
export type Declaration = PlainDeclaration & { readonly endsUnit?: true };

type PlainDeclaration =
  | DataDeclaration
  | { readonly kind: "type"; readonly bindings: readonly TypeBinding[] }
  | { readonly kind: "abstype"; readonly data: Datatypes; readonly body: readonly Declaration[] }
  /** `recursive` has the bindings that follow a `rec`. */
  | ({
      readonly kind: "val";
      readonly bindings: readonly Rule[];
      readonly recursive: readonly Rule[];
    } & BindsTypeVariables)
  /** One at the top level of a file is called `it`. */
  | ({
      readonly kind: "expression";
      readonly expression: Expression;
      readonly isIt?: true;
    } & Partial<BindsTypeVariables>)
  | ({ readonly kind: "fun"; readonly functions: readonly (readonly Clause[])[] } & BindsTypeVariables)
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
      readonly isOpaque: boolean;
      readonly at: Span;
    };

export type SignatureExpression =
  | Identifier
  | { readonly kind: "sig"; readonly items: readonly Specification[] }
  | { readonly kind: "where type"; readonly signature: SignatureExpression; readonly binding: TypeBinding }
  /** SML/NJ's `where A = B`, which defines each type of the structure `A` as that of `B`. */
  | { readonly kind: "where structure"; readonly signature: SignatureExpression; readonly binding: Named<Identifier> };

export type Specification =
  | DataDeclaration
  /** The library's types are parsed only when they are asked for. */
  | { readonly kind: "val"; readonly bindings: readonly Named<() => TypeExpression>[]; readonly isOptional?: boolean }
  | { readonly kind: "type" | "eqtype"; readonly bindings: readonly TypeBinding[] }
  | { readonly kind: "structure"; readonly bindings: readonly (Named<SignatureExpression> & { sameAs?: Identifier })[] }
  | { readonly kind: "include"; readonly signatures: readonly SignatureExpression[] }
  | { readonly kind: "sharing"; readonly groups: readonly { isTypes: boolean; names: readonly Identifier[] }[] };
