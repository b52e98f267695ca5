import type { Source } from "@allways/kernel";
import { movers } from "../../story/lanes.ts";
import type { Run } from "../../story/run.ts";
import { Controls } from "./controls.ts";
import diagramStyle from "./diagram.css";
import { Diagram } from "./diagram.ts";
import { addStyle, button, html } from "./dom.ts";
import { type Followed, type Navigator, nextConcerning } from "./following.ts";
import type { Shortcut } from "./keys.ts";
import mediaStyle from "./media.css";
import pageStyle from "./page.css";
import { addPrintout } from "./printout.ts";
import { SourcePane } from "./source-pane.ts";
import { StatePane } from "./state-pane.ts";
import { StoryPane } from "./story-pane.ts";
import { Timeline } from "./timeline.ts";

const STEPS_PER_PAGE = 10;
export const EMPTY_RUN: Run = { trace: [], processes: [], end: [], undelivered: [] };

/** A run at one of its steps: the diagram, the step in words, the source and the state. Both pages are built on it. */
export class RunView implements Navigator {
  step = 0;
  private timeline = new Timeline(EMPTY_RUN);
  private sources: readonly Source[] = [];
  private followed?: Followed;
  private readonly controller = new Controls((step) => this.goTo(step));
  private readonly diagram = new Diagram(this);
  private readonly source = new SourcePane();
  private readonly states = new StatePane("State");
  private readonly story = new StoryPane(this, (place) => {
    this.openTab(this.source.element);
    this.source.reveal(place);
  });
  private readonly tabs = html("nav", "tabs");
  private readonly panes = new Map<HTMLElement, HTMLElement>();
  readonly controls = this.controller.element;
  readonly element = html("main", "", this.diagram.element, this.tabs);

  /** `onStep` hears of each move that the user makes. `ownPanes` stand before the diagram. */
  constructor(
    private readonly onStep: (step: number) => void,
    ownPanes: Readonly<Record<string, HTMLElement>> = {},
  ) {
    addStyle(pageStyle + diagramStyle + mediaStyle);
    const side = { Step: this.story.element, Source: this.source.element, State: this.states.element };
    this.element.append(...Object.values(ownPanes), html("aside", "", ...Object.values(side)));
    for (const [name, pane] of Object.entries({ ...ownPanes, ...side })) {
      this.panes.set(pane, this.tabs.appendChild(button("", name, () => this.openTab(pane))));
    }
    this.openTab([...this.panes.keys()][0]);
    addEventListener("beforeprint", () => {
      const printout = addPrintout(this.timeline, this.step, this.sources);
      addEventListener("afterprint", () => printout.remove(), { once: true });
    });
  }

  load(run: Run, sources: readonly Source[], step: number): void {
    this.timeline = new Timeline(run);
    this.sources = sources;
    this.source.load(sources);
    if (this.followed && !("lane" in this.followed && this.timeline.lanes.includes(this.followed.lane))) {
      this.followed = undefined;
    }
    this.show(step);
  }

  show(wanted: number): void {
    const { timeline } = this;
    const { trace } = timeline.run;
    const step = Math.max(0, Math.min(trace.length, wanted));
    const state = timeline.stateAfter(step);
    const end = step === trace.length ? timeline.run.end : [];
    this.step = step;
    this.controller.show(step, trace.length);
    this.story.show(timeline, step);
    this.diagram.show(timeline, step, this.followed);
    this.states.show(timeline, trace[step - 1], state, end);
    this.source.show(timeline, step, end.length > 0 ? end : state.standings());
  }

  /** For `tinted`. */
  laneIndex(lane: string): number {
    const { lanes } = this.timeline;
    return lanes.includes(lane) ? lanes.indexOf(lane) : lanes.length;
  }

  goTo(step: number): void {
    this.show(step);
    this.onStep(this.step);
  }

  follow(followed: Followed | undefined): void {
    this.followed = followed;
    this.diagram.follow(followed);
  }

  shortcuts(): Shortcut[] {
    const by = (steps: number) => (): void => this.goTo(this.step + steps);
    return [
      { keys: ["ArrowRight", "ArrowDown", "j"], meaning: "The next step", act: by(1) },
      { keys: ["ArrowLeft", "ArrowUp", "k"], meaning: "The previous step", act: by(-1) },
      { keys: ["PageDown"], meaning: "Ten steps on", act: by(STEPS_PER_PAGE) },
      { keys: ["PageUp"], meaning: "Ten steps back", act: by(-STEPS_PER_PAGE) },
      { keys: ["Home"], meaning: "The start", act: by(-Infinity) },
      { keys: ["End"], meaning: "The last step", act: by(Infinity) },
      { keys: ["f"], meaning: "Follow this step's process", act: () => this.follow(this.mover()) },
      { keys: ["m"], meaning: "Follow this step's message, or its next one", act: () => this.followMessage() },
      { keys: ["n"], meaning: "The next step of what is followed, or of this process", act: () => this.jump(1) },
      { keys: ["p"], meaning: "The previous such step", act: () => this.jump(-1) },
      { keys: ["Escape"], meaning: "Stop following", act: () => this.follow(undefined) },
    ];
  }

  private mover(): Followed | undefined {
    const step = this.timeline.run.trace[this.step - 1];
    return step && { lane: movers(step)[0] };
  }

  private followMessage(): void {
    const { timeline, followed } = this;
    if (this.step === 0) return;
    const flights = [timeline.flightAt(this.step - 1) ?? [], timeline.sentIn(this.step - 1)].flat();
    const now = followed && "flight" in followed ? flights.indexOf(followed.flight) : -1;
    if (flights.length > 0) this.follow({ flight: flights[(now + 1) % flights.length] });
  }

  private jump(direction: 1 | -1): void {
    const followed = this.followed ?? this.mover();
    if (followed) this.goTo(nextConcerning(this.timeline, followed, this.step, direction));
  }

  /** A narrow screen shows one pane at a time. */
  private openTab(wanted: HTMLElement): void {
    const wasHidden = wanted.isConnected && wanted.offsetHeight === 0;
    for (const [pane, tab] of this.panes) {
      pane.classList.toggle("closed", pane !== wanted);
      tab.ariaPressed = String(pane === wanted);
    }
    if (wasHidden) this.show(this.step);
  }
}
