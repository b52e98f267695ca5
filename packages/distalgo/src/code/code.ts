import type { PyValue } from "@allways/python";
import type { Span } from "@allways/syntax";
import type { Instruction, Loop } from "./instruction.ts";
import type { Handler, ProcessClass } from "./process-class.ts";

/** Arguments go to the first registers: positional ones, `*rest`, keyword-only ones, `**keywords`. */
export interface Parameters {
  readonly positional: readonly string[];
  /** How many of them no keyword can name. */
  readonly positionalOnly?: number;
  readonly hasRest: boolean;
  readonly keywordOnly: readonly string[];
  readonly hasKeywords: boolean;
  /** The registers of the parameters that have defaults, in the order of `PyFunction.defaults`. */
  readonly defaulted: readonly number[];
}

const NO_PARAMETERS: Parameters = {
  positional: [],
  hasRest: false,
  keywordOnly: [],
  hasKeywords: false,
  defaulted: [],
};

/** The registers that a paused frame must keep. Of the `faint` ones, only whether they are bound matters. */
export interface Layout {
  readonly live: readonly number[];
  readonly faint: readonly number[];
}

/** A compiled function, handler, module statement or property. */
export class Code {
  instructions: Instruction[] = [];
  readonly constants: PyValue[] = [null];
  /** For each register, the variable that it holds, if any. */
  readonly names: (string | undefined)[] = [];
  /** The registers of variables that only one query or comprehension uses. Reports leave them out. */
  readonly queryVariables = new Set<number>();
  parameters: Parameters = NO_PARAMETERS;
  /** The registers that hold a cell of their own, because inner functions use them. */
  readonly cells: number[] = [];
  /** The registers that receive the cells of the closure. */
  readonly captures: number[] = [];
  readonly loops: Loop[] = [];
  isGenerator = false;
  isDecorated = false;
  /** It has a first parameter that the source does not show, for the process. */
  isMethod = false;
  /** It assigns to a variable of an enclosing function. */
  rebindsCaptures = false;
  handler: Handler | undefined = undefined;
  /** What to keep before instruction `pc`, or while a call that it made is in progress. Set by the analysis. */
  layoutAt!: (pc: number, isCalling: boolean) => Layout;

  constructor(
    readonly index: number,
    readonly name: string,
    readonly at: Span,
    /** The process class in whose text it stands. */
    readonly owner: ProcessClass | undefined,
  ) {}
}
