// The trace page's script.
import type { Violation } from "@allways/engine";
import { lanesOf } from "../../story/lanes.ts";
import { RunState } from "../../story/states.ts";
import { propertyText } from "../../story/steps.ts";
import { counted } from "../../story/words.ts";
import { DATA_ID, type PageData } from "../data.ts";
import { Controls } from "./controls.ts";
import diagramStyle from "./diagram.css";
import { Diagram } from "./diagram.ts";
import { html } from "./dom.ts";
import pageStyle from "./page.css";
import { SourcePane } from "./source-pane.ts";
import { StatePane } from "./state-pane.ts";
import { StoryPane } from "./story-pane.ts";

function headline(violation: Violation): HTMLElement {
  const { message, kind, trace, shortest } = violation;
  const run = `${shortest ? "the shortest run that shows it has" : "this run has"} ${counted(trace.length, "step")}`;
  return html(
    "div",
    "headline",
    html("h1", "", html("span", "verdict", "violated"), message),
    html("p", "faint", html("code", "", propertyText(violation) ?? kind), trace.length > 0 ? ` · ${run}` : undefined),
  );
}

function start({ violation, sources }: PageData): void {
  const { trace } = violation;
  const lanes = lanesOf(violation);
  const controls = new Controls(trace.length, goTo);
  const diagram = new Diagram(violation, lanes, goTo);
  const story = new StoryPane(violation, lanes);
  const source = new SourcePane(sources, lanes, trace);
  const states = new StatePane(lanes);

  function show(wanted: number): number {
    const step = Math.max(0, Math.min(trace.length, wanted));
    const state = new RunState();
    for (const taken of trace.slice(0, step)) state.apply(taken);
    controls.show(step);
    diagram.show(step);
    story.show(step);
    const end = step === trace.length ? violation.end : [];
    states.show(trace[step - 1], state, end);
    source.show(trace[step - 1], end.length > 0 ? end : state.standings());
    return step;
  }

  function goTo(step: number): void {
    history.replaceState(null, "", `#step=${show(step)}`);
  }

  function followAddress(): void {
    show(Number(/^#step=(\d+)$/.exec(location.hash)?.[1] ?? trace.length));
  }

  document.head.appendChild(html("style", "")).textContent = pageStyle + diagramStyle;
  document.body.append(
    html("header", "", headline(violation), controls.element),
    html("main", "", diagram.element, html("aside", "", story.element, source.element, states.element)),
  );
  addEventListener("hashchange", followAddress);
  followAddress();
}

start(JSON.parse(document.getElementById(DATA_ID)?.textContent ?? ""));
