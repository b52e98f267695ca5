export { Unknown } from "../values/unknown.ts";
export type { Environment, FileFact, FileStore } from "./environment.ts";
export { mayUseFile } from "./files/sharing.ts";
export { isLeftOut } from "./left-out.ts";
export { describeMissing, isStandardModule } from "./missing.ts";
