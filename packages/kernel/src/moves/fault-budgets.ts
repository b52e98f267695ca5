import { Name } from "../name.ts";
import type { ModelOptions } from "../request.ts";
import type { Findings } from "../step/findings.ts";
import { Sort } from "../store/components.ts";
import { TripleMap } from "../store/ints.ts";
import { FAULTS_SLOT } from "../store/slots.ts";
import type { Store } from "../store/store.ts";

export const Fault = { timeout: 0, loss: 1, crash: 2, duplicate: 3, restart: 4 } as const;

const SPENT = -1;

/** The budgets of a run. A state counts only the faults that have one. */
export class FaultBudgets {
  private readonly budgets: readonly number[];
  private readonly after = new TripleMap();

  constructor(
    private readonly store: Store,
    private readonly findings: Findings,
  ) {
    const model: ModelOptions = store.rules.model;
    const unbounded = Number.POSITIVE_INFINITY;
    this.budgets = [
      model.maxTimeouts ?? unbounded,
      model.maxLosses ?? unbounded,
      model.crashes ?? 0,
      model.duplicates ?? 0,
      model.restarts ?? 0,
    ];
  }

  isCounted(fault: number): boolean {
    return this.budgets[fault] !== Number.POSITIVE_INFINITY;
  }

  allows(fault: number): boolean {
    return this.budgets[fault] > 0 && (!this.isCounted(fault) || this.next(fault) !== SPENT);
  }

  /** Whether a timeout or a loss that is due may happen. If not, its budget has held something back. */
  admits(fault: typeof Fault.timeout | typeof Fault.loss): boolean {
    if (this.allows(fault)) return true;
    this.findings.binding.add(fault === Fault.timeout ? "maxTimeouts" : "maxLosses");
    return false;
  }

  /** Whether a process may yet crash, restart, or meet a fault of its language's own. */
  get allowsProcessFault(): boolean {
    return this.allows(Fault.crash) || this.allows(Fault.restart) || this.store.program.machine.hasOwnFaults === true;
  }

  /** Counts the fault in the current state. */
  spend(fault: number): void {
    if (this.isCounted(fault)) this.store.vector.set(FAULTS_SLOT, this.next(fault));
  }

  private next(fault: number): number {
    const { vector, components } = this.store;
    const now = vector.ids[FAULTS_SLOT];
    let next = this.after.get(now, fault, 0);
    if (next === 0) {
      const used = (components.contentOf(now) as number[] | undefined) ?? this.budgets.map(() => 0);
      next = ++used[fault] > this.budgets[fault] ? SPENT : components.of(Sort.faults, Name.root, used);
      this.after.set(now, fault, 0, next);
    }
    return next;
  }
}
