import { refuse, type SourceText, type Span } from "@allways/syntax";
import type { Scope } from "../compile/scope.ts";
import type { Constant, Identifier, StructureExpression } from "../syntax/ast.ts";
import { Primitives } from "./primitives.ts";
import {
  allParts,
  GENERIC,
  Overloading,
  type RecordUse,
  resolved,
  substitute,
  type Type,
  type TypeName,
  TypeVariable,
} from "./type.ts";

/**
 * Types, signatures and functors can each double with every line, so the parts that they have in all are limited.
 * Large real programs need fewer than one for every three characters.
 */
const FIRST_ALLOWANCE = 2_000_000;
const PARTS_PER_CHARACTER = 2;

function fits(value: bigint, { overloading, numeric }: TypeName): boolean {
  if (numeric?.bits === undefined) return true;
  return (overloading === Overloading.Word ? BigInt.asUintN : BigInt.asIntN)(numeric.bits, value) === value;
}

/**
 * The state of type inference for one program, and what it finds out for the compiler. A functor's body is checked
 * again for each application, and what is kept of its phrases is the same each time.
 */
export class Typing {
  readonly primitives: Primitives;
  /** The type of each use of a name. */
  readonly types = new Map<Identifier, Type>();
  /** The type that each integer or word constant, and each overloaded operator, came to have. */
  readonly numberTypes = new Map<Identifier | Constant, TypeName>();
  /** What an ascription or an `open` lets through, or what a functor of the library gives. */
  readonly results = new Map<StructureExpression, Scope>();
  /** What a functor sees of its argument, by application. */
  readonly parameters = new Map<StructureExpression, Scope>();
  /** Counts the phrases met that may have an effect. */
  effects = 0;
  /** How many times a functor has been applied. */
  applications = 0;
  private overloaded: (readonly [Identifier | Constant, TypeVariable])[] = [];
  private recordUses: RecordUse[] = [];
  private latest?: Span;
  private allowance = FIRST_ALLOWANCE;

  constructor(intBits: number) {
    this.primitives = new Primitives(intBits);
  }

  allowFor({ file, text }: SourceText): void {
    this.latest = { file, line: 1, column: 1 };
    this.allowance += PARTS_PER_CHARACTER * text.length;
  }

  spend(parts: number, at: Span): void {
    this.latest = at;
    this.allowance -= parts;
    if (this.allowance < 0) this.refuseTooLarge();
  }

  refuseTooLarge(): never {
    refuse("limit", "its types, signatures or functors make this program too large", this.latest);
  }

  /** A fresh instance of a scheme, for a use of a value. */
  instantiate(scheme: Type, level: number, use: Identifier): Type {
    const copies = new Map<Type, Type>();
    const fresh = ({ isEquality, isImperative, overloading, row }: TypeVariable, copy: (part: Type) => Type): Type => {
      const variable = overloading ? this.overload(use, overloading, level) : new TypeVariable(level);
      variable.isEquality = isEquality;
      variable.isImperative = isImperative;
      variable.row = row && {
        fields: new Map([...row.fields].map(([label, type]) => [label, copy(type)])),
        uses: [...row.uses],
      };
      return variable;
    };
    const type = substitute(scheme, fresh, copies);
    let made = 0;
    for (const [part, copy] of copies) if (part !== copy) made++;
    this.spend(made, use.at);
    return type;
  }

  /** Binds the variables that were made within a `val` at `level`, but not the imperative ones if it has an effect. */
  close(type: Type, level: number, isValue: boolean, at: Span): void {
    this.latest = at;
    for (const part of allParts(type)) {
      if (part.kind !== "variable" || part.level <= level) continue;
      part.level = part.overloading || (part.isImperative && !isValue) ? level : GENERIC;
    }
  }

  overload(phrase: Identifier | Constant, overloading: Overloading, level: number): TypeVariable {
    const variable = new TypeVariable(level);
    variable.overloading = overloading;
    this.overloaded.push([phrase, variable]);
    return variable;
  }

  /** The type of a record that has at least these fields. */
  flexibleRecord(fields: Map<string, Type>, level: number, at: Span): Type {
    const variable = new TypeVariable(level);
    variable.row = { fields, uses: [{ at, isResolved: false }] };
    this.recordUses.push(variable.row.uses[0]);
    return variable;
  }

  /** Gives what is still overloaded its default type, and requires that each record's fields are known. */
  settle(): void {
    const unresolved = this.recordUses.find(({ isResolved }) => !isResolved);
    if (unresolved) {
      const message = "type error: the other fields of this record are not known";
      refuse("invalid", message, unresolved.at, "give the record's type, as in (r : {a : int, b : string})");
    }
    for (const [phrase, variable] of this.overloaded) this.settleOverloading(phrase, variable);
    this.recordUses = [];
    this.overloaded = [];
  }

  private settleOverloading(phrase: Identifier | Constant, variable: TypeVariable): void {
    const { int, word, real } = this.primitives;
    const open = resolved(variable);
    if (open.kind === "variable") {
      open.link = open.overloading & Overloading.Int ? int : open.overloading & Overloading.Word ? word : real;
    }
    const type = resolved(variable);
    if (type.kind !== "constructed") return;
    const { name } = type;
    this.numberTypes.set(phrase, name);
    if (phrase.kind === "constant" && !fits(phrase.literal.value as bigint, name)) {
      refuse(
        "invalid",
        `type error: this constant does not fit the ${name.numeric?.bits} bits of ${name.text}`,
        phrase.at,
      );
    }
  }
}
