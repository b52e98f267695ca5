import { ARROW, Overloading, resolved, type Type, type TypeVariable } from "./type.ts";

const MOST_PARTS = 60;

/** How tightly the surroundings bind. */
enum Binding {
  Loose,
  ArrowLeft,
  Tight,
}

/** Writes types as SML does. Those of one message share their variables' names. */
export class TypeWriter {
  private readonly names = new Map<TypeVariable, string>();
  private partsLeft = 0;

  write(type: Type): string {
    this.partsLeft = MOST_PARTS;
    return this.text(type, Binding.Loose);
  }

  private text(given: Type, binding: Binding): string {
    if (this.partsLeft-- <= 0) return "…";
    const type = resolved(given);
    if (type.kind === "variable") return this.variable(type);
    if (type.kind === "record") return this.record(type.fields, binding);
    const { name, items } = type;
    if (name === ARROW) {
      const text = `${this.text(items[0], Binding.ArrowLeft)} -> ${this.text(items[1], Binding.Loose)}`;
      return binding === Binding.Loose ? text : `(${text})`;
    }
    if (items.length > 1) return `(${items.map((item) => this.text(item, Binding.Loose)).join(", ")}) ${name.text}`;
    return items.length === 1 ? `${this.text(items[0], Binding.Tight)} ${name.text}` : name.text;
  }

  private record(fields: ReadonlyMap<string, Type>, binding: Binding): string {
    if (fields.size === 0) return "unit";
    const items = [...fields.keys()].map((_, index) => fields.get(String(index + 1)));
    if (fields.size === 1 || items.includes(undefined)) return `{${this.fields(fields)}}`;
    const text = (items as Type[]).map((item) => this.text(item, Binding.Tight)).join(" * ");
    return binding === Binding.Tight ? `(${text})` : text;
  }

  private fields(fields: ReadonlyMap<string, Type>): string {
    const labels = [...fields.keys()].sort();
    return labels.map((label) => `${label} : ${this.text(fields.get(label) as Type, Binding.Loose)}`).join(", ");
  }

  /** An overloaded one is written as its default. The others are lettered from 'z, clear of the program's own. */
  private variable(variable: TypeVariable): string {
    const { written, row, overloading, isEquality } = variable;
    if (written !== undefined) return written;
    if (row) return `{${this.fields(row.fields)}, ...}`;
    if (overloading) return overloading & Overloading.Int ? "int" : overloading & Overloading.Word ? "word" : "real";
    const count = this.names.size;
    const letter = "zyxwvutsrqponm"[count] ?? `t${count}`;
    const name = this.names.get(variable) ?? `${isEquality ? "''" : "'"}${letter}`;
    this.names.set(variable, name);
    return name;
  }
}
