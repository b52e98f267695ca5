import { Name } from "../name.ts";
import type { CommunicationGraph } from "../step/communication-graph.ts";
import { type Findings, remark } from "../step/findings.ts";
import { EFFECT, Effect, Flag, OUTCOME_HEAD } from "../step/outcome.ts";
import { type ComponentId, Sort } from "../store/components.ts";
import { FULL } from "../store/inboxes.ts";
import { type Arena, TripleMap } from "../store/ints.ts";
import { isLossy } from "../store/messages.ts";
import { FAILURE_SLOT, MOST_SLOTS, OUTPUT_SLOT, type Slot } from "../store/slots.ts";
import type { Store } from "../store/store.ts";

/** Applies the outcomes of steps to the current state. */
export class Effects {
  private readonly outputs = new TripleMap();
  private readonly marks = new Int32Array(MOST_SLOTS);
  private readonly pending: number[] = [];
  private mark = 0;

  constructor(
    private readonly store: Store,
    private readonly outcomes: Arena,
    private readonly findings: Findings,
    private readonly communication: CommunicationGraph,
  ) {}

  /** Returns the outcome's flags, with those that depend on the state. */
  apply(process: Slot, outcome: number): number {
    const { vector, slots } = this.store;
    const { words } = this.outcomes;
    let flags = words[outcome];
    vector.set(process, words[outcome + 1]);
    if ((flags & Flag.finishes) !== 0 && this.store.inboxOf(process) !== 0) vector.set(slots.inboxOf[process], 0);
    const end = outcome + OUTCOME_HEAD + EFFECT * words[outcome + 2];
    for (let at = outcome + OUTCOME_HEAD; at < end; at += EFFECT) {
      if (words[at] === Effect.send) flags |= this.send(process, words[at + 1], words[at + 2]);
      else this.applyRare(process, words[at], words[at + 1], words[at + 2]);
    }
    return flags;
  }

  /** Stops every process but the root. One that properties can see stays as they last saw it. */
  stopOthers(): void {
    const { vector, slots, locals } = this.store;
    for (const process of slots.processes) {
      const local = vector.ids[process];
      if (slots.nameOf(process) !== Name.root && !locals.profile(local).finished)
        vector.set(process, locals.tombstone(local));
    }
  }

  /** Clears the cells and finished processes that nothing can reach. */
  collectGarbage(): void {
    const { vector, slots, locals, components, program } = this.store;
    const { ids } = vector;
    const { marks, pending } = this;
    this.mark = (this.mark + 1) | 0;
    const { mark } = this;
    const keepsAll = program.machine.naming === "creation";
    for (const process of slots.processes) {
      const local = ids[process];
      if (local !== 0 && (keepsAll || !locals.profile(local).finished || locals.view(local) !== 0))
        pending.push(process);
    }
    for (const cell of slots.watched) pending.push(cell);
    while (pending.length > 0) {
      const slot = pending.pop() as number;
      if (marks[slot] === mark) continue;
      marks[slot] = mark;
      const mentions = components.mentions(ids[slot]);
      for (let at = 0; at < mentions.length && mentions[at] < MOST_SLOTS; at++) pending.push(mentions[at]);
      if (slots.inboxOf[slot] !== 0) pending.push(slots.inboxOf[slot]);
    }
    for (let slot = FAILURE_SLOT + 1; slot < slots.width; slot++) {
      if (ids[slot] !== 0 && marks[slot] !== mark) vector.set(slot, 0);
    }
  }

  private send(sender: Slot, receiver: Slot, message: ComponentId): number {
    const { vector, slots, locals, inboxes, messages, rules } = this.store;
    this.communication.noteSend(sender, receiver, message);
    if (locals.profile(vector.ids[receiver]).finished) return 0;
    const slot = slots.inboxOf[receiver];
    const inbox = inboxes.append(vector.ids[slot], message, receiver);
    if (inbox !== FULL) {
      vector.set(slot, inbox);
      return 0;
    }
    this.findings.binding.add("maxQueue");
    if (isLossy(messages.link(message))) return Flag.global;
    remark(this.findings.bounds, `runs that overfill a link were cut off (--max-queue ${rules.model.maxQueue})`);
    return Flag.global | Flag.cut;
  }

  private applyRare(process: Slot, kind: number, slot: Slot, component: ComponentId): void {
    const { vector, rules } = this.store;
    if (kind === Effect.spawn || kind === Effect.write) vector.set(slot, component);
    if (kind === Effect.spawn) this.communication.noteSpawn(process, slot);
    else if (kind === Effect.halt) vector.set(FAILURE_SLOT, component);
    else if (kind === Effect.stopAll) this.stopOthers();
    else if (kind === Effect.event && rules.keepsOutput) vector.set(OUTPUT_SLOT, this.printed(component));
  }

  /** Output is a chain of prints, so that a long one is not copied into every state. */
  private printed(event: number): number {
    const before = this.store.vector.ids[OUTPUT_SLOT];
    let after = this.outputs.get(before, event, 0);
    if (after === 0) {
      after = this.store.components.of(Sort.output, Name.root, [before, event]);
      this.outputs.set(before, event, 0, after);
    }
    return after;
  }
}

/** The lines printed up to the loaded state, under `Rules.keepsOutput`. */
export function outputOf({ vector, components }: Store): string[] {
  const prints: string[] = [];
  for (let link = vector.ids[OUTPUT_SLOT]; link !== 0; ) {
    const [before, event] = components.contentOf(link) as number[];
    prints.push(components.contentOf(event) as string);
    link = before;
  }
  const lines = prints.reverse().join("").split("\n");
  if (lines.at(-1) === "") lines.pop();
  return lines;
}
