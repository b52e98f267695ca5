export * from "./coverage-points.ts";
export * from "./language.ts";
export * from "./machine.ts";
export * from "./name.ts";
export * from "./request.ts";
export * from "./self-judged-properties.ts";
export * from "./trace/format.ts";
export * from "./value.ts";
