import type { Source } from "@allways/kernel";
import { splitWords } from "../declared/shell-words.ts";
import { checkOwnOptions } from "../options/engine-options.ts";
import { OPTIONS } from "../options/table.ts";
import type { Settings } from "../options/types.ts";
import { asFlag, usageError } from "../options/validate.ts";
import { readInvocation } from "../options/words.ts";
import type { ExplorerProgram } from "./data.ts";

/** Reads the options that the user has typed in the page. */
export function settingsOf({ options, sources, fixed }: ExplorerProgram): Settings {
  const { operands, settings } = readInvocation("check", splitWords(options));
  if (operands.length > 0) {
    usageError(`'${operands[0]}' is no option`, "quote an expression, and put the program's own arguments after --");
  }
  for (const option of OPTIONS.filter(({ key }) => key in settings)) {
    if (option.group === "Output") usageError(`a page can't take ${asFlag(option)}`);
    if (option.group === "Files and modules") {
      usageError(`a page can't read files, so it can't take ${asFlag(option)}`, "give it to 'allways explore'");
    }
  }
  checkOwnOptions([sources[0].file], settings);
  return { ...settings, ...fixed };
}

/** Every text that the user can edit. */
export function textsOf({ sources, modules, stubs, propertyModule }: ExplorerProgram): Source[] {
  const all = [
    ...sources,
    ...modules.map(([, source]) => source),
    ...stubs.map(({ source }) => source),
    propertyModule,
  ];
  return [...new Map(all.filter((source) => source !== undefined).map((source) => [source.file, source])).values()];
}

export function withText(program: ExplorerProgram, edited: Source): ExplorerProgram {
  const update = (source: Source): Source => (source.file === edited.file ? edited : source);
  return {
    ...program,
    sources: program.sources.map(update),
    modules: program.modules.map(([path, source]) => [path, update(source)]),
    stubs: program.stubs.map(({ module, source }) => ({ module, source: source && update(source) })),
    propertyModule: program.propertyModule && update(program.propertyModule),
  };
}
