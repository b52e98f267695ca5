export * from "./result.ts";
export * from "./task.ts";
