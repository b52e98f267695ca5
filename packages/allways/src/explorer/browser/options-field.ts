import { plain } from "@allways/report";
import { html } from "@allways/report/browser";
import type { ExplorerProgram } from "../data.ts";
import { presetsOf } from "./examples.ts";

/** The options, as on the command line, and a menu of the checks that the program declares. */
export class OptionsField {
  private readonly input = html("input", "");
  private readonly menu = html("select", "");
  readonly element = html("div", "options", this.menu, this.input);
  private committed = "";

  constructor(private readonly onChange: (options: string) => void) {
    const placeholder = "options, such as: --invariant EXPR --channel fifo -- ARGS";
    Object.assign(this.input, { ariaLabel: "Options", placeholder, spellcheck: false, autocapitalize: "off" });
    this.menu.ariaLabel = "Declared checks";
    this.input.addEventListener("change", () => this.commit());
    this.menu.addEventListener("change", () => {
      this.input.value = this.menu.value;
      this.commit();
    });
  }

  show({ sources, options }: ExplorerProgram): void {
    const presets = sources.flatMap(presetsOf);
    const own = presets.some((preset) => preset.options === options) ? [] : [{ name: "your own", options }];
    this.menu.replaceChildren(...[...own, ...presets].map(({ name, options }) => new Option(plain(name), options)));
    this.menu.value = options;
    this.menu.hidden = presets.length === 0;
    if (options !== this.committed) this.input.value = options;
    this.committed = options;
  }

  commit(): void {
    if (this.input.value === this.committed) return;
    this.committed = this.input.value;
    this.onChange(this.committed);
  }
}
