export { Unknown } from "../values/unknown.ts";
export type { Environment, FileFact, FileStore } from "./environment.ts";
