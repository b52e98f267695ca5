import { type Dependencies, Granularity } from "@allways/kernel/dependencies";
import { type Model, withPlace } from "@allways/kernel/model";
import { ReducedModel } from "../explore/reduced-model.ts";
import { Restart } from "../explore/search.ts";
import type { Visitor } from "../explore/visitor.ts";
import { gapOf } from "../limits.ts";
import type { Reduction } from "../result.ts";
import type { SearchOptions } from "../task.ts";
import { DeadClocks } from "./dead-data/dead-clocks.ts";
import { DeadMessages } from "./dead-data/dead-messages.ts";
import { Obligations } from "./dead-data/obligations.ts";
import { pilotWalks } from "./pilot-walks.ts";
import { CycleProviso } from "./por/cycle-proviso.ts";
import { PartialOrder } from "./por/partial-order.ts";
import type { Strategy } from "./strategy.ts";
import { Subsumption } from "./subsumption/subsumption.ts";
import { CanonicalForm } from "./symmetry/canonical-form.ts";
import { Symmetry } from "./symmetry/symmetry.ts";

/** A restart after this many states is dear, so the next attempt assumes less about who talks to whom. */
const LATE = 20_000;
/** Dead messages pay if there are this many transitions that drop one for each state. */
const LEAST_DROPS = 0.1;

/** For each reduction that must not be tried, the reason. */
export type Switches = { por?: string; symmetry?: string };

/** A model under all the reductions of a strategy. */
export interface Stack {
  readonly model: ReducedModel;
  readonly strategy: Strategy;
  readonly partialOrder: PartialOrder | undefined;
  readonly deadMessages: DeadMessages | undefined;
  readonly subsumption: Subsumption | undefined;
}

/** Chooses the reductions for one model, and stacks them. It lasts from one attempt to the next. */
export class Reductions {
  /** Whether symmetry has been seen to save more than it costs. */
  symmetryPays: boolean = false;
  /** Whether partial-order reduction has left anything out in another thread. */
  othersReduced: boolean = false;
  readonly off: Switches;

  private form: CanonicalForm;
  private obligations: Obligations | undefined;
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
    if (!this.off.por && tables.store.rules.demand.forget && DeadMessages.suit(tables))
      this.obligations = new Obligations(tables);
  }

  /** The strategy of this attempt. The first call takes pilot walks, which `bounds` may cut off. */
  choose(bounds: Visitor, keepsLoops: boolean = false): Strategy {
    if (this.strategy !== undefined) return this.strategy;
    const { off, tables } = this;
    const deadMessages = !keepsLoops && this.obligations !== undefined;
    if (!deadMessages) this.dropObligations();
    let symmetry = false;
    let pinned: number[] = [];
    try {
      // The walks may find names to pin, and then the others must be alike by themselves.
      for (let known = -1; known !== tables.findings.pinned.size && !(off.por && off.symmetry); ) {
        pinned = [...tables.findings.pinned.keys()];
        known = pinned.length;
        const { hasTwins, unlike } = pilotWalks(
          this.model,
          tables,
          bounds,
          off.symmetry ? undefined : this.formFor(pinned),
        );
        symmetry = hasTwins;
        pinned = [...new Set([...pinned, ...unlike])];
      }
    } catch (error) {
      // The search will meet the same limit, and report it.
      gapOf(error);
    }
    // Under symmetry a name does not stay with its process.
    const granularity = symmetry ? Granularity.kind : Granularity.name;
    this.strategy = { por: !off.por, symmetry, pinned, deadMessages, granularity, keepsLoops };
    return this.strategy;
  }

  stack(strategy: Strategy): Stack {
    const { tables, obligations } = this;
    const { clocks } = tables.store.program.machine;
    const partialOrder = strategy.por ? new PartialOrder(this.model, tables, strategy) : undefined;
    let model = partialOrder ?? new ReducedModel(this.model);
    const deadMessages =
      strategy.deadMessages && obligations ? new DeadMessages(model, tables, obligations) : undefined;
    model = deadMessages ?? model;
    if (clocks !== undefined && tables.store.rules.demand.forget) model = new DeadClocks(model, tables.store, clocks);
    if (strategy.symmetry) model = new Symmetry(model, this.formFor(strategy.pinned), tables.findings);
    const subsumption = deadMessages && Subsumption.suit(tables) ? new Subsumption(model, tables.store) : undefined;
    model = subsumption ?? model;
    if (strategy.por && !strategy.keepsLoops) model = new CycleProviso(model, () => subsumption?.isOff ?? true);
    return { model, strategy, partialOrder, deadMessages, subsumption };
  }

  /**
   * Obligations do not follow a state to another thread, nor does what subsumption knows. So a search can use those two or be shared, but not both.
   * Returns whether they pay. If not, it turns them off, which may throw `Restart`.
   */
  weighDeadMessages({ deadMessages, subsumption }: Stack): boolean {
    if (deadMessages === undefined || deadMessages.isOff) return false;
    const gains = deadMessages.drops + (subsumption?.hits ?? 0);
    if (gains > LEAST_DROPS * deadMessages.expansions) return true;
    if (gains > 0) throw new Restart("dead messages pay", deadMessages.expansions);
    deadMessages.isOff = true;
    if (subsumption !== undefined) subsumption.isOff = true;
    this.dropObligations();
    return false;
  }

  /** Changes the strategy so that the next attempt does without the assumption. */
  relax({ assumption, states }: Restart): void {
    const { strategy } = this;
    if (strategy === undefined) return;
    this.othersReduced = false;
    this.obligations?.beginAttempt();
    if (assumption === "symmetry") this.strategy = undefined;
    else if (assumption === "dead messages pay") this.dropObligations();
    else if (assumption === "symmetry pays") {
      this.off.symmetry = "it saved too few states to pay for itself";
      this.strategy = { ...strategy, symmetry: false };
    } else if (assumption === "communication graph" && states > LATE)
      this.strategy = { ...strategy, granularity: Granularity.kind };
  }

  /** For a thread that only joins searches. */
  dropObligations(): void {
    this.obligations?.close();
    this.obligations = this.form.onRenaming = this.form.onExchange = undefined;
  }

  private formFor(pinned: readonly number[]): CanonicalForm {
    if (pinned.join() !== this.form.pinned.join()) this.form = new CanonicalForm(this.tables.store, pinned);
    this.form.onRenaming = this.obligations?.noteRenaming;
    this.form.onExchange = this.obligations?.noteExchange;
    return this.form;
  }

  /** What each reduction did in a search, or why it did nothing. */
  report({ strategy, partialOrder, deadMessages, subsumption }: Stack): Reduction[] {
    const { asymmetry, pinned } = this.tables.findings;
    const { restarts, duplicates } = this.tables.store.rules.model;
    const hasReduced =
      this.othersReduced || partialOrder?.hasReduced === true || Boolean(deadMessages?.drops || subsumption?.hits);
    const since = strategy.keepsLoops ? "no run loops, so " : "";
    const dependent =
      restarts || duplicates ? "a restart or duplicate could affect any move" : "no moves were found to be independent";
    const order = hasReduced ? `${since}independent moves were tried in one order` : dependent;
    const [broken = asymmetry] = asymmetry ? [] : pinned.values();
    const unlike = broken ? withPlace(broken) : "no two processes are alike";
    const names = strategy.symmetry
      ? `${since}states that differ only in names were merged${broken ? `, except for ${withPlace(broken)}` : ""}`
      : unlike;
    return [
      { name: "por", ran: hasReduced, detail: this.off.por ?? order },
      { name: "symmetry", ran: strategy.symmetry, detail: this.off.symmetry ?? names },
    ];
  }
}
