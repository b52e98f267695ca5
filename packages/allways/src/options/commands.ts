export type Command = "check" | "outcomes" | "simulate" | "hunt" | "replay" | "refines" | "test" | "explore" | "lsp";

export interface CommandSyntax {
  /** The operands, as help shows them. */
  readonly operands: string;
  readonly fewest: number;
  readonly most: number;
  /** Whether words after `--` go to the program. */
  readonly takesArgs: boolean;
  readonly summary: string;
  readonly examples: readonly string[];
}

const PROGRAM = { operands: "FILE…", fewest: 1, most: Infinity, takesArgs: true };

export const COMMANDS: Readonly<Record<Command, CommandSyntax>> = {
  check: {
    ...PROGRAM,
    summary: "Search every run for deadlocks, failed assertions, exceptions and broken properties",
    examples: [
      "lamport.da --mutex critical_section -- 3 1",
      "philosophers.cml --trace deadlock.html",
      `lamport.da --invariant "each(p in processes(Node), has=len(p.queue) <= 2)" -- 2 1`,
    ],
  },
  outcomes: {
    ...PROGRAM,
    summary: "List every way in which the program can end, with what it printed",
    examples: ["race.sml", "ping.da --channel lossy --json"],
  },
  simulate: {
    ...PROGRAM,
    summary: "Take random runs, where a full search is too big",
    examples: ["lamport.da --mutex critical_section --runs 500 --seed 7 -- 8 3"],
  },
  hunt: {
    ...PROGRAM,
    summary: "Look for a deep bug on all cores, until one is found or a limit is met",
    examples: ["paxos.da --invariant 'len(chosen) <= 1' --max-seconds 5m -- 3 5"],
  },
  replay: {
    operands: "TRACE [FILE…]",
    fewest: 1,
    most: Infinity,
    takesArgs: false,
    summary: "Run a saved counterexample again, against today's source or against FILE…",
    examples: ["bug.json", "bug.json --trace bug.html"],
  },
  refines: {
    operands: "IMPL SPEC",
    fewest: 2,
    most: 2,
    takesArgs: true,
    summary: "Check that all that IMPL can be seen to do, SPEC can too",
    examples: ["fast.da simple.da --visible-label enter --visible-label leave -- 2 1"],
  },
  test: {
    operands: "[PATH…]",
    fewest: 0,
    most: Infinity,
    takesArgs: false,
    summary: "Run the checks that are declared in or beside the specs",
    examples: ["specs", "specs --filter mutex --watch", "--reporter junit --output checks.xml"],
  },
  explore: {
    ...PROGRAM,
    operands: "[FILE…]",
    fewest: 0,
    summary: "Write a page on which to step through the program, edit it and check it, in a browser",
    examples: ["lamport.da --mutex critical_section --page lamport.html -- 2 1", "--page examples.html"],
  },
  lsp: {
    operands: "no files",
    fewest: 0,
    most: 0,
    takesArgs: false,
    summary: "Serve an editor, by the Language Server Protocol on standard input and output",
    examples: [""],
  },
};

export function isCommand(word: string): word is Command {
  return Object.hasOwn(COMMANDS, word);
}
