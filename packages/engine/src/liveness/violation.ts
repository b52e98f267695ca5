import type { Name, ProcessEnd, Trace, TraceStep } from "@allways/kernel";
import { type Duty, explainWaiting, type Fairness, type Teller } from "@allways/kernel/search";
import type { Violation } from "../result.ts";
import { listed } from "../safety/violation.ts";
import { tell } from "../search/retrace.ts";
import type { Account, Break, Rehearsal } from "./rehearsal.ts";
import type { Setting } from "./setting.ts";

type Finding = Pick<Violation, "kind" | "message" | "property" | "notes" | "hints">;

const STRONGER: Record<Fairness, readonly Fairness[]> = { none: ["weak", "strong"], weak: ["strong"], strong: [] };
const MOST_NOTES = 6;
/** Nobody reads further, and a million steps in words take gigabytes. */
const LONGEST_TOLD_LOOP = 10_000;
/** Ends the text of the step that stands for the rest of a longer loop. */
export const UNLISTED = "more steps, which are not listed, back to the start of the loop";

/** Puts an endless run into words: what it breaks, who starves in it, and why it is fair. */
export class LassoStory {
  /** How many transitions the trace lists. */
  private readonly told: number;
  private readonly teller: Teller;
  private readonly trace: Trace;
  private readonly accounts: readonly Account[];
  private readonly ends: boolean;

  constructor(
    private readonly setting: Setting,
    private readonly rehearsal: Rehearsal,
  ) {
    const { picks, loop } = rehearsal.run;
    this.told = Math.min(picks.length, loop + LONGEST_TOLD_LOOP);
    this.teller = tell(setting.space, picks.slice(0, this.told));
    this.trace = this.told === picks.length ? this.teller.finish() : this.abridged();
    this.accounts = rehearsal.accounts(setting.fairness === "none" ? "weak" : setting.fairness);
    this.ends = loop === picks.length;
  }

  broken({ claim: index, binding, from, letters }: Break): Violation {
    const { title, variables, texts, goal, response, inTheEnd, triggers, conditions } = this.setting.claims[index];
    const { members } = this.setting.space.store.program;
    const atBirth = (binding.length > 0 ? this.toldUpTo(from) : this.teller).stage;
    const bound = variables.map(
      ({ name }, at) => `${name} = ${members?.word(binding[at]) ?? atBirth.nameOf(binding[at])}`,
    );
    const run = this.ends ? "the run ends" : "the run loops for ever";
    let message = `${run}, and the formula is false of it`;
    if (conditions[0].kind === "ended") message = "the program can run for ever";
    else if (goal !== undefined) message = `${run}, and ${texts[goal]} never holds`;
    else if (inTheEnd !== undefined) {
      const fails = inTheEnd === "recurs" ? "holds nowhere in the loop" : "is false at times in the loop";
      message = `${run}, and ${texts[0]} ${this.ends ? "is false there" : fails}`;
    } else if (response !== undefined) {
      const answered = letters.findLastIndex((letter) => letter & (1 << response));
      const asked = from + letters.findIndex((letter, at) => at > answered && letter & (1 << triggers[0]));
      let when = asked === 0 ? "at the start" : "in the loop";
      if (asked > 0 && asked <= this.told) when = `after step ${this.toldUpTo(asked).steps.length}`;
      message = `${texts[triggers[0]]} holds ${when}, but ${run} and ${texts[response]} never follows`;
    }
    if (bound.length > 0) message = `for ${listed(bound)}, ${message}`;
    const notes = this.ends ? [] : [...this.starving(), ...this.whyFair()];
    return this.violation({ kind: "liveness", message, property: title, notes, hints: this.hints() });
  }

  stranded(processes: readonly number[]): Violation {
    const { teller } = this;
    const { locals, vector } = teller.space.store;
    const notes = explainWaiting(teller, processes);
    const words = processes.map((process) => teller.stage.wordFor(process));
    const message = `${listed(words)} can never move again, while others still run`;
    const mainWaits = processes.some((process) => locals.profile(vector.ids[process]).main);
    const hint = `if ${words.length > 1 ? "they" : "it"} may wait for ever, use --deadlock ${mainWaits ? "ignore" : "main"}`;
    const { file, line } = this.endOf(words[0]) ?? {};
    return {
      ...this.violation({ kind: "deadlock", message, notes, hints: [hint] }),
      ...(line !== undefined && { file, line }),
    };
  }

  private violation(finding: Finding): Violation {
    const { steps, processes, end, undelivered } = this.trace;
    const loop = this.toldUpTo(this.rehearsal.run.loop).steps.length;
    return { ...finding, trace: steps, loop, shortest: false, processes, end, undelivered };
  }

  private abridged(): Trace {
    const { picks, loop } = this.rehearsal.run;
    const { steps, processes } = this.teller.finish();
    const { end, undelivered } = this.toldUpTo(loop).finish();
    const text = `goes on: the run takes ${(picks.length - this.told).toLocaleString("en")} ${UNLISTED}`;
    const rest: TraceStep = {
      kind: "step",
      process: steps[steps.length - 1].process,
      text,
      events: [],
      changes: [],
      stops: [],
    };
    return { steps: [...steps, rest], processes, end, undelivered };
  }

  private toldUpTo(state: number): Teller {
    const { picks } = this.rehearsal.run;
    return state >= this.told ? this.teller : tell(this.setting.space, picks.slice(0, state));
  }

  private starving(): string[] {
    const { loopStates } = this.rehearsal;
    const moving = this.moving();
    const still = this.trace.end.filter(
      ({ process, state }) => ["ready", "blocked"].includes(state) && !moving.includes(process),
    );
    return still.slice(0, MOST_NOTES).map(({ process }) => {
      const account = this.accounts.find(({ duty }) => duty.kind === "process" && this.wordFor(duty) === process);
      const enabled = account?.enabled ?? 0;
      let chances = `it could move in only ${enabled} of the loop's ${loopStates} states`;
      if (enabled === 0) chances = "nothing in the loop lets it move";
      else if (enabled === loopStates) {
        chances = account?.served
          ? "it loses its chance each time that its partner meets another"
          : "it could move all the time";
      }
      return `${process} starves: ${chances}`;
    });
  }

  private whyFair(): string[] {
    const { fairness } = this.setting;
    if (fairness === "none") return ["no fairness is assumed, so any loop counts"];
    const moving = this.moving();
    const others = fairness === "weak" ? "no other is able to all the time" : "no other is ever able to";
    const some = this.trace.end.some(({ process, state }) => state !== "finished" && !moving.includes(process));
    const moves = `${listed(moving)} ${moving.length > 1 ? "move" : "moves"} in it`;
    const notes = [`the loop is ${fairness}ly fair: ${moves}, and ${some ? others : "no other process is left"}`];
    const routesOf = (kinds: readonly string[]): string[] => [
      ...new Set(
        this.rehearsal.moves.flatMap(({ kind, route }) =>
          route && kinds.includes(kind) ? [this.wordFor({ kind: "link", route })] : [],
        ),
      ),
    ];
    const [losing, delivering] = [routesOf(["loss"]), routesOf(["receive", "arrival"])];
    if (losing.length > 0) notes.push(`loss is fair: what loses messages also delivers some (${listed(losing)})`);
    else if (delivering.length > 0) notes.push("every link whose receiver could take a message delivers in the loop");
    if (this.rehearsal.moves.some(({ frees }) => frees?.length)) {
      notes.push("channels and threads that die within the loop are owed nothing");
    }
    return notes;
  }

  private hints(): string[] {
    for (const fairness of STRONGER[this.setting.fairness]) {
      const neglected = this.rehearsal.accounts(fairness).filter((account) => account.neglected);
      if (neglected.length === 0) continue;
      const words = [...new Set(neglected.map(({ duty }) => this.wordFor(duty)))];
      return [`--fairness ${fairness} rules this loop out, as it neglects ${listed(words)}`];
    }
    const lastLoss = this.trace.steps.findLastIndex(({ kind }) => kind === "loss");
    if (lastLoss < 0) return [];
    const hints = ["this run loses a message: --channel fifo turns loss and reordering off"];
    const { maxQueue } = this.setting.space.store.rules.model;
    if (maxQueue !== undefined && lastLoss >= this.toldUpTo(this.rehearsal.run.loop).steps.length) {
      hints.push(
        `under --max-queue ${maxQueue}, even strong fairness lets a full link drop the same message each time`,
      );
    }
    return hints;
  }

  private moving(): string[] {
    const { stage } = this.teller;
    const words = this.rehearsal.moves.flatMap(
      ({ movers, strands }) => strands ?? movers.map((name) => stage.nameOf(name)),
    );
    return [...new Set(words)];
  }

  private endOf(word: string): ProcessEnd | undefined {
    return this.trace.end.find(({ process }) => process === word);
  }

  private wordFor(duty: Duty): string {
    const { space, stage, state } = this.teller;
    space.load(state);
    const word = (name: Name): string => stage.nameOf(name);
    if (duty.kind === "progress") return "all but reordering";
    if (duty.kind === "timer") return `the timeout of ${word(duty.name)}`;
    if (duty.kind === "mailbox") return `the messages for ${word(duty.name)}`;
    if ("name" in duty) return (duty.kind === "process" && duty.strand) || word(duty.name);
    const route = `from ${word(duty.route.from)} to ${word(duty.route.to)}`;
    return duty.kind === "link"
      ? `the link ${route}`
      : `${stage.show(space.store.messages.value(duty.message))} ${route}`;
  }
}
