import type { Position } from "../machine.ts";
import type { Name } from "../name.ts";
import type { StateSpace } from "../state-space.ts";
import { type Findings, noFindings } from "../step/findings.ts";
import { EFFECT, Effect, OUTCOME_HEAD } from "../step/outcome.ts";
import { MOST_RUNS, type RunResult, Step } from "../step/step.ts";
import type { StepListener } from "../step/step-port.ts";
import type { ComponentId } from "../store/components.ts";
import { Link } from "../store/messages.ts";
import type { Slot } from "../store/slots.ts";
import type { Value } from "../value.ts";
import type { TraceEvent } from "./format.ts";
import type { MessageTracker } from "./message-tracker.ts";
import { located, type StateView } from "./state-view.ts";

/** Runs one step of a trace again, with no memo and no variable left out, and puts what it does into words. */
export class StepRerun implements StepListener {
  readonly events: TraceEvent[] = [];
  /** The slots of the processes that it started. */
  readonly children: number[] = [];
  readonly findings: Findings;

  private readonly word: string;

  constructor(
    private readonly space: StateSpace,
    private readonly stateView: StateView,
    private readonly tracker: MessageTracker,
    private readonly process: Slot,
  ) {
    this.findings = noFindings(0);
    this.word = stateView.wordFor(process);
  }

  /** `outcome` is the offset of what the search remembers this step to do. */
  run(offer: number, taken: ComponentId, outcome: number): void {
    const { store, reach, memo } = this.space;
    const { words } = memo.arena;
    const expected = [...words.subarray(outcome, outcome + OUTCOME_HEAD + EFFECT * words[outcome + 2])];
    const step = new Step(store, reach, this.findings, this.process, offer, taken);
    const matches = ({ outcome: found }: RunResult): boolean => found.join() === expected.join();
    for (const start of new Set([this.stateView.whole(this.process), store.vector.ids[this.process]])) {
      let script: number[] | undefined = [...(memo.scripts.get(outcome) ?? [])];
      for (let runs = 0; script !== undefined && runs < MOST_RUNS; runs++) {
        const result: RunResult = step.run(script, start);
        if (matches(result)) {
          this.findings.overapproximations.clear();
          const heard = step.run(script, start, this);
          const { local } = matches(heard) ? heard : result;
          if (local !== undefined) this.stateView.keep(this.process, local);
          this.traceFailure(expected);
          return;
        }
        script = result.nextScript;
      }
    }
    throw new Error(`a step of ${this.word} did something else when it was run again`);
  }

  nameOf(name: Name, label?: string): string {
    return this.stateView.nameOf(name, label);
  }

  read(cell: Name): Value {
    return this.stateView.read(cell);
  }

  note(text: string, at?: Position): void {
    this.add("note", text, at);
  }

  chose(text: string, at?: Position): void {
    this.add("choice", text, at);
  }

  printed(text: string, at?: Position): void {
    this.add("print", `prints ${JSON.stringify(text.replace(/\n$/, ""))}`, at);
  }

  made(name: Name): void {
    this.stateView.names.forget(name);
  }

  spawned(name: Name, local: Value, at?: Position): void {
    const { slots, program } = this.space.store;
    this.children.push(slots.numberOf(name));
    this.stateView.keep(slots.numberOf(name), local);
    this.add("spawn", `creates ${this.stateView.nameOf(name, program.machine.status(local).kind)}`, at);
  }

  sent(receiver: Slot, message: ComponentId, at?: Position): void {
    const { messages } = this.space.store;
    if (messages.link(message) === Link.reply) return;
    const to = this.stateView.wordFor(receiver);
    const text = this.stateView.show(messages.value(message));
    const traced = this.tracker.add(receiver, message, { from: this.word, to, text });
    this.events.push({
      kind: "send",
      process: this.word,
      text: `sends ${text} to ${to}`,
      ...located(at),
      message: traced,
    });
  }

  private traceFailure(outcome: readonly number[]): void {
    if (outcome.length === OUTCOME_HEAD || outcome.at(-EFFECT) !== Effect.halt) return;
    const failure = this.space.store.locals.failureIn(outcome.at(-1) as number);
    if (failure !== undefined) this.add("error", `fails: ${failure.message}`, failure.at);
  }

  private add(kind: TraceEvent["kind"], text: string, at?: Position): void {
    this.events.push({ kind, process: this.word, text, ...located(at) });
  }
}
