export { check, replay } from "./checks/check.ts";
export { deepen } from "./checks/deepen.ts";
export { stateGraph } from "./checks/graph.ts";
export { hunt } from "./checks/hunt/hunt.ts";
export { PropertyError } from "./checks/ltl/formula/error.ts";
export { outcomes } from "./checks/outcomes.ts";
export { simulate } from "./checks/simulate.ts";
export * from "./result.ts";
export * from "./task.ts";
