// One tree for .da, .py and .dap. It follows the `ast` module of Python, so DistAlgo's own forms
// (`send`, `some`, `new`, `def receive`) are ordinary calls and definitions here.
import type { SourceText, Span } from "@allways/syntax";

/** `py` is plain Python: it has no labels. `dap` is the notation of the 2017 paper. */
export type Dialect = "da" | "py" | "dap";

export interface Located {
  /** Where the node starts. It underlines at most the rest of that line. */
  readonly span: Span;
  /** `source.text.slice(start, end)` is the node as written. Of a compound statement or clause, that is its header. */
  readonly start: number;
  readonly end: number;
}

export interface Module {
  readonly source: SourceText;
  readonly dialect: Dialect;
  readonly body: Block;
}

export type Block = readonly Statement[];

interface Node<Kind extends string> extends Located {
  readonly kind: Kind;
}

export type Statement =
  | ExpressionStatement
  | Assign
  | AugAssign
  | AnnAssign
  | Delete
  | Pass
  | Break
  | Continue
  | Return
  | Raise
  | Assert
  | Global
  | Nonlocal
  | Import
  | ImportFrom
  | Label
  | If
  | While
  | For
  | ForMatch
  | Try
  | With
  | FunctionDef
  | ClassDef;

export interface ExpressionStatement extends Node<"Expr"> {
  readonly value: Expression;
}

/**
 * `a = b = value`. Here and in `for`, `del` and `with`, the parser has checked that a target is a Name, an
 * Attribute, a Subscript, or a Tuple or List of targets of which at most one is Starred.
 */
export interface Assign extends Node<"Assign"> {
  readonly targets: readonly Expression[];
  readonly value: Expression;
}

export interface AugAssign extends Node<"AugAssign"> {
  readonly target: Name | Attribute | Subscript;
  readonly op: BinaryOperator;
  readonly value: Expression;
}

export interface AnnAssign extends Node<"AnnAssign"> {
  readonly target: Name | Attribute | Subscript;
  readonly annotation: Expression;
  readonly value?: Expression;
}

export interface Delete extends Node<"Delete"> {
  readonly targets: readonly Expression[];
}

export type Pass = Node<"Pass">;
/** The parser has checked that `break` and `continue` are in a loop, and `return` in a function. */
export type Break = Node<"Break">;
export type Continue = Node<"Continue">;

export interface Return extends Node<"Return"> {
  readonly value?: Expression;
}

export interface Raise extends Node<"Raise"> {
  readonly exception?: Expression;
  readonly cause?: Expression;
}

export interface Assert extends Node<"Assert"> {
  readonly test: Expression;
  readonly message?: Expression;
}

export interface Global extends Node<"Global"> {
  readonly names: readonly Name[];
}

export interface Nonlocal extends Node<"Nonlocal"> {
  readonly names: readonly Name[];
}

/** `name` may be dotted in an Import, and `*` in an ImportFrom. */
export interface Alias extends Located {
  readonly name: string;
  readonly asName?: string;
}

export interface Import extends Node<"Import"> {
  readonly names: readonly Alias[];
}

export interface ImportFrom extends Node<"ImportFrom"> {
  /** Dotted, and empty in `from . import x`. */
  readonly module: string;
  /** The number of leading dots. */
  readonly level: number;
  readonly names: readonly Alias[];
}

/** `-- name`. Only .dap may leave the name out. */
export interface Label extends Node<"Label"> {
  readonly name?: string;
}

export interface Branch extends Located {
  readonly test: Expression;
  readonly body: Block;
}

/** `if` and its `elif`s, side by side. It is a branching await when the first test is an Await. */
export interface If extends Node<"If"> {
  readonly branches: readonly Branch[];
  readonly orElse: Block;
}

export interface While extends Node<"While"> {
  readonly test: Expression;
  readonly body: Block;
  readonly orElse: Block;
}

export interface For extends Node<"For"> {
  readonly target: Expression;
  readonly iterable: Expression;
  readonly body: Block;
  readonly orElse: Block;
  readonly isAsync: boolean;
}

/** Only in .dap: visits the elements of a snapshot of `iterable` that match `pattern`. */
export interface ForMatch extends Node<"ForMatch"> {
  readonly pattern: Expression;
  readonly iterable: Expression;
  readonly body: Block;
  readonly orElse: Block;
}

export interface ExceptHandler extends Located {
  readonly type?: Expression;
  readonly name?: Name;
  readonly body: Block;
}

export interface Try extends Node<"Try"> {
  readonly body: Block;
  readonly handlers: readonly ExceptHandler[];
  readonly orElse: Block;
  readonly finalBody: Block;
}

export interface WithItem {
  readonly context: Expression;
  readonly target?: Expression;
}

export interface With extends Node<"With"> {
  readonly items: readonly WithItem[];
  readonly body: Block;
  readonly isAsync: boolean;
}

/** In order: positional ones, `*rest`, keyword-only ones, `**keywords`. The parser has checked order and names. */
export interface Parameter extends Located {
  readonly mode: "positional" | "rest" | "keyword-only" | "keywords";
  /** It stands before a `/`. */
  readonly isPositionalOnly?: boolean;
  readonly name: string;
  readonly annotation?: Expression;
  readonly default?: Expression;
}

export interface FunctionDef extends Node<"FunctionDef"> {
  readonly name: string;
  readonly parameters: readonly Parameter[];
  readonly returns?: Expression;
  readonly body: Block;
  readonly decorators: readonly Expression[];
  readonly isAsync: boolean;
}

export interface ClassDef extends Node<"ClassDef"> {
  readonly name: string;
  readonly bases: readonly Expression[];
  readonly keywords: readonly Keyword[];
  readonly body: Block;
  readonly decorators: readonly Expression[];
}

/** No expression is deeper than `LIMITS.expressionDepth`, so a recursive walk is safe. */
export type Expression =
  | Name
  | Int
  | Float
  | Imaginary
  | Str
  | Bytes
  | Constant
  | Ellipsis
  | FString
  | Tuple
  | List
  | SetDisplay
  | Dict
  | Comprehension
  | DictComp
  | Attribute
  | Subscript
  | Slice
  | Call
  | Starred
  | UnaryOp
  | BinOp
  | BoolOp
  | Compare
  | IfExp
  | NamedExpr
  | Lambda
  | Await
  | Yield
  | Bound;

export interface Name extends Node<"Name"> {
  /** Normalised to NFKC, as Python does. */
  readonly id: string;
}

/** Never negative: `-1` is a UnaryOp. */
export interface Int extends Node<"Int"> {
  readonly value: bigint;
}

export interface Float extends Node<"Float"> {
  readonly value: number;
}

export interface Imaginary extends Node<"Imaginary"> {
  readonly value: number;
}

/** Escapes are resolved, and adjacent literals joined. */
export interface Str extends Node<"Str"> {
  readonly value: string;
}

export interface Bytes extends Node<"Bytes"> {
  /** One character, below 256, for each byte. */
  readonly value: string;
}

/** `True`, `False` or `None`. */
export interface Constant extends Node<"Constant"> {
  readonly value: boolean | null;
}

export type Ellipsis = Node<"Ellipsis">;

/** `{value!conversion:format}` */
export interface FormattedValue {
  readonly value: Expression;
  readonly conversion?: "r" | "s" | "a";
  readonly format?: readonly FStringPart[];
}

export type FStringPart = string | FormattedValue;

export interface FString extends Node<"FString"> {
  readonly parts: readonly FStringPart[];
}

export interface Tuple extends Node<"Tuple"> {
  readonly elements: readonly Expression[];
}

export interface List extends Node<"List"> {
  readonly elements: readonly Expression[];
}

/** It is empty only in .dap, whose `{}` is a set. */
export interface SetDisplay extends Node<"Set"> {
  readonly elements: readonly Expression[];
}

/** `key: value`, or `**value` if there is no key. */
export interface DictEntry {
  readonly key?: Expression;
  readonly value: Expression;
}

export interface Dict extends Node<"Dict"> {
  readonly entries: readonly DictEntry[];
}

/** `for target in iterable if … if …` */
export interface Generator {
  readonly target: Expression;
  readonly iterable: Expression;
  readonly conditions: readonly Expression[];
  readonly isAsync: boolean;
}

export interface Comprehension extends Node<"ListComp" | "SetComp" | "GeneratorExp"> {
  readonly element: Expression;
  readonly generators: readonly Generator[];
}

export interface DictComp extends Node<"DictComp"> {
  readonly key: Expression;
  readonly value: Expression;
  readonly generators: readonly Generator[];
}

export interface Attribute extends Node<"Attribute"> {
  readonly value: Expression;
  readonly name: string;
  readonly nameSpan: Span;
}

export interface Subscript extends Node<"Subscript"> {
  readonly value: Expression;
  readonly index: Expression;
}

/** Only as the index of a Subscript, or in a Tuple that is one. */
export interface Slice extends Node<"Slice"> {
  readonly lower?: Expression;
  readonly upper?: Expression;
  readonly step?: Expression;
}

/** `name=value`, or `**value` if there is no name. No name occurs twice in a call. */
export interface Keyword extends Located {
  readonly name?: string;
  readonly value: Expression;
}

export interface Call extends Node<"Call"> {
  readonly callee: Expression;
  readonly args: readonly Expression[];
  readonly keywords: readonly Keyword[];
}

/** `*value`: only as an argument, a base class, or an element of a Tuple, List or Set. */
export interface Starred extends Node<"Starred"> {
  readonly value: Expression;
}

export type UnaryOperator = "not" | "-" | "+" | "~";
export type BinaryOperator = "+" | "-" | "*" | "/" | "//" | "%" | "**" | "@" | "<<" | ">>" | "&" | "|" | "^";
export type CompareOperator = "==" | "!=" | "<" | "<=" | ">" | ">=" | "in" | "not in" | "is" | "is not";

export interface UnaryOp extends Node<"UnaryOp"> {
  readonly op: UnaryOperator;
  readonly operand: Expression;
}

export interface BinOp extends Node<"BinOp"> {
  readonly op: BinaryOperator;
  readonly left: Expression;
  readonly right: Expression;
}

export interface BoolOp extends Node<"BoolOp"> {
  readonly op: "and" | "or";
  readonly values: readonly Expression[];
}

/** `left ops[0] comparators[0] ops[1] comparators[1] …` */
export interface Compare extends Node<"Compare"> {
  readonly left: Expression;
  readonly ops: readonly CompareOperator[];
  readonly comparators: readonly Expression[];
}

export interface IfExp extends Node<"IfExp"> {
  readonly test: Expression;
  readonly body: Expression;
  readonly orElse: Expression;
}

/** `target := value` */
export interface NamedExpr extends Node<"NamedExpr"> {
  readonly target: Name;
  readonly value: Expression;
}

export interface Lambda extends Node<"Lambda"> {
  readonly parameters: readonly Parameter[];
  readonly body: Expression;
}

/**
 * `await value` and `await(value)`. It binds as Python's does, so `await x == 1` is a Compare with an Await inside.
 * `timeout` comes from Python 3.6's `await(value, timeout=t)`, while `await(value, t)` awaits a Tuple.
 */
export interface Await extends Node<"Await"> {
  readonly value: Expression;
  readonly timeout?: Expression;
}

export interface Yield extends Node<"Yield"> {
  readonly value?: Expression;
  readonly isFrom: boolean;
}

/** Only in .dap: `=x`. In a pattern it must equal `value`, in handlers too. Anywhere else it is just `value`. */
export interface Bound extends Node<"Bound"> {
  readonly value: Expression;
}
