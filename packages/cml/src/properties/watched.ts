import { quote, refuse, type Span } from "@allways/syntax";
import { apply, bind, constant, type Lambda, reachableFrom, Variable } from "../compile/core.ts";
import type { Unit } from "../compile/unit.ts";

/** The name of the variable or variables that a key stands for. */
export function nameOfKey(key: string): string {
  return key.split(" ")[0];
}

/** The program's variables that properties read. A run publishes their values under keys. */
export class WatchedVariables {
  /** The keys that stand only for refs and arrays. */
  readonly refKeys = new Set<string>();
  /** The names that stand for every variable of theirs. Each is its own key. */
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
    if (this.names.has(name)) return;
    this.names.add(name);
    const isRef = this.namesRefs(name);
    const latest = isRef ? undefined : this.newCell();
    for (const binding of this.unit.values.get(name) ?? []) {
      const { variable } = binding;
      if (!variable && !isRef) {
        const message = `line ${binding.at.line} makes ${quote(name)} a constant, which a property can't see there`;
        refuse("property", message, at, "write its value, or rename it");
      }
      if (variable && !(isRef && variable.isParameter)) this.watch(variable, name, latest);
    }
  }

  /** Watches the variables of the top level that a property reads, itself or through the functions that it calls. */
  watchCaptures(property: Lambda): void {
    const { root, statusCell } = this.unit;
    for (const variable of [...reachableFrom(property)].flatMap(({ captures }) => [...captures])) {
      if (variable === statusCell) refuse("property", "a property can't start or stop CML", property.at);
      if (variable.owner !== root || this.ownKeys.has(variable)) continue;
      this.ownKeys.set(variable, `${variable.name || "it"} ${this.ownKeys.size}`);
      this.watch(variable, this.keyOf(variable) as string);
    }
  }

  /** Gives nothing for a cell of `newCell`, which a property's call of a function of the program does not use. */
  keyOf(captured: Variable): string | undefined {
    return this.ownKeys.get(captured);
  }

  /** A cell that each run makes first of all. */
  private newCell(): Variable {
    const { launcher, builtins } = this.unit;
    const { at } = launcher;
    const cell = new Variable("", launcher);
    const term = apply(constant(builtins.native("Machine.newBinding"), at), constant(null, at));
    launcher.body = { kind: "block", statements: [{ match: bind(cell), term }], result: launcher.body, at };
    return cell;
  }

  private watch(variable: Variable, key: string, latest?: Variable): void {
    this.all.add(variable);
    variable.watchedAs.set(key, latest);
    if (latest) variable.owner.captures.add(latest);
    if (variable.isNewRef) this.refKeys.add(key);
  }
}
