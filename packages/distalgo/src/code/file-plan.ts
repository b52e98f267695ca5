// Which facts about files a state must hold. Most files are only read or only written, and then no state holds
// anything of them. That is assumed of each fact until a run shows otherwise; each access checks it with no knowledge of
// other runs, so the threads of a search need not confer.
import type { FileFact, PyValue } from "@allways/python";
import type { Assumptions } from "./assumptions.ts";

/** Who reads or writes a fact. Whatever is allowed to one is allowed to those before it. */
export enum Accessor {
  Nobody,
  /** Main, before it has created a process. */
  LoneMain,
  Main,
  Anyone,
}

export interface Access {
  read: Accessor;
  written: Accessor;
}

const ACCESSORS = [
  "",
  "by main before it creates a process",
  "by main after it creates a process",
  "by a process other than main",
];
const NO_FILES = "no run uses a file";
const ASSUMPTION = /^(.*) is not (read|written) (by [\w ]+)$/s;

/**
 * The most that may be done with a fact without a new plan, given what is known to be done. A write is kept only if a
 * reader can come after it. Each process has its own copy of what is kept, as of its creation, which is exact unless
 * anyone may both read and write.
 */
function widened({ read, written }: Access): Access {
  if (written === Accessor.Nobody) return { read: Accessor.Anyone, written };
  if (read <= Accessor.LoneMain) return { read, written: Accessor.Anyone };
  if (written === Accessor.LoneMain) return { read: Accessor.Anyone, written };
  return read === Accessor.Main && written === Accessor.Main ? { read, written } : SHARED;
}

const INPUT: Access = { read: Accessor.Anyone, written: Accessor.Nobody };
const SHARED: Access = { read: Accessor.Anyone, written: Accessor.Anyone };
const OUTPUT: Access = { read: Accessor.Nobody, written: Accessor.Anyone };
/** A program that makes up names of files would otherwise start the search again for each. */
const MOST_PLANNED = 48;

export const isKept = ({ read, written }: Access): boolean => read > Accessor.Nobody && written > Accessor.Nobody;
export const isShared = ({ read, written }: Access): boolean => read === Accessor.Anyone && written === Accessor.Anyone;

export class FilePlan {
  /** Some fact is both read and written, so states hold it. */
  readonly keepsFacts: boolean;
  /** Some fact passes between processes, so it is in a shared cell. */
  readonly sharesFacts: boolean;
  private readonly allowed = new Map<string, Access>();
  /** For the facts that no earlier attempt has told of. */
  private readonly fallback: Access | undefined;
  /** What this load has seen. To report it all at once saves attempts. */
  private readonly seen = new Map<string, Access>();

  constructor(
    private readonly assumptions: Assumptions,
    invalidatedBefore: readonly string[],
    /** Every fact is shared as soon as one is used. */
    private readonly isLiteral: boolean,
  ) {
    const known = new Map<string, Access>();
    for (const [, fact, way, accessor] of invalidatedBefore.map((name) => ASSUMPTION.exec(name) ?? []))
      if (ACCESSORS.includes(accessor)) note(known, fact, way as keyof Access, ACCESSORS.indexOf(accessor));
    for (const [fact, access] of known) this.allowed.set(fact, widened(access));
    const plans = [...this.allowed.values()];
    if (plans.filter(isKept).length > MOST_PLANNED || !assumptions.holds(NO_FILES)) this.fallback = SHARED;
    this.keepsFacts = plans.some(isKept) || this.fallback !== undefined;
    this.sharesFacts = plans.some(isShared) || this.fallback !== undefined;
  }

  of(fact: FileFact<PyValue>): Access {
    return this.allowed.get(fact.name) ?? this.fallback ?? (fact.isInput ? INPUT : OUTPUT);
  }

  /** Checks an access against the plan, and gives the plan. */
  check(fact: FileFact<PyValue>, way: keyof Access, accessor: Accessor): Access {
    const plan = this.of(fact);
    if (this.isLiteral) this.assumptions.invalidate(NO_FILES);
    const seen = note(this.seen, fact.name, way, accessor);
    if (this.isLiteral || accessor <= plan[way]) return plan;
    for (const each of ["read", "written"] as const)
      if (seen[each] > Accessor.Nobody)
        this.assumptions.invalidate(`${fact.name} is not ${each} ${ACCESSORS[seen[each]]}`);
    return plan;
  }
}

function note(accesses: Map<string, Access>, fact: string, way: keyof Access, accessor: Accessor): Access {
  const access = accesses.get(fact) ?? { read: Accessor.Nobody, written: Accessor.Nobody };
  access[way] = Math.max(access[way], accessor);
  accesses.set(fact, access);
  return access;
}
