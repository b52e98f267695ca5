import { Scope } from "../compile/scope.ts";
import {
  arrow,
  Constructed,
  GENERIC,
  Overloading,
  type Type,
  TypeName,
  TypeVariable,
  tuple,
  type ValueType,
} from "./type.ts";

const WIDTHS = [8, 16, 31, 32, 63, 64];

/** The types that the language itself speaks of, or that no signature can describe. */
export class Primitives {
  /** All of them by name, for the library's signatures. The sized ones are `int8`, `word32` and so on. */
  readonly scope = new Scope();
  readonly unit = tuple([]);
  readonly exn = new Constructed(this.declare("exn", 0, "never"));
  readonly real = new Constructed(this.declare("real", 0, "never", Overloading.Real));
  readonly char = new Constructed(this.declare("char", 0, "always", Overloading.Text));
  readonly string = new Constructed(this.declare("string", 0, "always", Overloading.Text));
  readonly bool = new Constructed(this.declare("bool", 0, "always"));
  readonly list = this.declare("list", 1, "with arguments");
  readonly vector = this.declare("vector", 1, "with arguments");
  readonly ref = this.declare("ref", 1, "always");
  readonly int: Type;
  readonly word: Type;

  constructor(intBits: number) {
    this.declare("array", 1, "always");
    this.int = this.declareNumbers("Int", intBits);
    this.word = this.declareNumbers("Word", intBits);
    this.declareNumber("intinf", "IntInf", undefined);
    const large = this.declareNumber("largeword", "LargeWord", 64);
    large.sameOnSomeCompiler = ["word32", "word64"].flatMap((key) => this.scope.find("type", key)?.name ?? []);

    const item = new TypeVariable(GENERIC);
    const items = new Constructed(this.list, [item]);
    this.construct(this.bool.name, { false: this.bool, true: this.bool });
    this.construct(this.list, { nil: items, "::": arrow(tuple([item, items]), items) });
    const content = new TypeVariable(GENERIC, "'a");
    this.construct(this.ref, { ref: arrow(content, new Constructed(this.ref, [content])) });
  }

  private declare(
    text: string,
    arity: number,
    equality: TypeName["equality"],
    overloading = Overloading.None,
  ): TypeName {
    const name = new TypeName(text, arity, equality);
    name.overloading = overloading;
    this.scope.define("type", text, { name });
    return name;
  }

  private declareNumber(key: string, structure: string, bits: number | undefined): TypeName {
    const isWord = structure.includes("Word");
    const name = new TypeName(/^(int|word)$/.test(key) ? key : `${structure}.${isWord ? "word" : "int"}`, 0, "always");
    name.overloading = isWord ? Overloading.Word : Overloading.Int;
    name.numeric = { structure, bits };
    this.scope.define("type", key, { name });
    return name;
  }

  /** The default type is one of the sized ones. A 32-bit SML/NJ has 31 bits in it. */
  private declareNumbers(structure: string, defaultBits: number): Type {
    const key = structure.toLowerCase();
    const name = this.declareNumber(key, structure, defaultBits);
    for (const bits of WIDTHS) {
      if (bits === defaultBits) this.scope.define("type", key + bits, { name });
      else this.declareNumber(key + bits, structure + bits, bits).sameOnSomeCompiler = bits === 31 ? [name] : [];
    }
    return new Constructed(name);
  }

  private construct(name: TypeName, schemes: Readonly<Record<string, Type>>): void {
    const constructors = new Map<string, ValueType>();
    for (const [text, scheme] of Object.entries(schemes)) constructors.set(text, { status: "constructor", scheme });
    this.scope.define("type", name.text, { name, constructors });
  }
}
