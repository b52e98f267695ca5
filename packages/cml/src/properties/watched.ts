import { refuse } from "@allways/syntax";
import { type Definition, type Lambda, reachableFrom, type Variable } from "../compile/core.ts";
import type { Unit } from "../compile/unit.ts";
import { type Assumptions, NAMED_REFS, SINGLE_INSTANCE } from "../machine/assumptions.ts";
import type { Tracking, VariableGroup } from "../machine/samples.ts";
import { ambiguity, fullName, lastPart } from "./names.ts";
import { VariableScopes } from "./scopes.ts";

/** The name of the variable or variables that a key stands for. */
export function nameOfKey(key: string): string {
  return key.split(" ")[0];
}

/** A name in a property that may stand for several values at once. */
export interface WatchedName {
  /** The name as written, and what tells it from the same word with another meaning. */
  readonly key: string;
  readonly definitions: readonly Definition[];
  /** It means every ref or array that was made for it, and not only those that some thread has in scope. */
  readonly isRef: boolean;
}

/** Where a property finds the values of its names. */
export interface ValueSources {
  /** Indexes in `WatchedVariables.groups`. A name in none of them is found by its key, in the watched cells. */
  readonly groups: readonly number[];
  /** The keys of refs that are made together, and are read as if each were made just once. */
  readonly takenAsSingle: readonly string[];
}

function depthOf(lambda: Lambda | undefined): number {
  return lambda === undefined ? 0 : 1 + depthOf(lambda.parent);
}

function variablesOf({ definitions, isRef }: WatchedName): Variable[] {
  return definitions.flatMap(({ variable }) => (variable && !(isRef && variable.isParameter) ? [variable] : []));
}

/** Marks the program's variables that properties read, so that a run shows their values. */
export class WatchedVariables {
  /** The keys that stand only for refs and arrays. */
  readonly refKeys = new Set<string>();
  readonly names: WatchedName[] = [];
  readonly groups: VariableGroup[] = [];
  /** The functions that have a variable of some group in scope. */
  readonly holders = new Set<Lambda>();
  private readonly ownKeys = new Map<Variable, string>();
  private readonly published = new Set<Variable>();

  constructor(
    private readonly unit: Unit,
    private readonly assumptions: Assumptions,
  ) {}

  get isEmpty(): boolean {
    return this.published.size + this.groups.length === 0;
  }

  /** Whether a property could come to a ref that was not made for one of these variables. */
  get reachesAnyRef(): boolean {
    return !this.assumptions.makes(NAMED_REFS) || [...this.published].some(({ isNewRef }) => !isNewRef);
  }

  /** Watches the names of one property. Those that are in scope together somewhere must come from one thread. */
  watch(names: readonly WatchedName[], traits: Omit<VariableGroup, "keys">): ValueSources {
    this.names.push(...names);
    for (const name of names) if (name.isRef) this.watchRefs(name);
    const local = names.filter((name) => !name.isRef || this.isLocalRef(name));
    const scopes = new VariableScopes(new Set(local.flatMap(variablesOf)), this.unit.lambdas);
    const sets = local.flatMap(variablesOf).map((variable) => {
      const companions = scopes.companionsOf(variable);
      return local.filter((name) => variablesOf(name).some((one) => companions.includes(one)));
    });
    const includes = (outer: readonly WatchedName[], inner: readonly WatchedName[]): boolean =>
      inner.every((name) => outer.includes(name));
    const largest = sets.filter((set, at) =>
      sets.every((other, otherAt) => !includes(other, set) || (includes(set, other) && otherAt >= at)),
    );
    const onlyRefs = largest.filter((set) => set.every(({ isRef }) => isRef));
    const isSingle = this.assumptions.makes(SINGLE_INSTANCE);
    const grouped = largest.filter((set) => !onlyRefs.includes(set) || (set.length > 1 && !isSingle));
    for (const name of grouped.flat()) this.track(name, scopes);
    const keysOf = (set: readonly WatchedName[]): string[] => set.map(({ key }) => key);
    return {
      groups: grouped.map((set) => this.groups.push({ keys: keysOf(set), ...traits }) - 1),
      takenAsSingle: isSingle ? onlyRefs.filter(({ length }) => length > 1).flatMap(keysOf) : [],
    };
  }

  /** Watches the variables of the top level that a property reads, itself or through the functions that it calls. */
  watchCaptures(property: Lambda): void {
    const { root, statusCell } = this.unit;
    for (const variable of [...reachableFrom(property)].flatMap(({ captures }) => [...captures])) {
      if (variable === statusCell) refuse("property", "a property can't start or stop CML", property.at);
      if (variable.owner !== root || this.ownKeys.has(variable)) continue;
      this.ownKeys.set(variable, `${variable.name || "it"} ${this.ownKeys.size}`);
      this.publish(variable, this.keyOf(variable));
    }
  }

  keyOf(captured: Variable): string {
    return this.ownKeys.get(captured) as string;
  }

  /** Whether all the refs of a name are made by one function, so that each belongs to one call of it. */
  private isLocalRef(name: WatchedName): boolean {
    const made = name.definitions.filter(({ variable }) => variable && !variable.isParameter);
    const homes = new Set(made.map((definition) => fullName("", definition)));
    return homes.size === 1 && made.every(({ owner, variable }) => owner !== this.unit.root && variable?.isNewRef);
  }

  private watchRefs(name: WatchedName): void {
    const text = nameOfKey(name.key);
    const full = (definition: Definition): string => fullName(lastPart(text), definition);
    const made = name.definitions.filter(({ variable }) => variable?.isNewRef).map(full);
    for (const variable of variablesOf(name)) this.publish(variable, name.key);
    for (const definition of name.definitions) {
      const { variable } = definition;
      if (variable?.isParameter) variable.clash = ambiguity(text, new Set([...made, full(definition)]));
    }
  }

  private publish(variable: Variable, key: string): void {
    this.published.add(variable);
    variable.watchedAs.add(key);
    if (variable.isNewRef) this.refKeys.add(key);
  }

  private track(name: WatchedName, scopes: VariableScopes): void {
    for (const variable of variablesOf(name)) {
      const { owner, isParameter, isNewRef } = variable;
      const rank = this.unit.values.get(variable.name)?.findIndex((one) => one.variable === variable) ?? 0;
      const form: Tracking["form"] = isParameter ? "parameter" : isNewRef ? "new ref" : "value";
      variable.tracking ??= { keys: new Set(), rank, depth: depthOf(owner), form };
      variable.tracking.keys.add(name.key);
      this.holders.add(owner);
      for (const lambda of scopes.nested.get(variable) ?? []) {
        lambda.captures.add(variable);
        this.holders.add(lambda);
      }
    }
  }
}
