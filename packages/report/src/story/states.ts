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

  /** A step says where its first strand stops, and no more. */
  private readonly strands = new Map<string, Located | undefined>();

  /** Where each process stands, or in one with strands, each strand that is known to. */
  standings(): (Located & { readonly process: string })[] {
    const places =
      this.strands.size > 0 ? [...this.strands] : [...this.processes].map(([name, { at }]) => [name, at] as const);
    return places.map(([process, at]) => ({ process, ...at }));
  }

  copy(): RunState {
    const copy = new RunState();
    for (const [name, state] of this.processes)
      copy.processes.set(name, { ...state, variables: new Map(state.variables) });
    for (const [strand, at] of this.strands) copy.strands.set(strand, at);
    return copy;
  }

  apply(step: TraceStep): void {
    for (const { process, file, line, finished } of step.stops) {
      const state = this.stateOf(process);
      state.at = line === undefined || finished ? undefined : { file, line };
      state.status = finished ? "finished" : "live";
    }
    step.strands?.forEach((strand, index) => {
      this.strands.set(strand, index === 0 ? this.stateOf(step.process).at : undefined);
    });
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
