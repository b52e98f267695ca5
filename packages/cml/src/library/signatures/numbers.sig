(* The types of the Basis's numbers, laid out as basis.sig is. *)

signature INTEGER = sig
  eqtype int
  val toLarge : int -> intinf
  val fromLarge : intinf -> int
  val toInt : int -> Int.int
  val fromInt : Int.int -> int
  val precision : Int.int option
  val minInt maxInt : int option
  val + - * div mod quot rem min max : int * int -> int
  val compare : int * int -> order
  val < <= > >= sameSign : int * int -> bool
  val ~ abs : int -> int
  val sign : int -> Int.int
  val fmt : StringCvt.radix -> int -> string
  val toString : int -> string
  val scan : StringCvt.radix -> (int, 's) StringCvt.scanner
  val fromString : string -> int option
end
structure Int : INTEGER where type int = int
structure Int8 : INTEGER where type int = int8
structure Int16 : INTEGER where type int = int16
structure Int31 : INTEGER where type int = int31
structure Int32 : INTEGER where type int = int32
structure Int63 : INTEGER where type int = int63
structure Int64 : INTEGER where type int = int64

signature INT_INF = sig
  include INTEGER
  val divMod quotRem : int * int -> int * int
  val pow : int * Int.int -> int
  val log2 : int -> Int.int
  val orb xorb andb : int * int -> int
  val notb : int -> int
  val << ~>> : int * word -> int
end
structure IntInf : INT_INF where type int = intinf

signature WORD = sig
  eqtype word
  val wordSize : int
  val toLarge toLargeX toLargeWord toLargeWordX : word -> largeword
  val fromLarge fromLargeWord : largeword -> word
  val toLargeInt toLargeIntX : word -> intinf
  val fromLargeInt : intinf -> word
  val toInt toIntX : word -> int
  val fromInt : int -> word
  val andb orb xorb + - * div mod min max : word * word -> word
  val notb ~ : word -> word
  val << >> ~>> : word * Word.word -> word
  val compare : word * word -> order
  val < <= > >= : word * word -> bool
  val fmt : StringCvt.radix -> word -> string
  val toString : word -> string
  val scan : StringCvt.radix -> (word, 's) StringCvt.scanner
  val fromString : string -> word option
  val? popCount : word -> int
end
structure Word : WORD where type word = word
structure Word8 : WORD where type word = word8
structure Word16 : WORD where type word = word16
structure Word31 : WORD where type word = word31
structure Word32 : WORD where type word = word32
structure Word63 : WORD where type word = word63
structure Word64 : WORD where type word = word64
structure LargeWord : WORD where type word = largeword
structure SysWord : WORD where type word = largeword

structure IEEEReal : sig
  exception Unordered
  datatype real_order = LESS | EQUAL | GREATER | UNORDERED
  datatype float_class = NAN | INF | ZERO | NORMAL | SUBNORMAL
  datatype rounding_mode = TO_NEAREST | TO_NEGINF | TO_POSINF | TO_ZERO
  val setRoundingMode : rounding_mode -> unit
  val getRoundingMode : unit -> rounding_mode
  include UNSUPPORTED
end

signature MATH = sig
  type real
  val pi e : real
  val sqrt sin cos tan asin acos atan exp ln log10 sinh cosh tanh : real -> real
  val atan2 pow : real * real -> real
end
structure Math : MATH where type real = real

signature REAL = sig
  type real
  structure Math : MATH where type real = real
  val radix precision : int
  val maxFinite minPos minNormalPos posInf negInf : real
  val + - * / rem min max copySign nextAfter : real * real -> real
  val *+ *- : real * real * real -> real
  val ~ abs realMod checkFloat realFloor realCeil realTrunc realRound : real -> real
  val sign floor ceil trunc round : real -> int
  val signBit isFinite isNan isNormal : real -> bool
  val sameSign < <= > >= == != ?= unordered : real * real -> bool
  val compare : real * real -> order
  val compareReal : real * real -> IEEEReal.real_order
  val class : real -> IEEEReal.float_class
  val toManExp : real -> {man : real, exp : int}
  val fromManExp : {man : real, exp : int} -> real
  val split : real -> {whole : real, frac : real}
  val toInt : IEEEReal.rounding_mode -> real -> int
  val toLargeInt : IEEEReal.rounding_mode -> real -> intinf
  val fromInt : int -> real
  val fromLargeInt : intinf -> real
  val toLarge : real -> Real.real
  val fromLarge : IEEEReal.rounding_mode -> Real.real -> real
  val fmt : StringCvt.realfmt -> real -> string
  val toString : real -> string
  val scan : (real, 's) StringCvt.scanner
  val fromString : string -> real option
  val toDecimal : real -> IEEEReal.decimal_approx
  val fromDecimal : IEEEReal.decimal_approx -> real option
end
structure Real : REAL where type real = real
