import { listed } from "@allways/report";
import { didYouMean } from "@allways/syntax";
import { version } from "../../../../package.json";
import { languageOf } from "../languages.ts";
import { COMMANDS, type Command, isCommand } from "../options/commands.ts";
import { completions } from "../options/completion.ts";
import { usageError } from "../options/validate.ts";
import { readInvocation, splitAtDashes } from "../options/words.ts";
import { EXIT_CODES, reportFailure } from "./failure.ts";
import { runSearch } from "./search.ts";
import type { Terminal } from "./terminal.ts";

const HELP_WIDTH = 110;
/** How the script that `allways completion` prints calls back, with the words typed so far. */
const COMPLETE = "--get-yargs-completions";
/** What editors add to the command of any language server. */
const EDITORS_WORD = /^--(stdio|clientProcessId=\d+)$/;

/** The words to hand to yargs, if the user asks about allways itself. */
function question(words: readonly string[]): readonly string[] | undefined {
  const [first, second = ""] = words;
  if (first === "completion") return words;
  if (first === "help") return isCommand(second) ? [second, "--help"] : ["--help"];
  if (words.includes("--help") || words.includes("-h")) return isCommand(first) ? [first, "--help"] : ["--help"];
  return words.includes("--version") ? ["--version"] : undefined;
}

function requireCommand(word: string | undefined): Command {
  if (word !== undefined && isCommand(word)) return word;
  const names = Object.keys(COMMANDS);
  const hint = `begin with ${listed(names, "or")}; 'allways --help' says more`;
  if (word === undefined || word.startsWith("-")) usageError("no command is given", hint);
  if (languageOf(word)) usageError("no command is given", `did you mean 'allways check ${word}'?`);
  usageError(`unknown command '${word}'`, didYouMean(word, names) ?? hint);
}

function requireOperands(command: Command, given: readonly string[]): void {
  const { operands, fewest, most, examples } = COMMANDS[command];
  if (given.length >= fewest && given.length <= most) return;
  usageError(`${command} takes ${operands}`, `for example: allways ${command} ${examples[0]}`);
}

export function wantsJson(words: readonly string[]): boolean {
  const [own] = splitAtDashes(words);
  return / --(json|reporter[ =]json) /.test(` ${own.join(" ")} `);
}

async function dispatch(words: readonly string[], terminal: Terminal): Promise<number> {
  if (words[0] === COMPLETE) {
    for (const word of completions(words.slice(2))) terminal.out.write(`${word}\n`);
    return 0;
  }
  const asked = words.length === 0 ? ["--help"] : question(splitAtDashes(words)[0]);
  if (asked) {
    const { answer } = await import("../options/help.ts");
    const stream = words.length === 0 ? terminal.err : terminal.out;
    stream.write(await answer(asked, version, Math.min(stream.style.width ?? HELP_WIDTH, HELP_WIDTH)));
    return words.length === 0 ? 2 : 0;
  }
  const command = requireCommand(words[0]);
  const own = command === "lsp" ? words.filter((word) => !EDITORS_WORD.test(word)) : words;
  const invocation = readInvocation(command, own.slice(1));
  requireOperands(command, invocation.operands);
  if (command === "lsp") return (await import("../lsp/server.ts")).serveEditor(version, terminal.signal);
  if (command === "explore") return (await import("../explorer/command.ts")).writeExplorer(invocation, terminal);
  if (command === "test") return (await import("./test.ts")).runTests(invocation, terminal);
  return runSearch(command, invocation, terminal);
}

/** Runs one command line, and gives its exit code. */
export function runCommandLine(words: readonly string[], terminal: Terminal): Promise<number> {
  return (
    dispatch(words, terminal)
      .catch((error) => reportFailure(error, wantsJson(words), terminal))
      // Standard output may be what failed, and then standard error too.
      .catch((error) => reportFailure(error, false, terminal))
      .catch(() => EXIT_CODES.error)
  );
}
