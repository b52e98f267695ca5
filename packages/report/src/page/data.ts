import type { Violation } from "@allways/engine";
import type { Source } from "@allways/kernel";

/** What the page holds as JSON, for its script to draw. */
export interface PageData {
  readonly violation: Violation;
  readonly sources: readonly Source[];
  /** The model in force. */
  readonly assumptions: readonly string[];
}

export const DATA_ID = "trace-data";
