// The package's entry, an ES module with the exports of ../index.ts.
import { createRequire } from "node:module";

const { api }: typeof import("./api.ts") = createRequire(import.meta.url)("./api.cjs");

export const { AllwaysError, check, hunt, outcomes, refines, replay, simulate } = api;
