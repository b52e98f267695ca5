// The trace page's script.
import { propertyText } from "../../story/steps.ts";
import { counted } from "../../story/words.ts";
import type { PageData } from "../data.ts";
import { html, pageData } from "./dom.ts";
import { bindKeys } from "./keys.ts";
import { RunView } from "./run-view.ts";

/** Browsers refuse more than a few changes of address a second. */
const ADDRESS_MILLISECONDS = 250;

function headline({ violation, assumptions }: PageData): HTMLElement {
  const { message, kind, trace, shortest } = violation;
  const run = `${shortest ? "the shortest run that shows it has" : "this run has"} ${counted(trace.length, "step")}`;
  return html(
    "div",
    "headline",
    html("h1", "", html("span", "verdict", "violated"), message),
    html("p", "faint", html("code", "", propertyText(violation) ?? kind), trace.length > 0 ? ` · ${run}` : undefined),
    assumptions.length > 0 ? html("p", "assumed faint", html("b", "", "assumed "), assumptions.join("; ")) : undefined,
  );
}

function start(data: PageData): void {
  const stepInAddress = (): number => Number(/^#step=(\d+)$/.exec(location.hash)?.[1] ?? Infinity);
  let timer: ReturnType<typeof setTimeout> | undefined;
  const view = new RunView((step) => {
    clearTimeout(timer);
    timer = setTimeout(() => history.replaceState(null, "", `#step=${step}`), ADDRESS_MILLISECONDS);
  });
  document.body.append(html("header", "", headline(data), view.controls), view.element);
  view.load(data.violation, data.sources, stepInAddress());
  bindKeys(view.shortcuts());
  addEventListener("hashchange", () => view.show(stepInAddress()));
}

start(pageData());
