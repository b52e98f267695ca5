import { type Dependencies, FAILURE_SLOT, Granularity } from "@allways/kernel/dependencies";
import { type Assumption, Ending, type Model, type Successors } from "@allways/kernel/model";
import { Expansion, ReducedModel } from "../../explore/reduced-model.ts";
import type { Strategy } from "../strategy.ts";
import { Backoff } from "./backoff.ts";
import { StubbornSets } from "./stubborn-sets.ts";
import { Transactions } from "./transactions.ts";

/** Looking for a stubborn set costs about as much as an expansion, so it must succeed in this share of states. */
const LEAST_SUCCESSES = 0.2;
const TRIAL = 1024;

/** When a change to what properties see must keep its order. */
export type Watching = "always" | "at-end" | "never";

/** Partial-order reduction: transactions, and stubborn sets of them. It must wrap the model itself. */
export class PartialOrder extends ReducedModel {
  private isShared = false;
  private readonly stubbornSets: StubbornSets;
  private readonly transactions: Transactions | undefined;
  private readonly backoff = new Backoff(LEAST_SUCCESSES, TRIAL);
  private readonly granularity: Granularity;
  private readonly knownEdges: number;
  private postponed = false;
  private everPostponed = false;

  constructor(
    model: Model,
    private readonly tables: Dependencies,
    { granularity, symmetry, keepsLoops }: Strategy,
  ) {
    super(model);
    const roles = tables.store.rules.demand.expressions.map(({ role }) => role);
    const watching = roles.some((role) => role !== "atEnd") ? "always" : roles.length > 0 ? "at-end" : "never";
    this.stubbornSets = new StubbornSets(tables, granularity, watching);
    this.transactions =
      !keepsLoops && Transactions.suit(tables) ? new Transactions(tables, watching, symmetry) : undefined;
    tables.expander.communication.byKinds = granularity === Granularity.kind;
    this.granularity = granularity;
    this.knownEdges = tables.expander.communication.edges[granularity];
  }

  /** Whether any expansion has left transitions out. */
  get hasReduced(): boolean {
    return this.everPostponed || this.transactions?.inner.hasFused === true;
  }

  /** From now on other threads share the search. What they leave out rests on the same communication graph. */
  share(): void {
    this.isShared = true;
  }

  override get hasPostponed(): boolean {
    return this.postponed;
  }

  override invalidated(): Assumption | undefined {
    const { hasSends, edges } = this.tables.expander.communication;
    const hasGrown = (this.everPostponed || this.isShared) && hasSends && edges[this.granularity] !== this.knownEdges;
    return super.invalidated() ?? (hasGrown ? "communication graph" : undefined);
  }

  override expand(out: Successors, expansion: Expansion = Expansion.usual): Ending {
    const { tables, stubbornSets, transactions, backoff } = this;
    const tries = expansion === Expansion.least || (expansion === Expansion.usual && backoff.allowsTry());
    this.postponed = false;
    if (tables.store.vector.ids[FAILURE_SLOT] !== 0) return tables.expander.expand(out);
    if (transactions !== undefined && tables.expander.communication.hasSends) {
      transactions.survey(out);
      if (!tries || !backoff.note(stubbornSets.narrow(out, transactions))) return transactions.keepAll(out);
    } else if (!tries || !backoff.note(stubbornSets.expand(out))) return tables.expander.expand(out);
    this.postponed = this.everPostponed = true;
    return Ending.none;
  }

  override isFused(successors: Successors, index: number): boolean {
    return this.transactions?.inner.isInner(successors, index) ?? false;
  }
}
