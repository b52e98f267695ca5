(* The types of the top level, and of the Basis's lists and text. The loader cuts this text into modules at the left
   margin. `val a b : T` gives two values one type, and `val?` marks what only some versions of a library have.
   `include UNSUPPORTED` says that a structure has more, of which we know nothing. A value of type 'a is known
   by name alone, so that its structure can be opened. *)

(* 'num, 'numtxt, 'wordint and 'realint range over the Definition's overloading classes. *)
structure Top : sig
  type unit = {}
  type substring
  datatype 'a option = NONE | SOME of 'a and order = LESS | EQUAL | GREATER
  exception Bind and Match and Div and Overflow and Subscript and Size and Chr and Domain and Span and Option and Empty
    and Fail of string
  val + - * : 'num * 'num -> 'num
  val div mod : 'wordint * 'wordint -> 'wordint
  val / : real * real -> real
  val ~ : 'num -> 'num
  val abs : 'realint -> 'realint
  val < <= > >= : 'numtxt * 'numtxt -> bool
  val = <> : ''a * ''a -> bool
  val ! : 'a ref -> 'a
  val := : 'a ref * 'a -> unit
  val o : ('b -> 'c) * ('a -> 'b) -> 'a -> 'c
  val before : 'a * unit -> 'a
  val ignore : 'a -> unit
  val exnName exnMessage : exn -> string
  val not : bool -> bool
  val @ : 'a list * 'a list -> 'a list
  val app : ('a -> unit) -> 'a list -> unit
  val map : ('a -> 'b) -> 'a list -> 'b list
  val foldl foldr : ('a * 'b -> 'b) -> 'b -> 'a list -> 'b
  val hd : 'a list -> 'a
  val tl rev : 'a list -> 'a list
  val length : 'a list -> int
  val null : 'a list -> bool
  val ^ : string * string -> string
  val concat : string list -> string
  val explode : string -> char list
  val implode : char list -> string
  val size : string -> int
  val str : char -> string
  val substring : string * int * int -> string
  val getOpt : 'a option * 'a -> 'a
  val isSome : 'a option -> bool
  val valOf : 'a option -> 'a
  val ceil floor round trunc : real -> int
  val real : int -> real
  val chr : int -> char
  val ord : char -> int
  val vector : 'a list -> 'a vector
  val print use : string -> unit
end

signature GENERAL = sig
  type unit = {}
  type exn = exn
  datatype order = datatype order
  exception Bind and Match and Div and Overflow and Subscript and Size and Chr and Domain and Span and Fail of string
  val ! : 'a ref -> 'a
  val := : 'a ref * 'a -> unit
  val o : ('b -> 'c) * ('a -> 'b) -> 'a -> 'c
  val before : 'a * unit -> 'a
  val ignore : 'a -> unit
  val exnName exnMessage : exn -> string
end
structure General : GENERAL

signature BOOL = sig
  datatype bool = datatype bool
  val not : bool -> bool
  val toString : bool -> string
  val fromString : string -> bool option
  val scan : (bool, 's) StringCvt.scanner
end
structure Bool : BOOL

signature OPTION = sig
  datatype option = datatype option
  exception Option
  val getOpt : 'a option * 'a -> 'a
  val isSome : 'a option -> bool
  val valOf : 'a option -> 'a
  val filter : ('a -> bool) -> 'a -> 'a option
  val join : 'a option option -> 'a option
  val app : ('a -> unit) -> 'a option -> unit
  val map : ('a -> 'b) -> 'a option -> 'b option
  val mapPartial : ('a -> 'b option) -> 'a option -> 'b option
  val compose : ('b -> 'c) * ('a -> 'b option) -> 'a -> 'c option
  val composePartial : ('b -> 'c option) * ('a -> 'b option) -> 'a -> 'c option
  val? isNone : 'a option -> bool
  val? fold : ('a * 'b -> 'b) -> 'b -> 'a option -> 'b
end
structure Option : OPTION

signature LIST = sig
  datatype list = datatype list
  exception Empty
  val null : 'a list -> bool
  val length : 'a list -> int
  val hd last : 'a list -> 'a
  val tl rev : 'a list -> 'a list
  val getItem : 'a list -> ('a * 'a list) option
  val nth : 'a list * int -> 'a
  val take drop : 'a list * int -> 'a list
  val @ revAppend : 'a list * 'a list -> 'a list
  val concat : 'a list list -> 'a list
  val app : ('a -> unit) -> 'a list -> unit
  val map : ('a -> 'b) -> 'a list -> 'b list
  val mapPartial : ('a -> 'b option) -> 'a list -> 'b list
  val find : ('a -> bool) -> 'a list -> 'a option
  val filter : ('a -> bool) -> 'a list -> 'a list
  val partition : ('a -> bool) -> 'a list -> 'a list * 'a list
  val foldl foldr : ('a * 'b -> 'b) -> 'b -> 'a list -> 'b
  val exists all : ('a -> bool) -> 'a list -> bool
  val tabulate : int * (int -> 'a) -> 'a list
  val collate : ('a * 'a -> order) -> 'a list * 'a list -> order
  val? unfoldl unfoldr : ('s -> ('a * 's) option) -> 's -> 'a list
  val? reduce : ('a * 'a -> 'a) -> 'a -> 'a list -> 'a
  val? appi : (int * 'a -> unit) -> 'a list -> unit
  val? mapi revMapi : (int * 'a -> 'b) -> 'a list -> 'b list
  val? mapPartiali revMapPartiali : (int * 'a -> 'b option) -> 'a list -> 'b list
  val? foldli foldri : (int * 'a * 'b -> 'b) -> 'b -> 'a list -> 'b
  val? findi : (int * 'a -> bool) -> 'a list -> (int * 'a) option
  val? revMap : ('a -> 'b) -> 'a list -> 'b list
  val? revMapPartial : ('a -> 'b option) -> 'a list -> 'b list
  val? concatMap : ('a -> 'b list) -> 'a list -> 'b list
  val? concatMapi : (int * 'a -> 'b list) -> 'a list -> 'b list
  val? foldMapl foldMapr : ('b * 'c -> 'c) -> ('a -> 'b) -> 'c -> 'a list -> 'c
  val? splitAt : 'a list * int -> 'a list * 'a list
  val? update : 'a list * int * 'a -> 'a list
  val? sub : 'a list * int -> 'a
end
structure List : LIST

signature LIST_PAIR = sig
  exception UnequalLengths
  val zip zipEq : 'a list * 'b list -> ('a * 'b) list
  val unzip : ('a * 'b) list -> 'a list * 'b list
  val app appEq : ('a * 'b -> unit) -> 'a list * 'b list -> unit
  val map mapEq : ('a * 'b -> 'c) -> 'a list * 'b list -> 'c list
  val foldl foldr foldlEq foldrEq : ('a * 'b * 'c -> 'c) -> 'c -> 'a list * 'b list -> 'c
  val all allEq exists : ('a * 'b -> bool) -> 'a list * 'b list -> bool
  val? appi appiEq : (int * 'a * 'b -> unit) -> 'a list * 'b list -> unit
  val? mapi mapiEq : (int * 'a * 'b -> 'c) -> 'a list * 'b list -> 'c list
  val? mapPartial mapPartialEq : ('a * 'b -> 'c option) -> 'a list * 'b list -> 'c list
  val? mapPartiali mapPartialiEq : (int * 'a * 'b -> 'c option) -> 'a list * 'b list -> 'c list
  val? foldli foldri foldliEq foldriEq : (int * 'a * 'b * 'c -> 'c) -> 'c -> 'a list * 'b list -> 'c
  val? unzipMap : ('a -> 'b * 'c) -> 'a list -> 'b list * 'c list
  val? find : ('a * 'b -> bool) -> 'a list * 'b list -> ('a * 'b) option
end
structure ListPair : LIST_PAIR

(* `scanner` is our own abbreviation. *)
signature STRING_CVT = sig
  datatype radix = BIN | OCT | DEC | HEX
  datatype realfmt = SCI of int option | FIX of int option | GEN of int option | EXACT
  type ('a, 's) reader = 's -> ('a * 's) option
  type cs
  val padLeft padRight : char -> int -> string -> string
  val splitl : (char -> bool) -> (char, 's) reader -> 's -> string * 's
  val takel : (char -> bool) -> (char, 's) reader -> 's -> string
  val dropl : (char -> bool) -> (char, 's) reader -> 's -> 's
  val skipWS : (char, 's) reader -> 's -> 's
  val scanString : ((char, cs) reader -> ('a, cs) reader) -> string -> 'a option
end
structure StringCvt : sig
  include STRING_CVT
  type ('a, 's) scanner = (char, 's) reader -> ('a, 's) reader
end

signature CHAR = sig
  eqtype char and string
  val minChar maxChar : char
  val maxOrd : int
  val ord : char -> int
  val chr : int -> char
  val succ pred toLower toUpper : char -> char
  val compare : char * char -> order
  val < <= > >= : char * char -> bool
  val contains notContains : string -> char -> bool
  val isAscii isAlpha isAlphaNum isCntrl isDigit isGraph isHexDigit isLower isPrint isSpace isPunct isUpper : char -> bool
  val toString toCString : char -> String.string
  val fromString fromCString : String.string -> char option
  val scan : (char, 's) StringCvt.scanner
end
structure Char : CHAR where type char = char and type string = string

signature STRING = sig
  eqtype char and string
  val maxSize : int
  val size : string -> int
  val sub : string * int -> char
  val extract : string * int * int option -> string
  val substring : string * int * int -> string
  val ^ : string * string -> string
  val concat : string list -> string
  val concatWith : string -> string list -> string
  val str : char -> string
  val implode : char list -> string
  val explode : string -> char list
  val map : (char -> char) -> string -> string
  val translate : (char -> string) -> string -> string
  val tokens fields : (char -> bool) -> string -> string list
  val isPrefix isSubstring isSuffix : string -> string -> bool
  val compare : string * string -> order
  val collate : (char * char -> order) -> string * string -> order
  val < <= > >= : string * string -> bool
  val toString toCString : string -> String.string
  val fromString fromCString : String.string -> string option
  val scan : (string, 's) StringCvt.scanner
  val? rev : string -> string
  val? implodeRev : char list -> string
  val? concatWithMap : string -> ('a -> string) -> 'a list -> string
end
structure String : STRING where type char = char and type string = string

signature SUBSTRING = sig
  type substring
  eqtype char and string
  val sub : substring * int -> char
  val size : substring -> int
  val base : substring -> string * int * int
  val extract : string * int * int option -> substring
  val substring : string * int * int -> substring
  val full : string -> substring
  val string : substring -> string
  val isEmpty : substring -> bool
  val getc : substring -> (char * substring) option
  val first : substring -> char option
  val triml trimr : int -> substring -> substring
  val slice : substring * int * int option -> substring
  val concat : substring list -> string
  val concatWith : string -> substring list -> string
  val explode : substring -> char list
  val isPrefix isSubstring isSuffix : string -> substring -> bool
  val compare : substring * substring -> order
  val collate : (char * char -> order) -> substring * substring -> order
  val splitl splitr : (char -> bool) -> substring -> substring * substring
  val splitAt : substring * int -> substring * substring
  val dropl dropr takel taker : (char -> bool) -> substring -> substring
  val position : string -> substring -> substring * substring
  val span : substring * substring -> substring
  val translate : (char -> string) -> substring -> string
  val tokens fields : (char -> bool) -> substring -> substring list
  val app : (char -> unit) -> substring -> unit
  val foldl foldr : (char * 'a -> 'a) -> 'a -> substring -> 'a
end
structure Substring : SUBSTRING where type substring = substring and type char = char and type string = string

structure Fn : sig
  val id : 'a -> 'a
  val const : 'a -> 'b -> 'a
  val apply : ('a -> 'b) * 'a -> 'b
  val o : ('b -> 'c) * ('a -> 'b) -> 'a -> 'c
  val curry : ('a * 'b -> 'c) -> 'a -> 'b -> 'c
  val uncurry : ('a -> 'b -> 'c) -> 'a * 'b -> 'c
  val flip : ('a * 'b -> 'c) -> 'b * 'a -> 'c
  val repeat : int -> ('a -> 'a) -> 'a -> 'a
  val equal notEqual : ''a -> ''a -> bool
end

structure Ref : sig
  datatype ref = datatype ref
  val ! : 'a ref -> 'a
  val := : 'a ref * 'a -> unit
  val exchange : 'a ref * 'a -> 'a
  val swap : 'a ref * 'a ref -> unit
  val app : ('a -> unit) -> 'a ref -> unit
  val map : ('a -> 'b) -> 'a ref -> 'b ref
  val modify : ('a -> 'a) -> 'a ref -> unit
end

structure Either : sig
  datatype ('a, 'b) either = INL of 'a | INR of 'b
  val isLeft isRight : ('a, 'b) either -> bool
  val asLeft : ('a, 'b) either -> 'a option
  val asRight : ('a, 'b) either -> 'b option
  val map : ('a -> 'c) * ('b -> 'd) -> ('a, 'b) either -> ('c, 'd) either
  val mapLeft : ('a -> 'c) -> ('a, 'b) either -> ('c, 'b) either
  val mapRight : ('b -> 'c) -> ('a, 'b) either -> ('a, 'c) either
  val app : ('a -> unit) * ('b -> unit) -> ('a, 'b) either -> unit
  val fold : ('a * 'c -> 'c) * ('b * 'c -> 'c) -> 'c -> ('a, 'b) either -> 'c
  val proj : ('a, 'a) either -> 'a
  val partition : ('a, 'b) either list -> 'a list * 'b list
end
