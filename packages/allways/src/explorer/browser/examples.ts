import type { Source } from "@allways/kernel";
import { button, html } from "@allways/report/browser";
import { readDirectives } from "../../declared/directives.ts";
import { languageOf } from "../../languages.ts";
import type { ExplorerProgram } from "../data.ts";

/** A declared check, whose options the user can pick. */
export interface Preset {
  readonly name: string;
  readonly options: string;
}

export function presetsOf(source: Source): Preset[] {
  try {
    const checks = readDirectives(source, false).filter(({ keyword }) => keyword === "check");
    return checks.map(({ name, body }) => ({ name, options: body }));
  } catch {
    // A directive that is being typed is no reason to stop the program from running.
    return [];
  }
}

function programOf({ file, text }: Source): ExplorerProgram {
  const source = { file: file.slice(file.lastIndexOf("/") + 1), text };
  const options = presetsOf(source).at(0)?.options ?? "";
  return { sources: [source], modules: [], searchPath: [], stubs: [], options, fixed: {} };
}

/** The first sentence of its opening comment, without the citation. */
function description({ text }: Source): string {
  const comment = /^(?:""".*?"""|\(\*.*?\*\)|(?:(?:#|\/\/)[^\n]*\n)+)/s.exec(text)?.[0] ?? "";
  const prose = comment.replace(/"""|\(\*|\*\)|^#|^\/\//gm, "").replace(/\s+/g, " ");
  return prose.trim().split(/\. [A-Za-z]|\.$| \(|, after /)[0];
}

/** Offers the specs. With `mustChoose`, there is nothing behind it to go back to. */
export function chooseExample(
  examples: readonly Source[],
  mustChoose: boolean,
  use: (program: ExplorerProgram) => void,
): void {
  const groupOf = ({ file }: Source): string =>
    file.startsWith("tutorial/") ? "To begin with" : (languageOf(file)?.name ?? "");
  const programs = examples.filter(({ file }) => languageOf(file));
  // A program comes before its broken and mended twins.
  programs.sort((one, other) => (one.file.split(".")[0] < other.file.split(".")[0] ? -1 : 1));
  const groups = new Set(["To begin with", "DistAlgo", "Concurrent ML", ...programs.map(groupOf)]);
  const entry = (example: Source): HTMLElement => {
    const program = programOf(example);
    const choice = button("example", "", () => {
      dialog.remove();
      use(program);
    });
    choice.append(html("b", "", program.sources[0].file), html("span", "faint", description(example)));
    return choice;
  };
  const lists = [...groups].flatMap((group) => [
    html("h3", "", group),
    html("div", "choices", ...programs.filter((example) => groupOf(example) === group).map(entry)),
  ]);
  const close = mustChoose ? undefined : button("close", "×", () => dialog.close(), "Close");
  const dialog = html("dialog", "help examples", html("h2", "", "Choose a program to explore", close), ...lists);
  dialog.addEventListener("close", () => dialog.remove());
  document.body.appendChild(dialog).showModal();
}
