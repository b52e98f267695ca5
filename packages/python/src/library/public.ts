export type { Environment, FileFact, FileStore } from "../model/environment.ts";
export { describeMissing, isStandardModule } from "../model/missing-modules.ts";
export { Unknown } from "../values/unknown.ts";
export { mayUseFile } from "./files/sharing.ts";
export { isLeftOut } from "./left-out.ts";
