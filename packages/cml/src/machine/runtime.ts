import type { Demand, ModelOptions, Position, Value } from "@allways/kernel";
import type { Assumptions } from "./assumptions.ts";
import type { Code } from "./code.ts";
import type { Loops } from "./loops.ts";
import type { Native } from "./native.ts";
import type { Place } from "./places.ts";
import type { VariableGroup } from "./samples.ts";
import type { Constructor } from "./values.ts";

/** The functions that the machine itself calls. */
export interface Helpers {
  /** Over `f` and `g`, it is `fn x => g (f x)`. */
  readonly andThen: Code;
  /** Over `f` and `h`, it is `fn x => f x handle e => h e`. */
  readonly orElse: Code;
  /** Takes an event with a hole, then what a guard returned for the hole, and goes on with the sync. */
  readonly resumeSync: Native;
  readonly exit: Native;
  readonly stopAll: Native;
  /** Takes the result of an entry that is called as an exported function would be. */
  readonly checkResult: Native;
  /** What stands for `doit` and `shutdown` in a program that has cleaners, or logs servers, channels or mailboxes. */
  readonly cleaners?: { readonly doit: Code; readonly shutdown: Code };
}

/** A compiled program: all that is the same in every state. */
export interface Runtime {
  readonly codes: readonly Code[];
  readonly natives: readonly Native[];
  readonly constructors: readonly Constructor[];
  readonly helpers: Helpers;
  readonly loops: Loops;
  /** The functions of `--idle`. */
  readonly idleFunctions: ReadonlySet<Code>;
  readonly places: readonly Place[];
  /** The kinds of thread that properties can list. */
  readonly observedKinds: ReadonlySet<string>;
  /** For each kind that a property names, the point that says that such a thread has run. */
  readonly kindPoints: ReadonlyMap<string, number>;
  /** The functions whose calls are visible events, with their names. */
  readonly announced: ReadonlyMap<Code, string>;
  /** What to call a thread that applies `body` to `argument`. */
  kindOf(body: Value, argument: Value): string;
  readonly groups: readonly VariableGroup[];
  readonly assumptions: Assumptions;
  /** The keys that stand only for refs and arrays, whatever else their variables are bound to. */
  readonly refKeys: ReadonlySet<string>;
  /** Properties read a variable whose refs may have been made anywhere. */
  readonly watchesAllRefs: boolean;
  /** Some property reads a `SyncVar` or mailbox, and perhaps one that it does not name. */
  readonly watchesSyncVars: boolean;
  readonly watchesAllSyncVars: boolean;
  /** Whether the program may read the clock or draw a random number. */
  readonly hasUnknowns: boolean;
  /** Marks the unknown numbers in a value as copies, and returns it. It costs nothing in a program that has none. */
  loosen(value: Value): Value;
  /** Whether the program or a property compares thread ids. */
  readonly ordersThreads: boolean;
  /** Whether the root only runs the top-level declarations, and leaves the rest to `RunCML.doit`. */
  readonly callsDoit: boolean;
  readonly start: Position;
  readonly args: readonly string[];
  readonly model: ModelOptions;
  readonly demand: Demand;
}
