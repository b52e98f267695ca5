export type {
  CheckResult,
  Outcome,
  OutcomesResult,
  Progress,
  ReplayResult,
  Verdict,
  Violation,
  ViolationKind,
} from "@allways/engine";
export type { Source, TraceStep } from "@allways/kernel";
export type {
  CheckOptions,
  HuntOptions,
  OutcomesOptions,
  RefinesOptions,
  ReplayOptions,
  SimulateOptions,
  WithSources,
} from "./api.ts";
export { check, hunt, outcomes, refines, replay, simulate } from "./api.ts";
export { AllwaysError } from "./error.ts";
export type { ProgramInput } from "./program/sources.ts";
