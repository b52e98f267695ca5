import type { Standing, Variable } from "../machine.ts";
import { Field, Move, type Successors } from "../moves/successors.ts";
import { Name } from "../name.ts";
import type { Space, State } from "../space.ts";
import { CRASH } from "../step/step.ts";
import { OfferKind, type PlainOffer } from "../store/locals.ts";
import { isLossy, isUnordered } from "../store/messages.ts";
import type { Change, Located, ProcessEnd, StepKind, Trace, TraceMessage, TraceStep } from "../trace.ts";
import { Cast } from "./cast.ts";
import { changesBetween } from "./changes.ts";
import { type Letter, Post } from "./post.ts";
import { Rerun } from "./rerun.ts";
import { located, Stage } from "./stage.ts";

type Opening = Omit<TraceStep, "events" | "changes" | "stops">;

/** Follows a run from the initial state, one transition at a time, and tells it in the program's words. */
export class Teller {
  private constructor(
    readonly space: Space,
    /** Where the run has got to. */
    public state: State,
    readonly stage: Stage,
    private readonly post: Post,
    readonly steps: TraceStep[],
    /** By each process's word, its variables as last shown. */
    private readonly shown: Map<string, readonly Variable[]>,
    /** By each process's word, the kind of its last step. */
    private readonly lastStep: Map<string, StepKind>,
  ) {}

  /** `shared` is `Cast.sharedLabels()` of an earlier telling of the same run. */
  static start(space: Space, shared: ReadonlySet<string> = new Set()): Teller {
    const stage = new Stage(space, new Cast(shared));
    space.load(space.initial);
    stage.nameOf(Name.root);
    return new Teller(space, space.initial, stage, new Post(space.store), [], new Map(), new Map());
  }

  clone(): Teller {
    const { space, state, stage, post, steps, shown, lastStep } = this;
    return new Teller(space, state, stage.clone(), post.clone(), [...steps], new Map(shown), new Map(lastStep));
  }

  /** Takes a transition of `state`, adds one step or more, and leaves the next state loaded. */
  follow(successors: Successors, index: number): void {
    const field = (which: number): number => successors.get(index, which);
    const next = this.space.target(successors, index);
    this.space.load(this.state);
    const move = field(Field.move);
    const acts = move === Move.offer || move === Move.rendezvous || move === Move.crash;
    if (acts) this.tellAction(field, next);
    else if (move !== Move.loseAll) this.tellLink(move, field(Field.process), field(Field.taken), field(Field.offer));
    this.state = next;
    this.space.load(next);
    const { locals, vector } = this.space.store;
    for (const letter of this.post.settle()) {
      if (!locals.profile(vector.ids[letter.receiver]).finished)
        this.addLoss(letter, acts ? ", as the link is full" : "");
    }
  }

  finish(): Trace {
    this.space.load(this.state);
    const { slots, vector } = this.space.store;
    const end = slots.processes
      .filter((process) => vector.ids[process] !== 0)
      .flatMap((process) => this.endOf(process));
    const undelivered = this.post.all.map((letter) => letter.told);
    return { steps: this.steps, processes: this.stage.cast.processes, end, undelivered };
  }

  private tellAction(field: (which: number) => number, next: State): void {
    const { space, stage, post } = this;
    const [process, partner, taken] = [field(Field.process), field(Field.partner), field(Field.taken)];
    const offer = field(Field.offer);
    const opening = this.open(process, offer, taken, partner);
    const reruns = [new Rerun(space, stage, post, process)];
    reruns[0].run(offer, partner === 0 ? taken : 0, field(Field.outcome));
    if (partner !== 0) {
      reruns.push(new Rerun(space, stage, post, partner));
      reruns[1].run(field(Field.partnerOffer), taken, field(Field.partnerOutcome));
    }
    const movers = partner === 0 ? [process] : [process, partner];
    for (const mover of movers) this.lastStep.set(stage.wordFor(mover), opening.kind);
    space.load(next);
    const changes: Change[] = [];
    const stops = [...movers, ...reruns.flatMap((rerun) => rerun.children)].map((slot) => {
      const { standings, variables } = stage.inspect(slot);
      const word = stage.wordFor(slot);
      changes.push(...changesBetween(word, this.shown.get(word) ?? [], variables));
      this.shown.set(word, variables);
      const { finished } = space.store.locals.profile(space.store.vector.ids[slot]);
      return { process: word, ...placeAmong(standings, opening.strands?.[0]), ...(finished && { finished }) };
    });
    const events = reruns.flatMap((rerun) => rerun.events);
    const chose = opening.kind === "step" && events.some((event) => event.kind === "choice");
    this.steps.push({ ...opening, kind: chose ? "choice" : opening.kind, events, changes, stops });
  }

  private open(process: number, index: number, taken: number, partner: number): Opening {
    const { stage } = this;
    const { locals, vector, components } = this.space.store;
    const word = stage.wordFor(process);
    const offer = index === CRASH ? undefined : locals.profile(vector.ids[process]).offers[index];
    const begin = (kind: StepKind, text: string): Opening => ({
      kind,
      process: word,
      text,
      ...placeAmong(stage.inspect(process).standings, offer?.strands?.[0]),
      ...(offer?.strands && { strands: offer.strands }),
    });
    if (offer === undefined) return begin("crash", "crashes");
    if (offer.kind === OfferKind.message) {
      const message = this.take(process, taken);
      return { ...begin("receive", `receives ${message.text} from ${message.from}`), message };
    }
    if (offer.kind !== OfferKind.send) {
      return begin(offer.kind === OfferKind.timeout ? "timeout" : "step", this.wording(process, offer));
    }
    const [channel, to] = [stage.subjectFor(process, offer.on), stage.wordFor(partner)];
    const text = stage.show(components.contentOf(taken));
    return {
      ...begin("rendezvous", `sends ${text} on ${channel} to ${to}`),
      message: { id: -this.steps.length - 1, from: word, to, text },
      partner: { process: to, channel, ...placeAmong(stage.inspect(partner).standings) },
    };
  }

  private wording(process: number, offer: PlainOffer): string {
    const { stage } = this;
    if (offer.kind === OfferKind.timeout) return "times out";
    if (offer.kind === OfferKind.cell) return `finds ${stage.subjectFor(process, offer.on)} ready`;
    if (offer.kind === OfferKind.join) return `sees that ${stage.wordFor(offer.on)} has finished`;
    if (offer.kind === OfferKind.quiet) return "goes on, as no other can move";
    return this.lastStep.has(stage.wordFor(process)) || offer.strands ? "goes on" : "starts";
  }

  /** Shows, as steps of their own, the overtaking or losses that the fused kernel folds into a receive. */
  private take(process: number, component: number): TraceMessage {
    const { letter, before } = this.post.find(process, component);
    const link = this.space.store.messages.link(component);
    if (before.length > 0 && isUnordered(link)) this.addOvertaking(letter, before);
    else if (isLossy(link)) {
      for (const lost of before) {
        this.post.replace(lost);
        this.addLoss(lost);
      }
    }
    this.post.replace(letter);
    return letter.told;
  }

  private tellLink(move: number, process: number, component: number, position: number): void {
    const { post } = this;
    const { letter, before } = post.find(process, component, position);
    const { told } = letter;
    if (move === Move.loss) {
      post.replace(letter);
      this.addLoss(letter);
    } else if (move === Move.duplicate) {
      post.replace(letter, letter, { ...letter });
      this.addLinkStep("duplicate", told, `gets a second copy of ${told.text} from ${told.from}`);
    } else if (move === Move.arrival) {
      post.replace(letter, { ...letter, arrived: true });
      this.addLinkStep("arrival", told, `has ${told.text} from ${told.from} arrive`);
    } else {
      const passed = before[before.length - 1];
      post.replace(letter);
      post.replace(passed, letter, passed);
      this.addOvertaking(letter, [passed]);
    }
  }

  private addLoss({ told }: Letter, reason: string = ""): void {
    this.addLinkStep("loss", told, `never gets ${told.text} from ${told.from}: it is lost${reason}`);
  }

  private addOvertaking({ told }: Letter, passed: readonly Letter[]): void {
    const overtaken = passed.map((letter) => letter.told);
    const text = `sees ${told.text} from ${told.from} overtake ${overtaken.map((other) => other.text).join(" and ")}`;
    this.addLinkStep("reorder", told, text, { overtaken });
  }

  private addLinkStep(kind: StepKind, message: TraceMessage, text: string, more?: Partial<TraceStep>): void {
    this.steps.push({ kind, process: message.to, text, message, ...more, events: [], changes: [], stops: [] });
  }

  private endOf(process: number): ProcessEnd[] {
    const { locals, vector } = this.space.store;
    const { finished, idle, offers } = locals.profile(vector.ids[process]);
    const word = this.stage.wordFor(process);
    if (finished) return [{ process: word, state: this.lastStep.get(word) === "crash" ? "crashed" : "finished" }];
    const { standings } = this.stage.inspect(process);
    const quiet = offers.some((offer) => offer.kind === OfferKind.quiet);
    return (standings.length > 0 ? standings : [{}]).map(({ strand, at, waitsFor, details }) => {
      const ready = offers.some(
        (offer) => offer.kind === OfferKind.step && (strand === undefined || offer.strands?.includes(strand)),
      );
      return {
        process: strand ?? word,
        state: ready ? "ready" : idle || quiet ? "idle" : "blocked",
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
