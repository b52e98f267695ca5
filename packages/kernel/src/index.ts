export * from "./judgements.ts";
export * from "./language.ts";
export * from "./machine.ts";
export * from "./name.ts";
export * from "./points.ts";
export * from "./request.ts";
export * from "./trace/format.ts";
export * from "./value.ts";
