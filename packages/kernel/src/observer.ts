import type { World } from "./language.ts";
import type { Namer } from "./machine.ts";
import type { Name } from "./name.ts";
import type { Findings } from "./step/findings.ts";
import { RECORD } from "./store/components.ts";
import { TripleMap } from "./store/ints.ts";
import type { Store } from "./store/store.ts";
import type { Value } from "./value.ts";

const MOST_ANSWERS = 1 << 19;
const MOST_VALUES = 1 << 15;
/** By their codes in the table, where 0 means "not asked yet". */
const ANSWERS = [undefined, true, false, undefined];
const NO_BINDINGS: readonly Name[] = [];

/** Evaluates properties in the loaded state. Answers are remembered by the hash of all that properties can see. */
export class Observer {
  private readonly answers = new TripleMap();
  private readonly values = new Map<number, Value>();
  /** Numbers each pair of a question so far and one more binding. */
  private readonly questions = new TripleMap();
  private version = -1;
  private low = 0;
  private high = 0;

  constructor(
    private readonly store: Store,
    private readonly findings: Findings,
  ) {}

  /** Whether `Demand.expressions[index]` is true; see `Program.holds`. */
  holds(index: number, bindings: readonly Name[] = NO_BINDINGS): boolean | undefined {
    if (this.version !== this.store.vector.version) this.hashViews();
    let question = -1 - index;
    for (let at = 0; at < bindings.length; at++) question = this.bind(question, bindings[at]);
    const known = this.answers.get(this.low, this.high, question);
    if (known !== 0) return ANSWERS[known];
    const holds = this.store.program.holds(index, this.world(), bindings);
    if (this.answers.size > MOST_ANSWERS) this.answers.clear();
    this.answers.set(this.low, this.high, question, ANSWERS.lastIndexOf(holds));
    return holds;
  }

  /** How many processes or strands are at `Demand.places[place]`. */
  crowd(place: number): number {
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
    const breaksSymmetry = (reason: string): void => {
      this.findings.asymmetry ??= { message: reason };
    };
    return { processes, cells, breaksSymmetry, namer };
  }

  private valueOf(component: number): Value {
    if (!this.values.has(component)) this.values.set(component, this.store.components.contentOf(component));
    return this.values.get(component);
  }

  private bind(question: number, name: Name): number {
    const number = this.store.slots.numberOf(name);
    if (this.questions.get(question, number, 0) === 0) this.questions.set(question, number, 0, this.questions.size + 1);
    return this.questions.get(question, number, 0);
  }

  private hashViews(): void {
    const { vector, slots, locals } = this.store;
    this.version = vector.version;
    this.low = 0;
    this.high = 0;
    for (const process of slots.processes) this.include(locals.view(vector.ids[process]));
    for (const cell of slots.watched) this.include(vector.ids[cell]);
  }

  private include(component: number): void {
    const { records } = this.store.components;
    this.low ^= records[component * RECORD];
    this.high ^= records[component * RECORD + 1];
  }
}
