import { condition } from "./condition.js";

export default [
  condition(
    "forgetting: a history keeps its order if a query can see it",
    "histories.*(outcomes|safety)",
    "distalgo/src/analysis/order.ts",
    "history.needsOrder = ",
    "history.needsOrder = false; void ",
  ),
  condition(
    "forgetting: a history keeps its repeats if a query can count them",
    "histories.*(outcomes|safety)",
    "distalgo/src/analysis/order.ts",
    "history.needsRepeats = ",
    "history.needsRepeats = false; void ",
  ),
  condition(
    "forgetting: a log is kept if another name can reach it",
    "logs.*(outcomes|safety)",
    "distalgo/src/analysis/fields.ts",
    '(need.has("kind") && need.has("shared"))',
    "false",
  ),
  condition(
    "forgetting: a collection is filled while another name can reach it",
    "logs.*(outcomes|safety)",
    "distalgo/src/analysis/collectors.ts",
    "isGlance(flow, pc, user)",
    "true",
  ),
  condition(
    "forgetting: a program's own clock stays while a statement can read it",
    "counters.*(outcomes|safety)",
    "distalgo/src/analysis/counters.ts",
    "reads.has(code.instructions[pc])",
    "false",
  ),
];
