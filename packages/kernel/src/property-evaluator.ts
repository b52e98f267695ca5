import type { World } from "./language.ts";
import type { Namer } from "./machine.ts";
import type { Fingerprint } from "./model.ts";
import type { Name } from "./name.ts";
import { breakSymmetry, type Findings, remark } from "./step/findings.ts";
import { type ComponentId, RECORD } from "./store/components.ts";
import { scramble, TripleMap } from "./store/ints.ts";
import type { Store } from "./store/store.ts";
import type { Value } from "./value.ts";

const MOST_ANSWERS = 1 << 19;
const MOST_VALUES = 1 << 15;
/** By their codes in the table, where 0 means "not asked yet". */
const ANSWERS = [undefined, true, false, undefined];
const NO_BINDINGS: readonly Name[] = [];

/** Evaluates properties in the loaded state. Answers are remembered by the hash of all that properties can see. */
export class PropertyEvaluator {
  private readonly answers = new TripleMap();
  private readonly values = new Map<number, Value>();
  private readonly hash = { low: 0, high: 0 };
  private version = -1;

  constructor(
    private readonly store: Store,
    private readonly findings: Findings,
  ) {}

  /** Whether `Demand.expressions[index]` is true; see `Program.holds`. */
  holds(index: number): boolean | undefined {
    const { low, high } = this.viewHash();
    const known = this.answers.get(low, high, index);
    if (known !== 0) return ANSWERS[known];
    const { program, rules } = this.store;
    const holds = program.holds(index, this.world(), NO_BINDINGS);
    const { role, option, text } = rules.demand.expressions[index];
    if (holds === false && role === "bound") remark(this.findings.bounds, `runs were cut off by ${option} ${text}`);
    if (this.answers.size > MOST_ANSWERS) this.answers.clear();
    this.answers.set(low, high, index, ANSWERS.lastIndexOf(holds));
    return holds;
  }

  /** How many processes or strands are at `Demand.places[place]`. */
  occupancy(place: number): number {
    const { vector, slots, locals } = this.store;
    const { processes } = slots;
    let count = 0;
    for (let at = 0; at < processes.length; at++) {
      const { places } = locals.profile(vector.ids[processes[at]]);
      if (place < places.length) count += places[place];
    }
    return count;
  }

  world(namer?: Namer): World {
    const { vector, slots, locals } = this.store;
    if (this.values.size > MOST_VALUES) this.values.clear();
    const processes: { name: Name; view: Value }[] = [];
    for (const process of slots.processes) {
      const view = locals.view(vector.ids[process]);
      if (view !== 0) processes.push({ name: slots.nameOf(process), view: this.valueOf(view) });
    }
    const cells = slots.watched
      .filter((cell) => vector.ids[cell] !== 0)
      .map((cell) => ({ name: slots.nameOf(cell), value: this.valueOf(vector.ids[cell]) }));
    const breaksSymmetry = (reason: string, names?: readonly Name[]): void =>
      breakSymmetry(this.findings, this.store, { message: `in a property, ${reason}` }, names);
    return { processes, cells, breaksSymmetry, namer };
  }

  private valueOf(component: ComponentId): Value {
    if (!this.values.has(component)) this.values.set(component, this.store.components.contentOf(component));
    return this.values.get(component);
  }

  /** A hash of all that properties can see, and of the kinds of the processes that they see. */
  viewHash(): Fingerprint {
    const { vector, slots, locals, components } = this.store;
    if (this.version === vector.version) return this.hash;
    this.version = vector.version;
    const { processes, watched } = slots;
    let low = 0;
    let high = 0;
    for (let at = 0; at < processes.length; at++) {
      const local = vector.ids[processes[at]];
      const view = locals.view(local);
      if (view === 0) continue;
      low ^= components.records[view * RECORD];
      high ^= scramble(components.records[view * RECORD + 1] + locals.profile(local).kindHash);
    }
    for (let at = 0; at < watched.length; at++) {
      low ^= components.records[vector.ids[watched[at]] * RECORD];
      high ^= components.records[vector.ids[watched[at]] * RECORD + 1];
    }
    this.hash.low = low;
    this.hash.high = high;
    return this.hash;
  }
}
