import { quote, refuse, type Span } from "@allways/syntax";
import { type Lambda, reachableFrom, type Variable } from "../compile/core.ts";
import type { Unit } from "../compile/unit.ts";

/** The name of the variable or variables that a key stands for. */
export function nameOfKey(key: string): string {
  return key.split(" ")[0];
}

/** The program's variables that properties read. A run publishes their values under keys. */
export class WatchedVariables {
  /** The keys that stand only for refs and arrays. */
  readonly refKeys = new Set<string>();
  /** The names that stand for every `val` of theirs. Each is its own key. */
  readonly names = new Set<string>();
  private readonly ownKeys = new Map<Variable, string>();
  private readonly all = new Set<Variable>();

  constructor(private readonly unit: Unit) {}

  get isEmpty(): boolean {
    return this.all.size === 0;
  }

  /** Whether a property could come to a ref that was not made for one of these variables. */
  get reachesAnyRef(): boolean {
    return [...this.all].some(({ isNewRef }) => !isNewRef);
  }

  namesRefs(name: string): boolean {
    return this.unit.values.get(name)?.some(({ variable }) => variable?.isNewRef) === true;
  }

  watchName(name: string, at: Span): void {
    this.names.add(name);
    for (const { variable } of this.unit.values.get(name) ?? []) {
      if (variable) this.watch(variable, name);
      else if (!this.namesRefs(name)) {
        refuse("property", `${quote(name)} is a constant that the top level can't see`, at, "write its value");
      }
    }
  }

  /** Watches the variables of the top level that a property reads, itself or through the functions that it calls. */
  watchCaptures(property: Lambda): void {
    const { root, launcher } = this.unit;
    for (const variable of [...reachableFrom(property)].flatMap(({ captures }) => [...captures])) {
      if (variable.owner === launcher) refuse("property", "a property can't start or stop CML", property.at);
      if (variable.owner !== root || this.ownKeys.has(variable)) continue;
      this.ownKeys.set(variable, `${variable.name || "it"} ${this.ownKeys.size}`);
      this.watch(variable, this.keyOf(variable));
    }
  }

  keyOf(captured: Variable): string {
    return this.ownKeys.get(captured) as string;
  }

  private watch(variable: Variable, key: string): void {
    this.all.add(variable);
    variable.watchedAs.add(key);
    if (variable.isNewRef) this.refKeys.add(key);
  }
}
