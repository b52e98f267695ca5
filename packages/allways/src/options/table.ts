import type { Command } from "./commands.ts";
import type { Settings } from "./types.ts";

export type ValueType =
  /** The flag sets the option to `sets`. */
  | { readonly kind: "switch"; readonly sets: boolean }
  | { readonly kind: "text" | "texts"; readonly placeholder: string }
  | { readonly kind: "choice"; readonly choices: readonly string[] }
  | { readonly kind: "integer"; readonly placeholder: string; readonly least: number; readonly most: number }
  | { readonly kind: "megabytes" }
  | { readonly kind: "seconds" };

export type Group = "Properties" | "The model" | "Files and modules" | "The search" | "Choosing checks" | "Output";

/** One option. The API, the command line, its help and declared checks all follow this table. */
export interface Option {
  readonly key: keyof Settings;
  /** Without its dashes. */
  readonly flag: string;
  readonly group: Group;
  readonly commands: readonly Command[];
  readonly type: ValueType;
  readonly help: string;
}

type Row = readonly [key: keyof Settings, type: ValueType, help: string];

const ON: ValueType = { kind: "switch", sets: true };
const OFF: ValueType = { kind: "switch", sets: false };
const LARGEST_BOUND = 2 ** 31 - 1;
const MOST_WORKERS = 256;

const text = (placeholder: string): ValueType => ({ kind: "text", placeholder });
const texts = (placeholder: string): ValueType => ({ kind: "texts", placeholder });
const choice = (...choices: string[]): ValueType => ({ kind: "choice", choices });
const integer = (least: number, most = LARGEST_BOUND, placeholder = "N"): ValueType => ({
  kind: "integer",
  placeholder,
  least,
  most,
});

function section(group: Group, commands: readonly Command[], rows: readonly Row[]): Option[] {
  // The explorer runs `check`, with results of its own kind.
  const takers = commands.includes("check") && group !== "Output" ? [...commands, "explore" as const] : commands;
  return rows.map(([key, type, help]) => {
    const name = key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    return { key, flag: type === OFF ? `no-${name}` : name, group, commands: takers, type, help };
  });
}

const SEARCHES: readonly Command[] = ["check", "outcomes", "refines"];
const RUNS: readonly Command[] = [...SEARCHES, "simulate", "hunt"];

export const OPTIONS: readonly Option[] = [
  ...section(
    "Properties",
    ["check", "simulate", "hunt"],
    [
      ["invariant", texts("EXPR"), "true in every reachable state"],
      ["mutex", texts("PLACE"), "at most one process is at this label, function, line or range FROM..TO"],
      ["sometimes", texts("EXPR"), "true in some reachable state"],
      ["atEnd", texts("EXPR"), "true wherever the program has ended"],
    ],
  ),
  ...section(
    "Properties",
    ["check"],
    [
      ["eventually", texts("EXPR"), "becomes true in every fair run"],
      ["leadsTo", texts("'P ~> Q'"), "in every fair run, P is followed by Q"],
      ["ltl", texts("FORMULA"), "holds of every fair run"],
      ["terminates", ON, "every fair run ends"],
    ],
  ),
  ...section(
    "Properties",
    ["refines"],
    [
      ["visibleLabel", texts("LABEL"), "passing this label is seen, in place of prints"],
      ["visibleTag", texts("TAG"), "sending a message with this tag is seen, in place of prints"],
    ],
  ),
  ...section("The model", RUNS, [
    ["deadlock", choice("any", "main", "stuck", "ignore"), "which blocked processes count (default: any)"],
    ["idle", texts("FUNCTION"), "CML: a thread that waits in this function is idle, not stuck"],
    ["channel", choice("fifo", "reorder", "lossy-fifo", "lossy", "set"), "overrides the program's own setting"],
    ["handling", choice("one", "all"), "messages handled at a yield point; overrides the program's own setting"],
    ["selectiveReceive", ON, "a message waits until a handler for it is enabled"],
    ["start", choice("any", "together"), "DistAlgo: with together, a process takes no message before it is started"],
    ["observe", choice("writes", "yields"), "DistAlgo: test properties after each write (default), or at yield points"],
    ["messageBufferSize", integer(1, LARGEST_BOUND, "BYTES"), "DistAlgo: no larger message is sent (default: 4096)"],
    ["timeouts", choice("any", "idle"), "fire whenever waited on (default), or only when nothing else can move"],
    ["maxTimeouts", integer(0), "timeouts in one run (default: no bound)"],
    ["maxLosses", integer(0), "lost messages in one run (default: no bound)"],
    ["crashes", integer(0), "processes that may crash in one run (default: 0)"],
    ["restarts", integer(0), "times that a process may restart in one run (default: 0)"],
    ["durable", texts("CLASS[.FIELD,…]"), "a class that may restart, and the fields that survive it"],
    ["partitions", integer(0), "times that links may be cut in one run, until they heal (default: 0)"],
    ["byzantine", integer(0), "processes that may be faulty, and send what --forge allows (default: 0)"],
    ["forge", text("EXPR"), "the collection of messages that a Byzantine process can send"],
    ["linearizable", text("CLASS"), "DistAlgo: the calls of --operations behave as those of one object of this class"],
    ["operations", text("CLASS.METHOD,…"), "DistAlgo: the methods of processes that must be linearizable"],
    ["duplicates", integer(0), "messages that may be duplicated in one run (default: 0)"],
    ["maxQueue", integer(1), "bounds each link and mailbox: a full lossy link drops, any other cuts the run off"],
    ["maxDraws", integer(1), "narrows each wider random draw to N values"],
    ["draws", texts("PLACE=N"), "DistAlgo: narrows the draws at a line, FILE:LINE or function to N values"],
    ["bound", texts("EXPR"), "cuts a run off where this is false"],
    ["setOrder", choice("any", "sorted"), "try every iteration order and witness (default), or the sorted one"],
    [
      "fairness",
      choice("none", "weak", "strong"),
      "which endless runs count (default: strong for CML and POLYGOTH, else weak)",
    ],
    ["entry", text("EXPR"), "CML: what to run, where the files only declare things"],
    ["intBits", integer(8, 64), "CML: the width of int and word (default: 63, and 32 for an .mlb)"],
  ]),
  ...section(
    "Files and modules",
    [...RUNS, "replay"],
    [
      ["files", text("DIR"), "the program's working folder, which it may read; what it writes stays in the model"],
      ["cwd", text("DIR"), "DistAlgo: the working folder, if the program runs in a folder under that of --files"],
      ["path", texts("DIR"), "another folder in which to look for modules"],
      ["stub", texts("MODULE[=FILE]"), "replaces a module by FILE, or by one that does nothing"],
      ["properties", text("FILE"), "a module whose definitions properties can use"],
    ],
  ),
  ...section("The search", ["simulate", "hunt"], [["seed", integer(0, 2 ** 32 - 1), "where the random choices start"]]),
  ...section("The search", ["simulate"], [["runs", integer(1), "how many runs to take"]]),
  ...section(
    "The search",
    ["check"],
    [
      ["keepGoing", ON, "report each distinct failure, not only the first"],
      ["deepen", ON, "raise the open bounds on timeouts, losses, queues and draws step by step"],
      ["hunt", OFF, "give none of a long search's time to a hunt"],
    ],
  ),
  ...section(
    "Choosing checks",
    ["test"],
    [
      ["filter", text("TEXT"), "run only the checks whose name holds this text"],
      ["watch", ON, "run again whenever a spec changes"],
    ],
  ),
  ...section(
    "The search",
    [...SEARCHES, "test"],
    [
      ["search", choice("bfs", "dfs"), "bfs (default) finds a shortest counterexample"],
      ["store", choice("fingerprint", "exact"), "fingerprint (default) reports its chance of missing a state"],
      ["por", OFF, "turn partial-order reduction off"],
      ["symmetry", OFF, "turn symmetry reduction off"],
      ["forget", OFF, "keep in states what nothing can read"],
    ],
  ),
  ...section(
    "The search",
    [...SEARCHES, "hunt", "test"],
    [
      ["workers", integer(1, MOST_WORKERS), "threads to search with"],
      ["maxStates", integer(1, Number.MAX_SAFE_INTEGER), "stop, as incomplete, after this many states"],
    ],
  ),
  ...section(
    "The search",
    [...RUNS, "test"],
    [
      ["maxDepth", integer(0), "follow no run for more than this many steps"],
      ["maxSeconds", { kind: "seconds" }, "stop, as incomplete, after this long, such as 30, 5m or 1h"],
      [
        "maxMemory",
        { kind: "megabytes" },
        "stop, as incomplete, at this size, such as 500 or 2GB (default: fits the machine)",
      ],
      ["literal", ON, "take the papers' small steps, with no reduction"],
    ],
  ),
  ...section("Output", [...RUNS, "replay", "test"], [["json", ON, "print one JSON object and nothing else"]]),
  ...section(
    "Output",
    ["check", "simulate", "hunt", "refines", "replay"],
    [["trace", texts("FILE"), "write a counterexample as .html, .json (for replay), .itf.json or .mmd"]],
  ),
  ...section("Output", ["explore"], [["page", text("FILE"), "the page to write (default: explorer.html)"]]),
  ...section("Output", ["check", "outcomes"], [["graph", text("FILE"), "write a small state graph as DOT"]]),
  ...section(
    "Output",
    ["check", "outcomes", "simulate", "hunt", "test"],
    [
      ["coverage", ON, "list the lines, handlers and branches that no run reaches"],
      ["lcov", text("FILE"), "write coverage as lcov"],
    ],
  ),
  ...section(
    "Output",
    ["test"],
    [
      ["reporter", choice("text", "json", "junit", "github"), "how to report (default: text)"],
      ["output", text("FILE"), "write the report to this file, and print text"],
      ["traces", text("FOLDER"), "write each unexpected counterexample there, as a page and for replay"],
    ],
  ),
];

export function optionsOf(command: Command): Option[] {
  return OPTIONS.filter(({ commands }) => commands.includes(command));
}

/** Those of `settings` that this command takes. */
export function settingsFor(command: Command, settings: Settings): Settings {
  const isForeign = (key: string): boolean =>
    OPTIONS.some((option) => option.key === key && !option.commands.includes(command));
  return Object.fromEntries(Object.entries(settings).filter(([key]) => !isForeign(key)));
}

/** Those of `settings` that belong to these groups. */
export function settingsIn(settings: Settings, ...groups: Group[]): Settings {
  const given = OPTIONS.filter(({ key, group }) => groups.includes(group) && settings[key] !== undefined);
  return Object.fromEntries(given.map(({ key }) => [key, settings[key]]));
}
