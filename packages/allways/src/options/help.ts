import yargs, { type Argv } from "yargs";
import { COMMANDS, type Command } from "./commands.ts";
import { type Option, optionsOf } from "./table.ts";
import type { Settings } from "./types.ts";
import { PARSING } from "./words.ts";

/** Help shows these options under headings of their own, in this order, and the rest under their groups. */
const HEADINGS: Readonly<Record<string, readonly (keyof Settings)[]>> = {
  "Most used": [
    "invariant",
    "mutex",
    "eventually",
    "deadlock",
    "channel",
    "files",
    "deepen",
    "maxSeconds",
    "filter",
    "watch",
    "trace",
    "page",
  ],
  Properties: ["linearizable", "operations"],
  "Faults (DistAlgo)": ["crashes", "duplicates", "restarts", "durable", "partitions", "byzantine", "forge"],
  Bounds: ["maxTimeouts", "maxLosses", "maxQueue", "maxDraws", "draws", "bound"],
};
/** A command with no more options than this just lists them by group. */
const FEW_OPTIONS = 12;

const EPILOGUE = `The file's extension picks the language: .da and .dap DistAlgo, .cml mini-CML, .sml, .cm and .mlb Concurrent ML, \
.asml AsmL-S, .pgoth POLYGOTH. Words after -- are the program's own arguments.

Exit codes: 0 verified, 1 violated, 2 unreadable or unsupported input, 3 incomplete.`;

/** An option as help shows it, with its value. */
function synopsis({ flag, type }: Option): string {
  if (type.kind === "switch") return flag;
  if (type.kind === "choice") return `${flag} ${type.choices.join("|")}`;
  if (type.kind === "seconds" || type.kind === "megabytes") return `${flag} ${type.kind === "seconds" ? "N" : "MB"}`;
  return `${flag} ${type.placeholder}`;
}

function describeCommand(parser: Argv, command: Command): Argv {
  const { operands, most, takesArgs, summary, examples } = COMMANDS[command];
  const options = optionsOf(command);
  const headings = options.length > FEW_OPTIONS ? Object.keys(HEADINGS) : [];
  const headingOf = ({ key, group }: Option): string => headings.find((name) => HEADINGS[name].includes(key)) ?? group;
  for (const heading of new Set([...headings, ...options.map(({ group }) => group)])) {
    for (const option of options.filter((option) => headingOf(option) === heading)) {
      parser.option(synopsis(option), { group: `${heading}:`, describe: option.help });
    }
  }
  return parser
    .usage(
      `allways ${command}${most === 0 ? "" : ` ${operands} [options]`}${takesArgs ? " [-- ARGS]" : ""}\n\n${summary}.`,
    )
    .epilogue(["Examples:", ...examples.map((example) => `  allways ${command} ${example}`)].join("\n"));
}

/** What yargs answers to a request for help, for the version, or for the completion script. */
export async function answer(words: readonly string[], version: string, width: number): Promise<string> {
  const parser = yargs()
    .scriptName("allways")
    .usage("allways COMMAND [options]\n\nTries every run of a concurrent program, and shows the shortest that fails.")
    .epilogue(EPILOGUE)
    .parserConfiguration(PARSING)
    .locale("en")
    .wrap(width)
    .version(version)
    .alias("help", "h");
  for (const [command, { summary }] of Object.entries(COMMANDS)) {
    parser.command(command, summary, (inner) => describeCommand(inner, command as Command));
  }
  parser.completion("completion", "Print a script that completes commands and options in bash or zsh");
  const output = await new Promise<string>((resolve) => {
    parser.parse(words, {}, (_error, _argv, text) => resolve(text));
  });
  return `${output.replace(/ +\[boolean\]$/gm, "")}\n`;
}
