import type { LoadRequest, Source } from "@allways/kernel";
import { LineMap } from "@allways/syntax";
import { startOf } from "../compile/program.ts";
import type { Scope } from "../compile/scope.ts";
import { scan } from "../syntax/scanner.ts";
import { CompilationManager } from "./cm.ts";
import { extensionOf, type ProjectFile } from "./files.ts";
import type { Linker } from "./linker.ts";
import { BasisSystem } from "./mlb.ts";

/** The user's own projects that a script loads with `CM.make "sources.cm"`. */
function projectsMadeBy(source: Source, { files }: Linker): ProjectFile[] {
  if (!/\bCM\.(make|autoload)\b/.test(source.text)) return [];
  const tokens = scan(new LineMap(source), "sml").filter(({ type }) => type !== "(");
  return tokens.flatMap(({ start, end }, at) => {
    const path = /^CM\.(make|autoload)$/.test(source.text.slice(start, end)) && tokens[at + 1]?.literal?.value;
    return (typeof path === "string" && extensionOf(path) === "cm" && !/^[$/]/.test(path) && files.find(path)) || [];
  });
}

/** Compiles the files that the user named into one scope, in their order. */
export function compileGiven({ sources }: LoadRequest, scope: Scope, linker: Linker): void {
  const { files } = linker;
  const [manager, system] = [new CompilationManager(linker), new BasisSystem(linker)];
  for (const source of sources) {
    const extension = extensionOf(source.file);
    if (extension === "cm") manager.make(files.given(source), scope);
    else if (extension === "mlb") scope.include(system.basisOf(files.given(source), startOf(source)).scope);
    else if (files.note(source)) {
      // A user who names several files has listed the project's members already.
      if (sources.length === 1) for (const project of projectsMadeBy(source, linker)) manager.make(project, scope);
      linker.compile(source, scope);
    }
  }
}
