// What searches use. Front ends import the package's root instead.
export { RawNode } from "./codec/format.ts";
export {
  type Action,
  type Duties,
  type Duty,
  type Fairness,
  FairnessTable,
  interruptions,
  isFault,
} from "./fairness.ts";
export { type Absorber, Ending } from "./moves/expander.ts";
export { Fault } from "./moves/faults.ts";
export { Field, Move, STRIDE, Successors } from "./moves/successors.ts";
export { lossFor, type Rules } from "./rules.ts";
export { Space, type State } from "./space.ts";
export { type Findings, poolFindings, type Remark, remark } from "./step/findings.ts";
export { EFFECT, Effect, Flag, OUTCOME_HEAD } from "./step/outcome.ts";
export { Grain } from "./step/traffic.ts";
export { RECORD, Sort } from "./store/components.ts";
export { ENTRY, Plan } from "./store/inboxes.ts";
export { Arena, enlarged, scramble, TripleMap } from "./store/ints.ts";
export { OfferKind, type PlainOffer, type Profile } from "./store/locals.ts";
export { isControl, isLossy, isUnordered, LINKS, Link } from "./store/messages.ts";
export { FAILURE_SLOT, FAULTS_SLOT, MOST_SLOTS } from "./store/slots.ts";
export type { Store } from "./store/store.ts";
export { Teller } from "./tell/teller.ts";
export { explainWaiting } from "./tell/waiting.ts";
