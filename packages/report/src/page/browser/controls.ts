import { figure } from "../../story/words.ts";
import { button, html } from "./dom.ts";

function switchTheme(): void {
  const root = document.documentElement;
  const scheme = root.style.colorScheme || (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  root.style.colorScheme = scheme === "dark" ? "light" : "dark";
}

/** The buttons and the slider. */
export class Controls {
  readonly element: HTMLElement;
  private readonly slider = html("input", "");
  private readonly counter = html("span", "counter");
  private step = 0;

  constructor(goTo: (step: number) => void) {
    Object.assign(this.slider, { type: "range", min: "0", ariaLabel: "Step" });
    this.slider.addEventListener("input", () => goTo(this.slider.valueAsNumber));
    this.element = html(
      "nav",
      "controls",
      button("", "«", () => goTo(0), "Start (Home)"),
      button("", "‹", () => goTo(this.step - 1), "Previous step (←)"),
      this.counter,
      button("", "›", () => goTo(this.step + 1), "Next step (→)"),
      button("", "»", () => goTo(Infinity), "Last step (End)"),
      this.slider,
      button("", "◐", switchTheme, "Light or dark"),
    );
  }

  show(step: number, last: number): void {
    this.step = step;
    this.slider.max = String(last);
    this.slider.valueAsNumber = step;
    this.counter.textContent = `step ${figure(step)} of ${figure(last)}`;
  }
}
