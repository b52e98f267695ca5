import type { Change, Located, TraceStep } from "@allways/kernel";

export interface ProcessState {
  at?: Located;
  status: "live" | "finished" | "crashed";
  /** For each variable in scope, the change that gave it its value. */
  readonly variables: Map<string, Change>;
}

/** The processes' states, rebuilt from what each step changed. */
export class RunState {
  readonly processes = new Map<string, ProcessState>();

  apply(step: TraceStep): void {
    for (const { process, file, line, finished } of step.stops) {
      const state = this.stateOf(process);
      state.at = line === undefined || finished ? undefined : { file, line };
      state.status = finished ? "finished" : "live";
    }
    if (step.kind === "crash") this.stateOf(step.process).status = "crashed";
    for (const change of step.changes) {
      const { variables } = this.stateOf(change.process);
      if (change.after === undefined) variables.delete(change.name);
      else variables.set(change.name, change);
    }
  }

  private stateOf(process: string): ProcessState {
    let state = this.processes.get(process);
    if (state === undefined) {
      state = { status: "live", variables: new Map() };
      this.processes.set(process, state);
    }
    return state;
  }
}
