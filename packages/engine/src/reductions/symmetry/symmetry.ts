import type { Assumption, Ending, Findings, Model, Successors } from "@allways/kernel/model";
import { type Expansion, ReducedModel } from "../../explore/reduced-model.ts";
import type { CanonicalForm } from "./canonical-form.ts";

/**
 * Symmetry reduction (Ip and Dill, "Better verification through symmetry", 1996), with no declared scalarsets.
 *
 * A state holds all that its processes know. So while no step and no property orders, hashes or formats a name, every
 * renaming is an automorphism: it maps runs to runs, and no property can tell a state from its image. That condition
 * is checked as the program runs, class by class: the names of a class that breaks it are pinned. Each state is replaced by one image; if two of an orbit get different ones, that
 * costs states but not soundness.
 *
 * For example, "Node#1 has voted and Node#2 has not" stands for the state in which it is the other way round.
 */
export class Symmetry extends ReducedModel {
  constructor(
    inner: Model,
    private readonly form: CanonicalForm,
    private readonly findings: Findings,
  ) {
    super(inner);
  }

  override invalidated(isLast?: boolean): Assumption | undefined {
    const { asymmetry, pinned } = this.findings;
    const holds = asymmetry === undefined && [...pinned.keys()].every((id) => this.form.pinned.includes(id));
    return holds ? super.invalidated(isLast) : "symmetry";
  }

  override expand(out: Successors, expansion?: Expansion): Ending {
    const start = out.count;
    const ending = super.expand(out, expansion);
    for (let index = start; index < out.count; index++) this.form.reduce(out, index);
    return ending;
  }

  override represent(successors: Successors, index: number): void {
    super.represent(successors, index);
    this.form.reduce(successors, index);
  }

  override signatureOf(successors: Successors, index: number): number {
    super.signatureOf(successors, index);
    return this.form.invariantOf(successors, index);
  }
}
