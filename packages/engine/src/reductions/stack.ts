import { type Dependencies, Granularity } from "@allways/kernel/dependencies";
import { type Model, withPlace } from "@allways/kernel/model";
import { ReducedModel } from "../explore/reduced-model.ts";
import type { Restart } from "../explore/search.ts";
import type { Visitor } from "../explore/visitor.ts";
import { gapOf } from "../limits.ts";
import type { Reduction } from "../result.ts";
import type { SearchOptions } from "../task.ts";
import { DeadClocks } from "./dead-data/dead-clocks.ts";
import { pilotWalks } from "./pilot-walks.ts";
import { CycleProviso } from "./por/cycle-proviso.ts";
import { PartialOrder } from "./por/partial-order.ts";
import type { Strategy } from "./strategy.ts";
import { CanonicalForm } from "./symmetry/canonical-form.ts";
import { Symmetry } from "./symmetry/symmetry.ts";

/** A restart after this many states is dear, so the next attempt assumes less about who talks to whom. */
const LATE = 20_000;

/** For each reduction that must not be tried, the reason. */
export type Switches = { por?: string; symmetry?: string };

/** A model under all the reductions of a strategy. */
export interface Stack {
  readonly model: ReducedModel;
  readonly strategy: Strategy;
  readonly partialOrder: PartialOrder | undefined;
}

/** Chooses the reductions for one model, and stacks them. It lasts from one attempt to the next. */
export class Reductions {
  /** Whether symmetry has been seen to save more than it costs. */
  symmetryPays: boolean = false;
  /** Whether partial-order reduction has left anything out in another thread. */
  othersReduced: boolean = false;
  readonly off: Switches;

  private readonly form: CanonicalForm;
  private strategy: Strategy | undefined;

  constructor(
    private readonly model: Model,
    private readonly tables: Dependencies,
    { por, symmetry }: SearchOptions,
  ) {
    const literal = tables.store.rules.model.literal ? "off under --literal" : undefined;
    this.off = {
      por: literal ?? (por === false ? "off under --no-por" : undefined),
      symmetry: literal ?? (symmetry === false ? "off under --no-symmetry" : undefined),
    };
    this.form = new CanonicalForm(tables.store);
  }

  /** The strategy of this attempt. The first call takes pilot walks, which `bounds` may cut off. */
  choose(bounds: Visitor, keepsLoops: boolean = false): Strategy {
    if (this.strategy !== undefined) return this.strategy;
    const { off } = this;
    let symmetry = false;
    try {
      if (!off.por || !off.symmetry)
        symmetry = pilotWalks(this.model, this.tables.findings, bounds, off.symmetry ? undefined : this.form);
    } catch (error) {
      // The search will meet the same limit, and report it.
      gapOf(error);
    }
    // Under symmetry a name does not stay with its process.
    this.strategy = {
      por: !off.por,
      symmetry,
      granularity: symmetry ? Granularity.kind : Granularity.name,
      keepsLoops,
    };
    return this.strategy;
  }

  stack(strategy: Strategy): Stack {
    const { tables } = this;
    const { clocks } = tables.store.program.machine;
    const partialOrder = strategy.por ? new PartialOrder(this.model, tables, strategy) : undefined;
    let model = partialOrder ?? new ReducedModel(this.model);
    if (clocks !== undefined && tables.store.rules.demand.forget) model = new DeadClocks(model, tables.store, clocks);
    if (strategy.symmetry) model = new Symmetry(model, this.form, tables.findings);
    if (strategy.por && !strategy.keepsLoops) model = new CycleProviso(model);
    return { model, strategy, partialOrder };
  }

  /** Changes the strategy so that the next attempt does without the assumption. */
  relax({ assumption, states }: Restart): void {
    const { strategy } = this;
    if (strategy === undefined) return;
    this.othersReduced = false;
    if (assumption === "symmetry") this.strategy = { ...strategy, symmetry: false, granularity: Granularity.name };
    else if (assumption === "symmetry pays") {
      this.off.symmetry = "it saved too few states to pay for itself";
      this.strategy = { ...strategy, symmetry: false };
    } else if (assumption === "communication graph" && states > LATE)
      this.strategy = { ...strategy, granularity: Granularity.kind };
  }

  /** What each reduction did in a search, or why it did nothing. */
  report({ strategy, partialOrder }: Stack): Reduction[] {
    const { asymmetry } = this.tables.findings;
    const { crashes, restarts, duplicates } = this.tables.store.rules.model;
    const hasReduced = this.othersReduced || partialOrder?.hasReduced === true;
    const since = strategy.keepsLoops ? "no run loops, so " : "";
    const dependent =
      crashes || restarts || duplicates
        ? "a crash or duplicate could affect any move"
        : "no moves were found to be independent";
    const order = hasReduced ? `${since}independent moves were tried in one order` : dependent;
    const unlike = asymmetry ? withPlace(asymmetry) : "no two processes are alike";
    const names = strategy.symmetry ? `${since}states that differ only in names were merged` : unlike;
    return [
      { name: "por", ran: hasReduced, detail: this.off.por ?? order },
      { name: "symmetry", ran: strategy.symmetry, detail: this.off.symmetry ?? names },
    ];
  }
}
