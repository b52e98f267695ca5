(* What SML/NJ and MLton add to the Basis, apart from containers. It is laid out as basis.sml is. *)

(* An exported function is run at once, as its heap image would run it. *)
structure SMLofNJ = struct
  fun exportFn (name, main) = OS.Process.exit (main (name, CommandLine.arguments ()))
  fun exnHistory _ = []
end

structure Debug = struct
  val sayDebug = print
end

structure ListFormat = struct
  fun fmt {init, sep, final, fmt} xs = init ^ String.concatWithMap sep fmt xs ^ final
  fun listToString f xs = fmt {init = "[", sep = ",", final = "]", fmt = f} xs
end

(* Park and Miller's generator. It is a pure function of its seed, so it is computed and not explored. *)
structure Rand = struct
  val randMin = 0w1
  val randMax = 0wx7ffffffe
  fun random seed = Word.mod (Word.* (0w48271, Word.max (randMin, Word.min (seed, randMax))), 0wx7fffffff)
  fun mkRandom seed = let val last = ref seed in fn () => (last := random (!last); !last) end
  fun norm r = real (Word.toInt r) / 2147483647.0
  fun range (low, high) =
    if high < low then raise Fail "Rand.range: hi < lo" else fn r => low + Word.toInt r mod (high - low + 1)
end

structure LibBase = struct
  fun failure {module, func, msg} = raise Fail (concat [module, ".", func, ": ", msg])
  val version = {system = "SML/NJ Library", version_id = [1, 0], date = ""}
  val banner = "SML/NJ Library"
end

structure Format = struct
  datatype fmt_item =
    ATOM of string | LINT of int | INT of int | LWORD of word | WORD of word | WORD8 of word | BOOL of bool
  | CHR of char | STR of string | REAL of real | LREAL of real | LEFT of int * fmt_item | RIGHT of int * fmt_item
  fun format text items = concat (pieces text items)
  fun formatf text consume items = app consume (pieces text items)
end
