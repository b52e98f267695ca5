import type { Demand } from "./language.ts";
import type { ModelOptions } from "./request.ts";

/** How one state space treats what the model leaves to the kernel. */
export interface Rules {
  readonly model: ModelOptions;
  readonly demand: Demand;
  /**
   * `explicit`: each loss is a transition. `lazy`: a message on a lossy link just stays there, since nobody can
   * tell, until a later one passes it or needs its room, or nothing else can happen. A budget and fairness need `explicit`.
   */
  readonly loss: "explicit" | "lazy";
  /** Whether anything looks at the states in which no process can move. */
  readonly endsMatter: boolean;
  /** Whether a state includes all that has been printed. */
  readonly keepsOutput: boolean;
  /** Whether a run goes on after a process has failed. */
  readonly keepsGoing: boolean;
}

/** The cheapest treatment of loss that is exact for safety. */
export function lossFor(model: ModelOptions): Rules["loss"] {
  // Lazy loss makes room on a full link for a send, but not for a duplicate.
  const needsRoom = model.maxQueue !== undefined && Boolean(model.duplicates);
  return model.literal || model.maxLosses !== undefined || needsRoom ? "explicit" : "lazy";
}
