import type { Violation } from "@allways/engine";
import type { Position } from "@allways/engine/stepper";
import { addStyle, bindKeys, button, EMPTY_RUN, html, RunView } from "@allways/report/browser";
import type { ExplorerData, ExplorerProgram, Steps } from "../data.ts";
import { textsOf, withText } from "../program.ts";
import { CLOSED } from "./checker.ts";
import { Editor } from "./editor.ts";
import { chooseExample } from "./examples.ts";
import style from "./explorer.css";
import { DIGITS, positionParts } from "./next-pane.ts";
import { OptionsField } from "./options-field.ts";
import { ProblemBox } from "./problem-box.ts";
import { download, savedRun } from "./saving.ts";
import { SearchPanel } from "./search-panel.ts";
import { Session, type Shown } from "./session.ts";

/** The pause in typing after which the program is loaded again. */
const TYPING_MILLISECONDS = 500;

/** The explorer's page. */
export class Explorer {
  private program?: ExplorerProgram;
  /** The state at the step in view, once it is known. */
  private position?: Position;
  private isChanging = false;
  private isLookingUp = false;
  private hasEdits = false;
  private typing?: ReturnType<typeof setTimeout>;

  private readonly session: Session;
  private readonly search: SearchPanel;
  private readonly title = html("h1", "", "allways");
  private readonly problem = new ProblemBox((span) => {
    this.showEditor(true);
    this.editor.goTo(span);
  });
  private readonly next = html("div", "position");
  private readonly fromHere = Object.assign(html("input", ""), { type: "checkbox" });
  private readonly options = new OptionsField((options) => this.edit((program) => ({ ...program, options }), 0));
  private readonly editButton = button("", "Edit", () => this.showEditor(this.editButton.ariaPressed !== "true"));
  private readonly editor = new Editor(
    (source) => this.edit((program) => withText(program, source), TYPING_MILLISECONDS),
    ({ file, text }) => download(file, text),
  );
  private readonly view: RunView;

  constructor(private readonly data: ExplorerData) {
    const scriptUrl = URL.createObjectURL(new Blob([data.workerScript], { type: "text/javascript" }));
    this.session = new Session(scriptUrl);
    this.search = new SearchPanel(scriptUrl, (violation) => this.stepInto(violation));
    const body = Object.assign(html("div", "body", this.problem.element, this.search.element, this.next), {
      tabIndex: 0,
    });
    this.view = new RunView(() => this.lookUpPosition(), { Next: html("section", "pane next", body) });
    this.view.element.append(this.editor.element);
    addStyle(style);
    document.body.append(
      html("header", "", html("div", "headline", this.title, this.options.element), this.view.controls),
      this.toolbar(),
      this.view.element,
    );
    bindKeys([
      ...this.view.shortcuts(),
      { keys: DIGITS, meaning: "Take that transition", act: (key) => this.take(DIGITS.indexOf(key)) },
      { keys: ["r"], meaning: "Take one at random", act: () => this.change((step) => this.session.walk(step, 1)) },
      {
        keys: ["u", "Backspace"],
        meaning: "Undo this step",
        act: () => this.change((step) => this.session.undo(step)),
      },
    ]);
    addEventListener("beforeunload", (event) => this.hasEdits && event.preventDefault());
    if (data.program) this.open(data.program);
    else this.choose();
  }

  private toolbar(): HTMLElement {
    const group = (...parts: HTMLElement[]): HTMLElement => html("div", "group", ...parts);
    return html(
      "nav",
      "toolbar",
      group(
        button("primary", "Check", () => this.startSearch("check")),
        button("", "Hunt", () => this.startSearch("hunt")),
        html("label", "", this.fromHere, "from this state"),
      ),
      group(
        button("", "Undo", () => this.change((step) => this.session.undo(step))),
        button("", "Random run", () => this.change((step) => this.session.walk(step))),
        button("", "Start again", () => this.change(() => this.session.undo(0))),
        button("", "Save run", () => this.saveRun()),
      ),
      group(
        this.editButton,
        button("", "Examples", () => this.choose()),
      ),
    );
  }

  private choose(): void {
    chooseExample(this.data.examples, this.program === undefined, (program) => {
      if (!this.hasEdits || confirm("Leave this program, and lose your edits?")) this.open(program);
    });
  }

  private open(program: ExplorerProgram): void {
    this.program = program;
    this.hasEdits = false;
    this.title.textContent = program.sources.map(({ file }) => file.split(/[/\\]/).at(-1)).join(" ");
    document.title = `${this.title.textContent} – allways explorer`;
    this.editor.load(textsOf(program));
    this.search.clear();
    this.view.load(EMPTY_RUN, textsOf(program), 0);
    this.reload({ steps: [] });
  }

  private edit(change: (program: ExplorerProgram) => ExplorerProgram, delay: number): void {
    if (this.program === undefined) return;
    const before = this.program;
    this.program = change(before);
    this.hasEdits ||= this.program.options === before.options;
    this.search.clear();
    clearTimeout(this.typing);
    this.typing = setTimeout(() => this.reload(), delay);
  }

  private reload(run?: Steps, violation?: Violation): void {
    if (this.program === undefined) return;
    clearTimeout(this.typing);
    this.options.show(this.program);
    this.apply(this.session.load(this.program, run, violation));
  }

  private stepInto(violation: Violation): void {
    this.showEditor(false);
    this.reload({ steps: violation.trace, invalidated: violation.invalidated }, violation);
  }

  private showEditor(isShown: boolean): void {
    this.editButton.ariaPressed = String(isShown);
    this.view.element.classList.toggle("editing", isShown);
    if (!isShown) this.view.show(this.view.step);
  }

  private take(position: number): void {
    const transition = this.position?.transitions[position];
    if (transition) this.change((step) => this.session.take(step, transition.index));
  }

  /** Changes the run from the step in view on. */
  private change(how: (step: number) => Promise<Shown>): void {
    if (this.session.shown && !this.isChanging) this.apply(how(this.view.step));
  }

  /** Shows the run once it has changed. */
  private async apply(change: Promise<Shown>): Promise<void> {
    this.isChanging = true;
    this.forgetPosition();
    try {
      const { run, violation } = await change;
      this.problem.clear();
      this.editor.mark(run.warnings.map((warning) => ({ ...warning, severity: "warning" })));
      this.view.load(violation ?? { ...run, trace: run.steps }, run.sources, Infinity);
    } catch (error) {
      // Another change has taken its place.
      if (error === CLOSED) return;
      this.complain(error);
    }
    this.isChanging = false;
    this.lookUpPosition();
  }

  private forgetPosition(): void {
    this.position = undefined;
    this.next.ariaBusy = "true";
  }

  /** While the user steps quickly, only the last state is asked for. */
  private async lookUpPosition(): Promise<void> {
    this.forgetPosition();
    if (this.isLookingUp || this.isChanging) return;
    const { shown } = this.session;
    const { step } = this.view;
    this.isLookingUp = true;
    const position = shown && (await this.session.positionAt(step).catch((error) => this.complain(error)));
    this.isLookingUp = false;
    if (this.isChanging || shown !== this.session.shown || step !== this.view.step) return this.lookUpPosition();
    const isLast = step === shown?.run.steps.length;
    this.position = position && isLast ? { ...position, violation: shown.violation } : position;
    const parts =
      this.position &&
      positionParts(
        this.position,
        (lane) => this.view.laneIndex(lane),
        (at) => this.take(at),
      );
    const hadFocus = this.next.contains(document.activeElement);
    this.next.replaceChildren(...(parts ?? []));
    this.next.ariaBusy = "false";
    if (hadFocus) this.next.querySelector("button")?.focus({ preventScroll: true });
  }

  private complain(error: unknown): undefined {
    if (error !== CLOSED) this.editor.mark([this.problem.show(error)]);
  }

  private startSearch(kind: "check" | "hunt"): void {
    this.options.commit();
    if (this.session.shown) this.problem.clear();
    const { program } = this;
    const run = this.fromHere.checked ? this.session.shown?.run : undefined;
    const from =
      run && this.view.step > 0
        ? { steps: run.steps.slice(0, this.view.step), invalidated: run.invalidated }
        : undefined;
    if (program) this.search.run({ program, kind, from }).catch((error) => this.complain(error));
  }

  private saveRun(): void {
    const { program } = this;
    const { shown } = this.session;
    if (program && shown)
      download(`${program.sources[0].file}.run.json`, savedRun(program, shown.run, shown.violation));
  }
}
