import { Cons, UNIT, WORD_BITS } from "../machine/values.ts";
import { OPERATORS } from "./arithmetic.ts";
import { arrays, listPairs, lists, options, spine, vectors } from "./collections.ts";
import { cml, machinery, mailboxes, runCml, syncVars } from "./concurrency.ts";
import { hashing } from "./hashing.ts";
import { any, cell, from, type Members, on, on2, tags } from "./members.ts";
import { mini } from "./mini.ts";
import { bigIntegers, defaultIntegers, integers, mathematics, reals, words } from "./numbers.ts";
import { newRef, readRef, writeRef } from "./refs.ts";
import { booleans, chars, conversions, strings } from "./strings.ts";
import * as system from "./system.ts";

const GENERAL_TAGS = "LESS EQUAL GREATER Bind Match Div Overflow Subscript Size Chr Domain Span Fail";

function topLevel(): Members {
  return {
    ...OPERATORS,
    ...tags(`${GENERAL_TAGS} NONE SOME Option Empty`),
    ...from("List", "@ app foldl foldr hd length map null rev tl"),
    ...from("String", "^ concat explode implode size str substring"),
    ...from("Option", "getOpt isSome valOf"),
    ...from("Real", "ceil floor round trunc"),
    ...from("Char", "chr ord"),
    true: { tag: true },
    false: { tag: false },
    nil: { tag: null },
    "::": on2(any, spine, (head, tail) => new Cons(head, tail)),
    ref: (value, context) => newRef(value, "ref", context),
    "!": on(cell, readRef),
    ":=": on2(cell, any, (name, value, context) => {
      writeRef(name, () => value, context);
      return UNIT;
    }),
    o: "General.o",
    before: on2(any, any, (first) => first),
    ignore: () => UNIT,
    exnName: system.exceptionName,
    exnMessage: system.exceptionMessage,
    not: "Bool.not",
    real: "Real.fromInt",
    vector: "Vector.fromList",
    print: "TextIO.print",
    use: system.use,
  };
}

/** The native members of each structure. The top level is "". */
export const NATIVE_STRUCTURES: ReadonlyMap<string, () => Members> = new Map(
  Object.entries({
    "": topLevel,
    Mini: mini,
    Hashing: hashing,
    Machine: machinery,
    CML: cml,
    SyncVar: syncVars,
    Mailbox: mailboxes,
    RunCML: runCml,
    General: () => ({ ...tags(GENERAL_TAGS), ...from("", "! := before ignore exnName exnMessage") }),
    Bool: booleans,
    Int: defaultIntegers,
    Int8: () => integers(8),
    Int16: () => integers(16),
    Int31: () => integers(31),
    Int32: () => integers(32),
    Int64: () => integers(64),
    IntInf: bigIntegers,
    Word: () => words(WORD_BITS),
    Word8: () => words(8),
    Word16: () => words(16),
    Word31: () => words(31),
    Word32: () => words(32),
    Word64: () => words(64),
    Real: reals,
    Math: mathematics,
    Char: chars,
    String: strings,
    StringCvt: conversions,
    List: lists,
    ListPair: listPairs,
    Option: options,
    Vector: vectors,
    Array: arrays,
    Time: system.times,
    Timer: system.timers,
    Date: system.dates,
    Random: system.randoms,
    IEEEReal: () => tags("TO_NEAREST TO_NEGINF TO_POSINF TO_ZERO Unordered"),
    MLton: () => ({}),
    "MLton.Thread": () => ({ atomically: "Machine.atomically" }),
    "MLton.Random": system.mltonRandoms,
    "MLton.GC": system.collector,
    "MLton.Exn": () => ({ history: "SMLofNJ.exnHistory" }),
    TextIO: system.textIo,
    IO: () => tags("Io"),
    OS: () => tags("SysErr"),
    "OS.Process": system.processes,
    LibBase: () => tags("NotFound Impossible"),
    CommandLine: system.commandLine,
    CM: system.compilationManager,
    Posix: () => ({}),
    "Posix.Process": () => ({ sleep: "Machine.sleep" }),
    "SMLofNJ.Internals": () => ({}),
    "SMLofNJ.Internals.GC": () => ({ messages: "MLton.GC.setMessages", doGC: "MLton.GC.collect" }),
    Control: () => system.controls("polyEqWarn"),
    "Control.Print": () => system.controls("printDepth printLength stringDepth intinfDepth linewidth signatures"),
  }),
);

/** Other names for structures and functors. */
export const SYNONYMS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    LargeInt: "IntInf",
    FixedInt: "Int",
    Int63: "Int",
    Position: "Int",
    LargeWord: "Word64",
    Word63: "Word",
    LargeReal: "Real",
    Real64: "Real",
    NativeInt: "Int64",
    NativeWord: "Word64",
    ...Object.fromEntries(
      ["Int", "Real", "Real64", "Word8"].flatMap((element) =>
        ["Array", "ArraySlice", "Vector", "VectorSlice"].map((kind) => [element + kind, kind]),
      ),
    ),
    AtomBinaryMap: "AtomMap",
    AtomRedBlackMap: "AtomMap",
    AtomBinarySet: "AtomSet",
    AtomRedBlackSet: "AtomSet",
    "Real.Math": "Math",
    BinaryMapFn: "ListMapFn",
    RedBlackMapFn: "ListMapFn",
    SplayMapFn: "ListMapFn",
    BinarySetFn: "ListSetFn",
    RedBlackSetFn: "ListSetFn",
    SplaySetFn: "ListSetFn",
    IntBinaryMap: "IntListMap",
    IntRedBlackMap: "IntListMap",
    IntBinarySet: "IntListSet",
    IntRedBlackSet: "IntListSet",
  }),
);

/** The signatures of the library. They hide nothing here. */
export const SIGNATURES: readonly string[] = `CML CHANNEL EVENT THREAD SYNC_VAR MAILBOX MULTICAST SIMPLE_RPC BARRIER
  ORD_KEY ORD_MAP ORD_SET HASH_KEY FIFO QUEUE INTEGER WORD REAL LIST ARRAY VECTOR STRING TEXT_IO TIME
  BOOL CHAR OPTION LIST_PAIR SUBSTRING MATH INT_INF MONO_ARRAY MONO_VECTOR MONO_HASH_TABLE RANDOM`.split(/\s+/);

/** Structures that SML/NJ or MLton has and we do not. */
export const UNSUPPORTED =
  /^(BinIO|Unix|Socket|\w+Sock|Net\w+DB|Unsafe|Compiler|Signals|OldCML|Char\w+Slice|Format|Real32|Pack\w+|Wide\w+|EXene\w*)$/;
