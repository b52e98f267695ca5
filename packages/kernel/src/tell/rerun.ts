import type { Position } from "../machine.ts";
import type { Name } from "../name.ts";
import type { Space } from "../space.ts";
import { noFindings } from "../step/findings.ts";
import { EFFECT, Effect, OUTCOME_HEAD } from "../step/outcome.ts";
import type { Listener } from "../step/run.ts";
import { type Attempt, MOST_RUNS, Step } from "../step/step.ts";
import { Link } from "../store/messages.ts";
import type { TraceEvent } from "../trace.ts";
import type { Value } from "../value.ts";
import type { Post } from "./post.ts";
import { located, type Stage } from "./stage.ts";

/** Runs one step of a trace again, with no memo and no variable left out, and puts what it does into words. */
export class Rerun implements Listener {
  readonly events: TraceEvent[] = [];
  /** The slots of the processes that it started. */
  readonly children: number[] = [];

  private readonly word: string;

  constructor(
    private readonly space: Space,
    private readonly stage: Stage,
    private readonly post: Post,
    private readonly process: number,
  ) {
    this.word = stage.wordFor(process);
  }

  /** `outcome` is the offset of what the search remembers this step to do. */
  run(offer: number, taken: number, outcome: number): void {
    const { store, reach, memo } = this.space;
    const { words } = memo.arena;
    const expected = [...words.subarray(outcome, outcome + OUTCOME_HEAD + EFFECT * words[outcome + 2])];
    const step = new Step(store, reach, noFindings(store.program.points.length), this.process, offer, taken);
    const matches = ({ outcome: found }: Attempt): boolean => found.join() === expected.join();
    for (const start of new Set([this.stage.whole(this.process), store.vector.ids[this.process]])) {
      let script: number[] | undefined = [...(memo.scripts.get(outcome) ?? [])];
      for (let runs = 0; script !== undefined && runs < MOST_RUNS; runs++) {
        const attempt: Attempt = step.attempt(script, start);
        if (matches(attempt)) {
          const heard = step.attempt(script, start, this);
          const { local } = matches(heard) ? heard : attempt;
          if (local !== undefined) this.stage.keep(this.process, local);
          this.tellFailure(expected);
          return;
        }
        script = attempt.nextScript;
      }
    }
    throw new Error(`a step of ${this.word} did something else when it was run again`);
  }

  nameOf(name: Name, label?: string): string {
    return this.stage.nameOf(name, label);
  }

  read(cell: Name): Value {
    return this.stage.read(cell);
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
    this.stage.cast.forget(name);
  }

  spawned(name: Name, local: Value, at?: Position): void {
    const { slots, program } = this.space.store;
    this.children.push(slots.numberOf(name));
    this.stage.keep(slots.numberOf(name), local);
    this.add("spawn", `creates ${this.stage.nameOf(name, program.machine.status(local).kind)}`, at);
  }

  sent(receiver: number, message: number, at?: Position): void {
    const { messages } = this.space.store;
    if (messages.link(message) === Link.reply) return;
    const to = this.stage.wordFor(receiver);
    const text = this.stage.show(messages.value(message));
    const told = this.post.add(receiver, message, { from: this.word, to, text });
    this.events.push({
      kind: "send",
      process: this.word,
      text: `sends ${text} to ${to}`,
      ...located(at),
      message: told,
    });
  }

  private tellFailure(outcome: readonly number[]): void {
    if (outcome.length === OUTCOME_HEAD || outcome.at(-EFFECT) !== Effect.halt) return;
    const failure = this.space.store.locals.failureIn(outcome.at(-1) as number);
    if (failure !== undefined) this.add("error", `fails: ${failure.message}`, failure.at);
  }

  private add(kind: TraceEvent["kind"], text: string, at?: Position): void {
    this.events.push({ kind, process: this.word, text, ...located(at) });
  }
}
