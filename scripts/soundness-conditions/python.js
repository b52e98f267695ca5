import { condition } from "./condition.js";

export default [
  condition(
    "symmetry: ordering process ids turns it off",
    "ranks.*(outcomes|safety)",
    "python/src/operations/comparison.ts",
    'host.breaksSymmetry("process ids are ordered", [a, b])',
    "{}",
  ),
  condition(
    "symmetry: formatting a process id turns it off",
    "texts.*(outcomes|safety)",
    "python/src/text/repr.ts",
    'host.breaksSymmetry("a process id is turned into text")',
    "{}",
  ),
];
