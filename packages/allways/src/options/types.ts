import type { Progress, Properties, SearchOptions } from "@allways/engine";
import type { ModelOptions } from "@allways/kernel";

export interface RunOptions {
  /** Ends the search, which then resolves as `incomplete`. */
  readonly signal?: AbortSignal;
  /** Called now and then during a long search. */
  readonly onProgress?: (progress: Progress) => void;
}

/** What a program may read besides its own sources. */
export interface EnvironmentOptions {
  /** The program's working folder. It may read the files in it, and nothing that it writes reaches the disk. */
  readonly files?: string;
  /** The working folder, if that is not `files` itself but lies under it. */
  readonly cwd?: string;
  /** Further folders in which to look for modules. */
  readonly path?: readonly string[];
  /** Modules to replace, each as `MODULE` or `MODULE=FILE`. */
  readonly stub?: readonly string[];
  /** A module whose definitions properties can use. */
  readonly properties?: string;
}

export interface ProgramOptions
  extends Omit<ModelOptions, "draws" | "channel" | "repeats">,
    EnvironmentOptions,
    Pick<Properties, "bound">,
    RunOptions {
  /** With `set`, links lose, reorder and repeat any message any number of times. */
  readonly channel?: ModelOptions["channel"] | "set";
  /** Narrows the random draws at some places, each as `PLACE=N`. */
  readonly draws?: readonly string[];
  /** The program's own arguments: what follows `--` on the command line. */
  readonly args?: readonly string[];
}

export interface TraceOptions {
  /** Files to write a counterexample to. Each ends in `.json`, `.itf.json`, `.html` or `.mmd`. */
  readonly trace?: readonly string[];
}

export interface CoverageOptions {
  /** A file to write coverage to. */
  readonly lcov?: string;
}

/** An option that repeats on the command line takes one string or several. */
export type OneOrMany<Options> = {
  readonly [Key in keyof Options]: Key extends "args"
    ? Options[Key]
    : readonly string[] extends Options[Key]
      ? string | Options[Key]
      : Options[Key];
};

type CommonSearchOptions = Omit<SearchOptions, "keepGoing" | "hunt">;

export interface OutcomesSettings extends ProgramOptions, CommonSearchOptions, CoverageOptions {
  /** A file to write the state graph to, as DOT. */
  readonly graph?: string;
}

export interface CheckSettings
  extends OutcomesSettings,
    Properties,
    Pick<SearchOptions, "keepGoing" | "hunt">,
    TraceOptions {
  /** Raises the budgets that are left open step by step, and tells within which ones nothing fails. */
  readonly deepen?: boolean;
}

export interface SimulateSettings
  extends ProgramOptions,
    Pick<Properties, "invariant" | "mutex" | "sometimes" | "atEnd">,
    Pick<SearchOptions, "maxDepth" | "maxSeconds" | "maxMemory">,
    TraceOptions,
    CoverageOptions {
  readonly seed?: number;
  readonly runs?: number;
}

export interface HuntSettings extends Omit<SimulateSettings, "runs">, Pick<SearchOptions, "workers" | "maxStates"> {}

export interface RefinesSettings extends ProgramOptions, CommonSearchOptions, TraceOptions {
  /** Passing these labels is what can be seen, in place of prints. */
  readonly visibleLabel?: readonly string[];
  /** Sending messages with these tags is what can be seen, in place of prints. */
  readonly visibleTag?: readonly string[];
}

export interface TestSettings extends CommonSearchOptions, CoverageOptions, Pick<ModelOptions, "literal"> {
  readonly filter?: string;
  readonly watch?: boolean;
  readonly reporter?: "text" | "json" | "junit" | "github";
  readonly output?: string;
  readonly traces?: string;
}

/** Every option of every command, once it is known to be valid. */
export interface Settings extends CheckSettings, SimulateSettings, RefinesSettings, TestSettings {
  readonly page?: string;
  readonly json?: boolean;
  readonly coverage?: boolean;
}
