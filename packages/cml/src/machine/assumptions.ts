// What a load may assume about the cells that properties read. The run checks each.

export const NAMED_REFS = "properties read only the refs that they name";
export const NAMED_SYNC_VARS = "properties read only the SyncVars and mailboxes that they name";
export const SINGLE_INSTANCE = "the refs that a property reads together are made once";

type Assumption = typeof NAMED_REFS | typeof NAMED_SYNC_VARS | typeof SINGLE_INSTANCE;

export class Assumptions {
  /** Those that this load made and a run has proved false. The search then starts again without them. */
  readonly refuted: Assumption[] = [];

  constructor(private readonly dropped: readonly string[]) {}

  makes(assumption: Assumption): boolean {
    return !this.dropped.includes(assumption);
  }

  refute(assumption: Assumption): void {
    if (this.makes(assumption) && !this.refuted.includes(assumption)) this.refuted.push(assumption);
  }
}
