import { html } from "./dom.ts";

const PAGE = 10;

function button(symbol: string, label: string, act: () => void): HTMLButtonElement {
  const element = html("button", "", symbol);
  element.ariaLabel = label;
  element.title = label;
  element.addEventListener("click", act);
  return element;
}

function switchTheme(): void {
  const root = document.documentElement;
  const scheme = root.style.colorScheme || (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  root.style.colorScheme = scheme === "dark" ? "light" : "dark";
}

/** The buttons, the slider and the keys. */
export class Controls {
  readonly element: HTMLElement;
  private readonly slider = html("input", "");
  private readonly counter = html("span", "counter");
  private step = 0;

  constructor(
    private readonly last: number,
    goTo: (step: number) => void,
  ) {
    Object.assign(this.slider, { type: "range", min: "0", max: String(last), ariaLabel: "Step" });
    this.slider.addEventListener("input", () => goTo(this.slider.valueAsNumber));
    this.element = html(
      "nav",
      "controls",
      button("«", "Start (Home)", () => goTo(0)),
      button("‹", "Previous step (←)", () => goTo(this.step - 1)),
      this.counter,
      button("›", "Next step (→)", () => goTo(this.step + 1)),
      button("»", "Last step (End)", () => goTo(last)),
      this.slider,
      button("◐", "Light or dark", switchTheme),
    );
    const moves = new Map([
      ...["ArrowRight", "ArrowDown", "j"].map((key) => [key, 1] as const),
      ...["ArrowLeft", "ArrowUp", "k"].map((key) => [key, -1] as const),
      ["PageDown", PAGE],
      ["PageUp", -PAGE],
      ["End", last],
      ["Home", -last],
    ]);
    document.addEventListener("keydown", (event) => {
      const move = moves.get(event.key);
      if (move === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      goTo(this.step + move);
    });
  }

  show(step: number): void {
    this.step = step;
    this.slider.valueAsNumber = step;
    this.counter.textContent = `step ${step} of ${this.last}`;
  }
}
