export { check, replay } from "./check.ts";
export { stateGraph } from "./graph.ts";
export { PropertyError } from "./liveness/formula/error.ts";
export { outcomes } from "./outcomes.ts";
export * from "./result.ts";
export { simulate } from "./simulate.ts";
export * from "./task.ts";
