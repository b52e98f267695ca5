import { type ComponentId, type Dependencies, OfferKind, type PlainOffer } from "@allways/kernel/dependencies";
import { Arena, type Slot, TripleMap } from "@allways/kernel/model";

/** The words of an obligation: that a local state, and all that follow it, ignore a message. */
const Word = { local: 0, message: 1, isBroken: 2, reliedOnIn: 3, nextOfLocal: 4, causes: 5 } as const;

/** One local state leads to another, by a step or by a renaming that takes these names to those. */
interface Edge {
  readonly to: ComponentId;
  readonly names?: ReadonlyMap<Slot, Slot>;
}

/**
 * Decides which messages are dead, by pushing each (local state, message) pair along the graph of local states that the
 * search has seen. If the message has an effect at some later state, the obligations that led there are all broken.
 * As the graph grows the pairs are pushed further, so when the search ends they have been checked against all of it.
 */
export class Obligations {
  /** How many pairs have been tried in the machine for this alone. */
  tests: number = 0;
  /** How many obligations that the current attempt relied on have been broken. */
  failures: number = 0;

  private readonly nodes = new Arena();
  private readonly byPair = new TripleMap();
  /** By local state: its edges, and the first of its obligations. */
  private readonly edges = new Map<ComponentId, Edge[]>();
  private readonly firstOf = new Map<ComponentId, number>();
  private readonly knownSteps = new TripleMap();
  private readonly renamedMessages = new Map<string, readonly ComponentId[]>();
  private readonly localSteps = new Arena();
  /** By process name: all that a renaming has exchanged it with, itself included. */
  private readonly orbits = new Map<Slot, Slot[]>();
  /** New edges, and new obligations, that are yet to be followed. */
  private readonly newEdges: [from: ComponentId, edge: Edge][] = [];
  private readonly newNodes: number[] = [];
  private attempt = 1;

  /** The memo must be empty, so that no step goes unseen. */
  constructor(private readonly tables: Dependencies) {
    tables.memo.localSteps = this.localSteps;
  }

  beginAttempt(): void {
    this.attempt++;
    this.failures = 0;
  }

  close(): void {
    this.tables.memo.localSteps = undefined;
  }

  /** Whether the search may drop a message that this local state could take. If so, it relies on that from now on. */
  isDead(local: ComponentId, message: ComponentId): boolean {
    let node = this.byPair.get(local, message, 0);
    if (node === 0) {
      if (!this.ignores(local, message, true)) return false;
      node = this.add(local, message);
      this.pushNodes();
    }
    if (this.nodes.words[node + Word.isBroken] === 1) return false;
    this.nodes.words[node + Word.reliedOnIn] = this.attempt;
    return true;
  }

  readonly noteRenaming = (from: ComponentId, to: ComponentId, names: readonly (readonly [Slot, Slot])[]): void => {
    this.newEdges.push([from, { to, names: new Map(names) }]);
  };

  readonly noteExchange = (name: Slot, image: Slot): void => {
    if (this.orbits.get(name)?.includes(image)) return;
    const orbit = [...this.orbitOf(name), ...this.orbitOf(image)];
    for (const member of orbit) this.orbits.set(member, orbit);
    this.renamedMessages.clear();
    for (const first of this.firstOf.values()) this.newNodes.push(...this.listFrom(first));
  };

  /** Pushes the obligations along the steps and renamings that have been seen since the last call. */
  catchUp(): void {
    const { localSteps, newEdges, knownSteps } = this;
    if (localSteps.length === 1 && newEdges.length + this.newNodes.length === 0) return;
    for (let at = 1; at < localSteps.length; at += 2) {
      const [from, to] = [localSteps.words[at], localSteps.words[at + 1]];
      if (from === to || knownSteps.get(from, to, 0) !== 0) continue;
      knownSteps.set(from, to, 0, 1);
      newEdges.push([from, { to }]);
    }
    localSteps.clear();
    for (const [from, edge] of newEdges.splice(0)) {
      if (!this.edges.get(from)?.push(edge)) this.edges.set(from, [edge]);
      for (const node of this.listFrom(this.firstOf.get(from) ?? 0)) this.push(node, edge);
    }
    this.pushNodes();
  }

  private pushNodes(): void {
    const { components } = this.tables.store;
    for (let node = this.newNodes.pop(); node !== undefined; node = this.newNodes.pop()) {
      const local = this.nodes.words[node + Word.local];
      for (const edge of this.edges.get(local) ?? []) this.push(node, edge);
      // A renaming that leaves the local state as it is may still move the message's other names.
      if (this.orbits.size > 0)
        this.push(node, { to: local, names: new Map(Array.from(components.mentions(local), (name) => [name, name])) });
    }
  }

  private push(node: number, { to, names }: Edge): void {
    const own = this.nodes.words[node + Word.message];
    for (const message of names === undefined ? [own] : this.imagesOf(own, names)) {
      if (this.nodes.words[node + Word.isBroken] === 1) return;
      let next = this.byPair.get(to, message, 0);
      if (next === 0) {
        next = this.add(to, message);
        if (names === undefined && !this.ignores(to, message, false)) this.nodes.words[next + Word.isBroken] = 1;
      }
      if (this.nodes.words[next + Word.isBroken] === 1) this.breakFrom(node);
      else if (next !== node) {
        const cause = this.nodes.add([node, this.nodes.words[next + Word.causes]]);
        this.nodes.words[next + Word.causes] = cause;
      }
    }
  }

  private breakFrom(first: number): void {
    const { words } = this.nodes;
    const pending = [first];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (words[node + Word.isBroken] === 1) continue;
      words[node + Word.isBroken] = 1;
      if (words[node + Word.reliedOnIn] === this.attempt) this.failures++;
      for (let cause = words[node + Word.causes]; cause !== 0; cause = words[cause + 1]) pending.push(words[cause]);
    }
  }

  private add(local: ComponentId, message: ComponentId): number {
    const node = this.nodes.add([local, message, 0, 0, this.firstOf.get(local) ?? 0, 0]);
    this.firstOf.set(local, node);
    this.byPair.set(local, message, 0, node);
    this.newNodes.push(node);
    return node;
  }

  /** Those that are not broken. */
  private listFrom(first: number): number[] {
    const { words } = this.nodes;
    const list: number[] = [];
    for (let node = first; node !== 0; node = words[node + Word.nextOfLocal])
      if (words[node + Word.isBroken] === 0) list.push(node);
    return list;
  }

  private orbitOf(name: Slot): Slot[] {
    return this.orbits.get(name) ?? [name];
  }

  /** The message under each renaming that agrees with `names`. */
  private imagesOf(message: ComponentId, names: ReadonlyMap<Slot, Slot>): readonly ComponentId[] {
    const { store } = this.tables;
    const own = [...store.components.mentions(message)];
    const taken = [...names.values()];
    const choices = own.map((name) =>
      names.has(name) ? [names.get(name) as Slot] : this.orbitOf(name).filter((image) => !taken.includes(image)),
    );
    const key = `${message} ${choices.join(" ")}`;
    let images = this.renamedMessages.get(key);
    if (images === undefined) {
      const renamings = choices.reduce<Slot[][]>(
        (all, options) =>
          all.flatMap((some) => options.filter((image) => !some.includes(image)).map((image) => [...some, image])),
        [[]],
      );
      images = renamings.map((renaming) =>
        store.renamed(message, (name) => store.slots.nameOf(renaming[own.indexOf(store.slots.numberOf(name))])),
      );
      this.renamedMessages.set(key, images);
    }
    return images;
  }

  /** A state that takes no message ignores them all. */
  private ignores(local: ComponentId, message: ComponentId, isReal: boolean): boolean {
    const { store, memo } = this.tables;
    const process = store.slots.numberOf(store.components.ownerOf(local));
    const loaded = store.vector.ids[process];
    store.vector.put(process, local);
    try {
      return store.locals.profile(local).offers.every((offer, index) => {
        if (!takesMessages(offer)) return true;
        if (!isReal) this.tests++;
        return memo.ignores(process, index, message, isReal);
      });
    } finally {
      store.vector.put(process, loaded);
    }
  }
}

export function takesMessages({ kind, on }: PlainOffer): boolean {
  return kind === OfferKind.message && on === 0;
}
