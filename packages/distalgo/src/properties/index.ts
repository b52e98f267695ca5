// The properties of one load, from their text to their values in a state.
import type { Machine, Value, World } from "@allways/kernel";
import type { PySet } from "@allways/python";
import { readingProperty } from "@allways/syntax";
import type { Effects } from "../analysis/effects.ts";
import type { Code } from "../code/code.ts";
import type { Unit } from "../code/unit.ts";
import type { Dialect } from "../syntax/ast.ts";
import { compileProperty, type ParsedProperty, type Property, parseProperty } from "./compile.ts";
import { Evaluator } from "./evaluate.ts";
import { monitored } from "./past.ts";
import { loadPropertyModule, type ParsedModule, parsePropertyModule } from "./property-module.ts";
import { watch } from "./watch.ts";

/** Make it before the program is compiled, and then call the methods in their order here. */
export class Properties {
  /** One for each of `Demand.expressions`. */
  readonly evaluators: Evaluator[] = [];
  private readonly parsed: readonly ParsedProperty[];
  private readonly module: ParsedModule | undefined;
  private readonly gathered: Code[] = [];
  private readonly gatherers: Evaluator[] = [];
  private compiled: readonly Property[] = [];

  constructor(
    private readonly unit: Unit,
    dialect: Dialect,
  ) {
    const { demand, propertyModule } = unit.request;
    this.parsed = demand.expressions.map((each) => readingProperty(each, () => parseProperty(unit, each, dialect)));
    this.module = propertyModule && parsePropertyModule(unit, propertyModule);
  }

  compile(): void {
    const { unit, gathered } = this;
    const scope = this.module ? loadPropertyModule(unit, this.module, gathered) : unit.modules[0];
    this.compiled = this.parsed.map((each) =>
      readingProperty(each.expression, () => compileProperty(unit, each, scope, gathered)),
    );
  }

  /** Linking calls this once the classes are laid out. */
  watch(effects: Effects): void {
    const { unit, compiled } = this;
    watch(unit, compiled, effects);
    this.evaluators.push(...compiled.map((property) => new Evaluator(unit, property, effects)));
    for (const code of compiled.length > 0 ? this.gathered : []) {
      const { expression, constants } = compiled.findLast(({ code: user }) => user.index < code.index) ?? compiled[0];
      this.gatherers.push(new Evaluator(unit, { expression, code, constants }, effects, true));
    }
  }

  /** The machine, with what `old` and `ever` need of it. */
  monitor<Local extends Value>(machine: Machine<Local>): Machine<Local> {
    const gatherers = this.gatherers.map((each) => (world: World) => each.valueIn(world) as PySet | undefined);
    return monitored(this.unit, machine, gatherers);
  }
}
