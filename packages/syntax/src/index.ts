export * from "./diagnostic.ts";
export * from "./limits.ts";
export * from "./source.ts";
export * from "./spelling.ts";
