import type { GrantedFolder } from "@allways/kernel";
import { Cons, UNIT } from "../machine/values.ts";
import { OPERATORS } from "./arithmetic.ts";
import { arrays, listPairs, lists, options, spine, vectors } from "./collections.ts";
import { cml, machinery, mailboxes, runCml, syncVars } from "./concurrency.ts";
import { disk, streamIo, textIo } from "./files.ts";
import { formats } from "./format.ts";
import { hashing } from "./hashing.ts";
import { any, cell, from, type Members, on, on2, tags } from "./members.ts";
import { mini } from "./mini.ts";
import { bigIntegers, integers, words } from "./numbers.ts";
import { paths } from "./paths.ts";
import { mathematics, reals } from "./reals.ts";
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
export const NATIVE_STRUCTURES: ReadonlyMap<string, (intBits: number, folder?: GrantedFolder) => Members> = new Map(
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
    Int: (intBits: number) => integers(intBits, intBits),
    Int8: (intBits: number) => integers(8, intBits),
    Int16: (intBits: number) => integers(16, intBits),
    Int31: (intBits: number) => integers(31, intBits),
    Int32: (intBits: number) => integers(32, intBits),
    Int63: (intBits: number) => integers(63, intBits),
    Int64: (intBits: number) => integers(64, intBits),
    IntInf: bigIntegers,
    Word: (intBits: number) => words(intBits, intBits),
    Word8: (intBits: number) => words(8, intBits),
    Word16: (intBits: number) => words(16, intBits),
    Word31: (intBits: number) => words(31, intBits),
    Word32: (intBits: number) => words(32, intBits),
    Word63: (intBits: number) => words(63, intBits),
    Word64: (intBits: number) => words(64, intBits),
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
    Ref: () => ({ ref: { sameAs: "ref" } }) as const,
    IEEEReal: () => tags("TO_NEAREST TO_NEGINF TO_POSINF TO_ZERO Unordered"),
    MLton: () => ({ isMLton: { constant: true } }),
    "MLton.Thread": () => ({ atomically: "Machine.atomically" }),
    "MLton.Random": system.mltonRandoms,
    "MLton.GC": system.collector,
    "MLton.Exn": () => ({ history: "SMLofNJ.exnHistory" }),
    TextIO: textIo,
    "TextIO.StreamIO": streamIo,
    Disk: disk,
    Format: formats,
    "OS.Path": paths,
    IO: () => tags("Io ClosedStream"),
    OS: () => tags("SysErr"),
    "OS.Process": system.processes,
    LibBase: () => tags("NotFound Impossible Unimplemented"),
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
    Position: "Int",
    LargeWord: "Word64",
    SysWord: "Word64",
    LargeReal: "Real",
    Real64: "Real",
    NativeInt: "Int64",
    NativeWord: "Word64",
    ...Object.fromEntries(
      ["Bool", "Int", "Int32", "Int64", "Real", "Real64", "Word", "Word8", "Word32", "Word64"].flatMap((element) =>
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

/** Structures of SML/NJ or MLton that we know nothing of. A run that uses one is refused. */
export const UNSUPPORTED_STRUCTURES = new RegExp(
  `^(${String.raw`Unix\w* Socket \w+Sock(et)? SockUtil Net\w+DB Unsafe Compiler Backend Signals OldCML \w+PrimIO Real32\w*
    Pack(Word|Real)\w* Wide\w+ EXene\w* Windows Text \w+Array2 BitArray BitVector CharMap GetOpt IOUtil Iterate ListXProd
    ParserComb PathUtil RealFormat Scan TimeLimit URef ANSITerm Base64`.replace(/\s+/g, "|")})$`,
);

/** Their signatures and functors that we lack. */
export const UNSUPPORTED_MODULES =
  /^(\w*(PRIM|STREAM|BIN)_IO|IO|OS(_\w+)?|DATE|TIMER|BYTE|ARRAY2|TEXT|\w*SOCK\w*|POSIX\w*|MLTON\w*|PACK_\w+|(Prim|Stream|Imperative)IO)$/;
