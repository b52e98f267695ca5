export { PropertyError } from "./liveness/formula/error.ts";
export * from "./result.ts";
export * from "./task.ts";
