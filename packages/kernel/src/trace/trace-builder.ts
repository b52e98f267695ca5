import type { Standing } from "../machine.ts";
import type { State } from "../model.ts";
import { Field, isProcessFault, Move, type Successors } from "../moves/successors.ts";
import { Name } from "../name.ts";
import type { StateSpace } from "../state-space.ts";
import type { Remark } from "../step/findings.ts";
import { CRASH, RESTART } from "../step/step.ts";
import type { ComponentId } from "../store/components.ts";
import { OfferKind, type PlainOffer } from "../store/locals.ts";
import { isLossy, isUnordered } from "../store/messages.ts";
import type { Slot } from "../store/slots.ts";
import { ChangeLog } from "./changes.ts";
import { DisplayNames } from "./display-names.ts";
import type { Change, Located, ProcessEnd, StepKind, Trace, TraceMessage, TraceStep } from "./format.ts";
import { MessageTracker, type TrackedMessage } from "./message-tracker.ts";
import { located, StateView } from "./state-view.ts";
import { StepRerun } from "./step-rerun.ts";
import { explainWaiting } from "./waiting.ts";

type Opening = Omit<TraceStep, "events" | "changes" | "stops">;

/** Follows a run from the initial state, one transition at a time, and puts it in the program's words. */
export class TraceBuilder {
  /** Why the steps added so far may not be a real run. */
  readonly doubts: Remark[] = [];

  private constructor(
    private readonly space: StateSpace,
    /** Where the run has got to. */
    public state: State,
    readonly stateView: StateView,
    private readonly tracker: MessageTracker,
    /** The steps since this builder was started or forked. */
    readonly steps: TraceStep[],
    /** How many came before those. */
    private readonly earlier: number,
    private readonly changes: ChangeLog,
    /** By each process's word, the kind of its last step. */
    private readonly lastStep: Map<string, StepKind>,
  ) {}

  /** `shared` is `DisplayNames.sharedLabels()` of an earlier trace of the same run. */
  static start(space: StateSpace, shared: ReadonlySet<string> = new Set()): TraceBuilder {
    const stateView = new StateView(space, new DisplayNames(shared));
    space.load(space.origin);
    stateView.nameOf(Name.root);
    return new TraceBuilder(
      space,
      space.origin,
      stateView,
      new MessageTracker(space.store),
      [],
      0,
      new ChangeLog(),
      new Map(),
    );
  }

  /** A builder that goes on from here by itself. It lists only the steps that it adds. */
  fork(): TraceBuilder {
    const { space, state, stateView, tracker, steps, earlier, changes, lastStep } = this;
    return new TraceBuilder(
      space,
      state,
      stateView.clone(),
      tracker.clone(),
      [],
      earlier + steps.length,
      changes.clone(),
      new Map(lastStep),
    );
  }

  /** Takes a transition of `state`, adds one step or more, and leaves the next state loaded. */
  follow(successors: Successors, index: number): void {
    const field = (which: number): number => successors.get(index, which);
    const next = successors.target(index);
    this.space.load(this.state);
    const move = field(Field.move);
    const [firstStep, sentBefore] = [this.steps.length, this.tracker.sent];
    const acts = move === Move.offer || move === Move.rendezvous || isProcessFault(move);
    if (acts) this.traceAction(field, next);
    else if (move !== Move.loseAll && move !== Move.recover)
      this.traceLink(move, field(Field.process), field(Field.taken), field(Field.offer));
    this.state = next;
    this.space.load(next);
    const { locals, vector, inboxes, messages } = this.space.store;
    for (const tracked of this.tracker.settle()) {
      const isNew = tracked.traced.id > sentBefore;
      if (
        locals.profile(vector.ids[tracked.receiver]).finished ||
        (isNew && inboxes.isSet(messages.link(tracked.message)))
      )
        continue;
      this.addLoss(tracked, acts && isNew ? ", as the link is full" : "");
      // An old message was lost to make room, which happened before the step.
      if (acts && !isNew) this.steps.splice(firstStep, 0, this.steps.pop() as TraceStep);
    }
  }

  finish(): Trace {
    this.space.load(this.state);
    const { slots, vector } = this.space.store;
    const end = slots.processes
      .filter((process) => vector.ids[process] !== 0)
      .flatMap((process) => this.endOf(process));
    const undelivered = this.tracker.all.map((tracked) => tracked.traced);
    return { steps: this.steps, processes: this.stateView.names.processes, end, undelivered };
  }

  /** Why these processes wait in the last state: a cycle of waiting, and names that nobody else can reach. */
  explainWaiting(blocked: readonly Slot[]): string[] {
    this.space.load(this.state);
    return explainWaiting(this.space, this.stateView, blocked);
  }

  private traceAction(field: (which: number) => number, next: State): void {
    const { space, stateView, tracker } = this;
    const [process, partner, taken] = [field(Field.process), field(Field.partner), field(Field.taken)];
    const offer = field(Field.offer);
    const opening = this.open(process, offer, taken, partner);
    const reruns = [new StepRerun(space, stateView, tracker, process)];
    reruns[0].run(offer, partner === 0 ? taken : 0, field(Field.outcome));
    if (partner !== 0) {
      reruns.push(new StepRerun(space, stateView, tracker, partner));
      reruns[1].run(field(Field.partnerOffer), taken, field(Field.partnerOutcome));
    }
    this.doubts.push(...reruns.flatMap(({ findings }) => [...findings.overapproximations.values()]));
    const movers = partner === 0 ? [process] : [process, partner];
    for (const mover of movers) this.lastStep.set(stateView.wordFor(mover), opening.kind);
    space.load(next);
    const changes: Change[] = [];
    const stops = [...movers, ...reruns.flatMap((rerun) => rerun.children)].map((slot) => {
      const { standings, variables } = stateView.inspect(slot);
      const word = stateView.wordFor(slot);
      changes.push(...this.changes.update(word, variables));
      const { finished } = space.store.locals.profile(space.store.vector.ids[slot]);
      return { process: word, ...placeAmong(standings, opening.strands?.[0]), ...(finished && { finished }) };
    });
    const events = reruns.flatMap((rerun) => rerun.events);
    const chose = opening.kind === "step" && events.some((event) => event.kind === "choice");
    this.steps.push({ ...opening, kind: chose ? "choice" : opening.kind, events, changes, stops });
  }

  private open(process: Slot, index: number, taken: ComponentId, partner: Slot): Opening {
    const { stateView } = this;
    const { locals, vector, components } = this.space.store;
    const word = stateView.wordFor(process);
    const offer = index < 0 ? undefined : locals.profile(vector.ids[process]).offers[index];
    const begin = (kind: StepKind, text: string): Opening => ({
      kind,
      process: word,
      text,
      ...placeAmong(stateView.inspect(process).standings, offer?.strands?.[0]),
      ...(offer?.strands && { strands: offer.strands }),
    });
    if (index === CRASH) return begin("crash", "crashes");
    if (index === RESTART) return begin("restart", "restarts");
    if (offer === undefined) return begin("fault", locals.profile(vector.ids[process]).fault as string);
    if (offer.kind === OfferKind.message) {
      const message = this.take(process, taken);
      return { ...begin("receive", `receives ${message.text} from ${message.from}`), message };
    }
    if (offer.kind !== OfferKind.send) {
      return begin(offer.kind === OfferKind.timeout ? "timeout" : "step", this.wording(process, offer));
    }
    const [channel, to] = [stateView.subjectFor(process, offer.on), stateView.wordFor(partner)];
    const text = stateView.show(components.contentOf(taken));
    return {
      ...begin("rendezvous", `sends ${text} on ${channel} to ${to}`),
      message: { id: -this.earlier - this.steps.length - 1, from: word, to, text },
      partner: { process: to, channel, ...placeAmong(stateView.inspect(partner).standings) },
    };
  }

  private wording(process: Slot, offer: PlainOffer): string {
    const { stateView } = this;
    if (offer.kind === OfferKind.timeout) return "times out";
    if (offer.kind === OfferKind.cell) return `finds ${stateView.subjectFor(process, offer.on)} ready`;
    if (offer.kind === OfferKind.join && offer.value === 1) return "sees that all that it waited for have finished";
    if (offer.kind === OfferKind.join) return `sees that ${stateView.wordFor(offer.on)} has finished`;
    if (offer.kind === OfferKind.quiet) return "goes on, as no other can move";
    return this.lastStep.has(stateView.wordFor(process)) || offer.strands ? "goes on" : "starts";
  }

  /** Shows, as steps of their own, the overtaking or losses that the fused kernel folds into a receive. */
  private take(process: Slot, component: ComponentId): TraceMessage {
    const { tracked, before } = this.tracker.find(process, component);
    const link = this.space.store.messages.link(component);
    if (this.space.store.inboxes.isSet(link)) return tracked.traced;
    if (before.length > 0 && isUnordered(link)) this.addOvertaking(tracked, before);
    else if (isLossy(link)) {
      for (const lost of before) {
        this.tracker.replace(lost);
        this.addLoss(lost);
      }
    }
    this.tracker.replace(tracked);
    return tracked.traced;
  }

  private traceLink(move: number, process: Slot, component: ComponentId, position: number): void {
    const { tracker } = this;
    const { tracked, before } = tracker.find(process, component, position);
    const { traced } = tracked;
    if (move === Move.loss) {
      tracker.replace(tracked);
      this.addLoss(tracked);
    } else if (move === Move.duplicate) {
      tracker.replace(tracked, tracked, { ...tracked });
      this.addLinkStep("duplicate", traced, `gets a second copy of ${traced.text} from ${traced.from}`);
    } else if (move === Move.arrival) {
      tracker.replace(tracked, { ...tracked, arrived: true });
      this.addLinkStep("arrival", traced, `has ${traced.text} from ${traced.from} arrive`);
    } else {
      const passed = before[before.length - 1];
      tracker.replace(tracked);
      tracker.replace(passed, tracked, passed);
      this.addOvertaking(tracked, [passed]);
    }
  }

  private addLoss({ traced }: TrackedMessage, reason: string = ""): void {
    this.addLinkStep("loss", traced, `never gets ${traced.text} from ${traced.from}: it is lost${reason}`);
  }

  private addOvertaking({ traced }: TrackedMessage, passed: readonly TrackedMessage[]): void {
    const overtaken = passed.map((tracked) => tracked.traced);
    const text = `sees ${traced.text} from ${traced.from} overtake ${overtaken.map((other) => other.text).join(" and ")}`;
    this.addLinkStep("reorder", traced, text, { overtaken });
  }

  private addLinkStep(kind: StepKind, message: TraceMessage, text: string, more?: Partial<TraceStep>): void {
    this.steps.push({ kind, process: message.to, text, message, ...more, events: [], changes: [], stops: [] });
  }

  private endOf(process: Slot): ProcessEnd[] {
    const { locals, vector, program } = this.space.store;
    const { finished, idle, serving, offers } = locals.profile(vector.ids[process]);
    const word = this.stateView.wordFor(process);
    if (finished) return [{ process: word, state: this.lastStep.get(word) === "crash" ? "crashed" : "finished" }];
    const { standings } = this.stateView.inspect(process);
    const quiet = offers.some((offer) => offer.kind === OfferKind.quiet);
    return (standings.length > 0 ? standings : [{}]).map(({ strand, at, waitsFor, details }) => {
      const ready = offers.some(
        (offer) => offer.kind === OfferKind.step && (strand === undefined || offer.strands?.includes(strand)),
      );
      const state = ready ? "ready" : idle || quiet ? "idle" : "blocked";
      return {
        process: strand ?? word,
        state,
        ...(state === "blocked" && program.machine.naming === "reuse" && { waiting: serving ? "idle" : "stuck" }),
        ...located(at),
        ...(waitsFor !== undefined && { waitsFor }),
        ...(details !== undefined && { details }),
      };
    });
  }
}

function placeAmong(standings: readonly Standing[], strand?: string): Located {
  return located((standings.find((standing) => standing.strand === strand) ?? standings[0])?.at);
}
