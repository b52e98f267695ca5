import type { Demand, Source } from "./language.ts";
import type { ChannelKind } from "./machine.ts";

/** The user's choices of model. One that is absent leaves the program's own setting, or the default. */
export interface ModelOptions {
  readonly channel?: ChannelKind;
  readonly handling?: "one" | "all";
  /** The 2014 DistAlgo paper's receive: a message waits until a handler for it is enabled. */
  readonly selectiveReceive?: boolean;
  readonly timeouts?: "any" | "idle";
  readonly maxTimeouts?: number;
  readonly maxLosses?: number;
  readonly crashes?: number;
  readonly duplicates?: number;
  readonly maxQueue?: number;
  /** Narrows each random draw from a wider range to this many values. */
  readonly maxDraws?: number;
  readonly setOrder?: "any" | "sorted";
  readonly fairness?: "none" | "weak" | "strong";
  readonly deadlock?: "any" | "main" | "ignore";
  readonly entry?: string;
  /** The papers' small steps, with nothing fused. */
  readonly literal?: boolean;
}

export interface LoadRequest {
  readonly sources: readonly Source[];
  readonly args: readonly string[];
  /** Reads a module that the program imports, by its path from the first source's folder. */
  readSibling(path: string): Source | undefined;
  readonly model: ModelOptions;
  readonly demand: Demand;
}
