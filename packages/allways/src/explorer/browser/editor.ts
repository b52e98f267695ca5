import type { Source } from "@allways/kernel";
import { button, html } from "@allways/report/browser";
import { indentWithTab } from "@codemirror/commands";
import {
  HighlightStyle,
  indentUnit,
  StreamLanguage,
  type StreamParser,
  syntaxHighlighting,
} from "@codemirror/language";
import { sml } from "@codemirror/legacy-modes/mode/mllike";
import { python } from "@codemirror/legacy-modes/mode/python";
import { simpleMode } from "@codemirror/legacy-modes/mode/simple-mode";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { basicSetup } from "codemirror";
import { extensionOf } from "../../languages.ts";

export interface Problem {
  readonly severity: "error" | "warning";
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  readonly length?: number;
}

const KEYWORDS =
  "and as assert catch choose class cocall cometh conew div do else end extends forall fragment if in is let " +
  "method mod new not on or part print priv remove then throw try var virtual while";

/** For AsmL-S and POLYGOTH. */
const FREE_FORM = simpleMode({
  start: [
    { regex: /\/\/.*/, token: "comment" },
    { regex: new RegExp(`(?:${KEYWORDS.replaceAll(" ", "|")})\\b`), token: "keyword" },
    { regex: /(?:\d+|true|false|null|void|tt|ff|nil)\b/, token: "number" },
    { regex: /\w+/, token: "variable" },
  ],
  languageData: { commentTokens: { line: "//" } },
});

const COLOURS = HighlightStyle.define([
  { tag: tags.keyword, color: "light-dark(#8250df, #d2a8ff)" },
  { tag: tags.string, color: "light-dark(#116329, #7ee787)" },
  { tag: [tags.number, tags.bool, tags.atom], color: "var(--change)" },
  { tag: tags.comment, color: "var(--faint)", fontStyle: "italic" },
  { tag: tags.definition(tags.variableName), fontWeight: "700" },
]);

const THEME = EditorView.theme({
  "&": { flex: "1", minHeight: "0", fontSize: "13px" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--mono)" },
  ".cm-cursor": { borderColor: "var(--ink)" },
  ".cm-gutters, .cm-panels, .cm-tooltip": { background: "var(--panel)", color: "inherit", borderColor: "var(--rule)" },
  ".cm-gutters": { color: "var(--faint)" },
  ".cm-activeLine, .cm-activeLineGutter": { background: "#8881" },
  ".cm-selectionBackground, &.cm-focused > .cm-scroller > .cm-selectionLayer .cm-selectionBackground": {
    background: "#58f4",
  },
});

function modeOf(file: string): StreamParser<unknown> {
  const extension = extensionOf(file);
  if ([".da", ".dap", ".py"].includes(extension)) return python;
  return [".asml", ".pgoth"].includes(extension) ? FREE_FORM : sml;
}

/** The program's files, each with its own history of edits. */
export class Editor {
  private readonly view = new EditorView();
  private readonly tabs = html("nav", "files");
  readonly element = html("section", "editor", this.tabs, this.view.dom);
  private states = new Map<string, EditorState>();
  private file = "";
  private problems: readonly Problem[] = [];

  constructor(
    private readonly onEdit: (source: Source) => void,
    private readonly onSave: (source: Source) => void,
  ) {}

  load(sources: readonly Source[]): void {
    this.states = new Map(sources.map((source) => [source.file, this.stateFor(source)]));
    this.file = "";
    this.problems = [];
    this.open(sources[0].file);
  }

  mark(problems: readonly Problem[]): void {
    const { doc } = this.view.state;
    this.problems = problems;
    const diagnostics = problems.flatMap(({ file, line, column, length = 1, severity, message }) => {
      if (file !== this.file || line === undefined || line > doc.lines) return [];
      const whole = doc.line(line);
      const from = Math.min(whole.to, whole.from + (column ?? 1) - 1);
      return { from, to: column === undefined ? whole.to : Math.min(whole.to, from + length), severity, message };
    });
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  goTo({ file = this.file, line = 1, column = 1 }: Omit<Problem, "severity" | "message">): void {
    if (this.states.has(file)) this.open(file);
    const { doc } = this.view.state;
    const anchor = Math.min(doc.length, doc.line(Math.min(line, doc.lines)).from + column - 1);
    this.view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
    this.view.focus();
  }

  private open(file: string): void {
    if (this.states.has(this.file)) this.states.set(this.file, this.view.state);
    this.file = file;
    this.view.setState(this.states.get(file) as EditorState);
    const tab = (name: string): HTMLElement =>
      Object.assign(
        button("", name, () => this.open(name)),
        { ariaPressed: String(name === file) },
      );
    const save = button("link save", "Save this file", () =>
      this.onSave({ file, text: this.view.state.doc.toString() }),
    );
    this.tabs.replaceChildren(...[...this.states.keys()].map(tab), save);
    this.mark(this.problems);
  }

  private stateFor({ file, text }: Source): EditorState {
    const listener = EditorView.updateListener.of(({ docChanged, state }) => {
      if (docChanged) this.onEdit({ file, text: state.doc.toString() });
    });
    const mode = modeOf(file);
    const language = [
      StreamLanguage.define(mode),
      syntaxHighlighting(COLOURS),
      indentUnit.of(mode === python ? "    " : "  "),
    ];
    const extensions = [
      basicSetup,
      keymap.of([indentWithTab]),
      lintGutter(),
      EditorView.lineWrapping,
      language,
      THEME,
      listener,
    ];
    return EditorState.create({ doc: text, extensions });
  }
}
