import { COMMANDS, isCommand } from "./commands.ts";
import { optionsOf } from "./table.ts";
import { asFlag } from "./validate.ts";

function candidates([command, ...rest]: readonly string[]): readonly string[] {
  if (rest.length === 0) return Object.keys(COMMANDS);
  if (!isCommand(command) || rest.slice(0, -1).includes("--")) return [];
  const options = optionsOf(command);
  const type = options.find((option) => asFlag(option) === rest.at(-2))?.type;
  if (type?.kind === "choice") return type.choices;
  return rest.at(-1)?.startsWith("-") ? options.map(asFlag) : [];
}

/** What the last of the words after `allways` may become. Where there is nothing, the shell completes a path. */
export function completions(words: readonly string[]): string[] {
  return candidates(words).filter((word) => word.startsWith(words.at(-1) ?? ""));
}
