import type { Namer } from "../machine.ts";
import { Name } from "../name.ts";
import type { Store } from "../store/store.ts";

/** The words that a trace uses for names. A name that is freed and made again gets a new word. */
export class DisplayNames {
  constructor(
    /** The labels that are known to have several bearers, so that the first is numbered too. */
    private readonly shared: ReadonlySet<string>,
    private readonly words: Map<Name, string> = new Map(),
    private readonly bearers: Map<string, number> = new Map(),
    /** In order of appearance. */
    readonly processes: string[] = [],
  ) {}

  clone(): DisplayNames {
    return new DisplayNames(this.shared, new Map(this.words), new Map(this.bearers), [...this.processes]);
  }

  wordFor(name: Name): string | undefined {
    return this.words.get(name);
  }

  forget(name: Name): void {
    this.words.delete(name);
  }

  introduce(name: Name, label: string): string {
    const isProcess = name.kind === "process";
    let word = label;
    if (name !== Name.root) {
      const key = isProcess ? `#${label}` : label;
      const count = (this.bearers.get(key) ?? 0) + 1;
      this.bearers.set(key, count);
      if (isProcess || count > 1 || this.shared.has(label)) word = `${label}#${count}`;
    }
    this.words.set(name, word);
    if (isProcess) this.processes.push(word);
    return word;
  }

  /** The labels of channels and cells that turned out to have several bearers. */
  sharedLabels(): Set<string> {
    return new Set([...this.bearers].filter(([key, count]) => count > 1 && !key.startsWith("#")).map(([key]) => key));
  }
}

/** Words names by their labels alone, for what must not change when symmetry renames them. */
export function anonymous({ components, vector, slots }: Store): Namer {
  return {
    nameOf: (name, label) => label ?? name.kind,
    read: (cell) => components.contentOf(vector.ids[slots.numberOf(cell)]),
  };
}
