import { condition } from "./condition.js";

export default [
  condition(
    "symmetry: ordering thread ids turns it off",
    "SML.*(outcomes|safety)",
    "cml/src/machine/births.ts",
    "port.breaksSymmetry(",
    "void (",
  ),
  condition(
    "symmetry: formatting a thread id turns it off",
    "SML.*(outcomes|safety)",
    "cml/src/library/concurrency.ts",
    "context.port.breaksSymmetry(",
    "void (",
  ),
  condition(
    "joins: a loop of them waits for every thread",
    "SML.*(outcomes|safety)",
    "cml/src/machine/events.ts",
    "withOthers: detail === WITH_OTHERS",
    "withOthers: false",
  ),
];
