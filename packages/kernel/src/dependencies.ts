// All that reductions and the parallel search may ask beyond `Model`: the parts of a state, and who depends on whom.
import type { StateSpace } from "./state-space.ts";

export { RawNode } from "./codec/format.ts";
export type { SilentSteps } from "./moves/expander.ts";
export { Fault } from "./moves/fault-budgets.ts";
export { Granularity } from "./step/communication-graph.ts";
export { EFFECT, Effect, OUTCOME_HEAD } from "./step/outcome.ts";
export { type ComponentId, RECORD, Sort } from "./store/components.ts";
export { ENTRY, InboxPlan } from "./store/inboxes.ts";
export { OfferKind, type PlainOffer } from "./store/locals.ts";
export { isControl, isLossy, isUnordered, Link } from "./store/messages.ts";
export { FAILURE_SLOT, FAULTS_SLOT } from "./store/slots.ts";
export type { Store } from "./store/store.ts";

/** The tables behind a model. They share its loaded state. */
export type Dependencies = Pick<
  StateSpace,
  "store" | "memo" | "expander" | "reach" | "findings" | "eachEffect" | "moveTo"
>;
