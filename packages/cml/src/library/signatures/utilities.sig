(* The types of the SML/NJ library, laid out as basis.sig is. A functor has only the signature of its result. *)

structure LibBase : sig
  exception Unimplemented of string and Impossible of string and NotFound
  val failure : {module : string, func : string, msg : string} -> 'a
  val version : {date : string, system : string, version_id : int list}
  val banner : string
end

signature RANDOM = sig
  eqtype rand
  val rand : int * int -> rand
  val toString : rand -> string
  val fromString : string -> rand
  val randInt randNat : rand -> int
  val? randWord : rand -> word
  val randReal : rand -> real
  val randRange : int * int -> rand -> int
end
structure Random : RANDOM

structure Rand : sig
  type rand = word
  val randMin randMax : rand
  val random : rand -> rand
  val mkRandom : rand -> unit -> rand
  val norm : rand -> real
  val range : int * int -> rand -> int
end

signature FIFO = sig
  type 'a fifo
  exception Dequeue
  val empty : 'a fifo
  val isEmpty : 'a fifo -> bool
  val enqueue : 'a fifo * 'a -> 'a fifo
  val dequeue : 'a fifo -> 'a fifo * 'a
  val next : 'a fifo -> ('a * 'a fifo) option
  val delete : 'a fifo * ('a -> bool) -> 'a fifo
  val head : 'a fifo -> 'a
  val peek : 'a fifo -> 'a option
  val length : 'a fifo -> int
  val contents : 'a fifo -> 'a list
  val app : ('a -> unit) -> 'a fifo -> unit
  val map : ('a -> 'b) -> 'a fifo -> 'b fifo
  val foldl foldr : ('a * 'b -> 'b) -> 'b -> 'a fifo -> 'b
end
structure Fifo : sig
  eqtype 'a fifo
  include FIFO where type 'a fifo = 'a fifo
end

signature QUEUE = sig
  type 'a queue
  exception Dequeue
  val mkQueue : unit -> 'a queue
  val clear : 'a queue -> unit
  val isEmpty : 'a queue -> bool
  val enqueue : 'a queue * 'a -> unit
  val dequeue head : 'a queue -> 'a
  val next peek : 'a queue -> 'a option
  val delete : 'a queue * ('a -> bool) -> unit
  val length : 'a queue -> int
  val contents : 'a queue -> 'a list
  val app : ('a -> unit) -> 'a queue -> unit
  val map : ('a -> 'b) -> 'a queue -> 'b queue
  val foldl foldr : ('a * 'b -> 'b) -> 'b -> 'a queue -> 'b
end
structure Queue : QUEUE

structure ListMergeSort : sig
  val sort : ('a * 'a -> bool) -> 'a list -> 'a list
  val uniqueSort : ('a * 'a -> order) -> 'a list -> 'a list
  val sorted : ('a * 'a -> bool) -> 'a list -> bool
end

structure ListFormat : sig
  val fmt : {init : string, sep : string, final : string, fmt : 'a -> string} -> 'a list -> string
  val listToString : ('a -> string) -> 'a list -> string
  include UNSUPPORTED
end

structure Format : sig
  datatype fmt_item =
    ATOM of Atom.atom | LINT of intinf | INT of int | LWORD of largeword | WORD of word | WORD8 of word8 | BOOL of bool
  | CHR of char | STR of string | REAL of real | LREAL of real | LEFT of int * fmt_item | RIGHT of int * fmt_item
  exception BadFormat and BadFmtList
  val format : string -> fmt_item list -> string
  val formatf : string -> (string -> unit) -> fmt_item list -> unit
end

structure Atom : sig
  type atom
  val atom : string -> atom
  val atom' : substring -> atom
  val toString : atom -> string
  val same sameAtom : atom * atom -> bool
  val compare lexCompare : atom * atom -> order
  val hash : atom -> word
end

structure HashString : sig
  val hashString : string -> word
  val hashSubstring : substring -> word
end

structure HashTable : sig
  type ('k, 'a) hash_table
  val mkTable : ('k -> word) * ('k * 'k -> bool) -> int * exn -> ('k, 'a) hash_table
  val clear : ('k, 'a) hash_table -> unit
  val insert : ('k, 'a) hash_table -> 'k * 'a -> unit
  val insertWith : ('a * 'a -> 'a) -> ('k, 'a) hash_table -> 'k * 'a -> unit
  val insertWithi : ('k * 'a * 'a -> 'a) -> ('k, 'a) hash_table -> 'k * 'a -> unit
  val inDomain : ('k, 'a) hash_table -> 'k -> bool
  val lookup remove : ('k, 'a) hash_table -> 'k -> 'a
  val find findAndRemove : ('k, 'a) hash_table -> 'k -> 'a option
  val numItems : ('k, 'a) hash_table -> int
  val listItems : ('k, 'a) hash_table -> 'a list
  val listItemsi : ('k, 'a) hash_table -> ('k * 'a) list
  val app : ('a -> unit) -> ('k, 'a) hash_table -> unit
  val appi : ('k * 'a -> unit) -> ('k, 'a) hash_table -> unit
  val map : ('a -> 'b) -> ('k, 'a) hash_table -> ('k, 'b) hash_table
  val mapi : ('k * 'a -> 'b) -> ('k, 'a) hash_table -> ('k, 'b) hash_table
  val fold : ('a * 'b -> 'b) -> 'b -> ('k, 'a) hash_table -> 'b
  val foldi : ('k * 'a * 'b -> 'b) -> 'b -> ('k, 'a) hash_table -> 'b
  val modify : ('a -> 'a) -> ('k, 'a) hash_table -> unit
  val modifyi : ('k * 'a -> 'a) -> ('k, 'a) hash_table -> unit
  val filter : ('a -> bool) -> ('k, 'a) hash_table -> unit
  val filteri : ('k * 'a -> bool) -> ('k, 'a) hash_table -> unit
  val copy : ('k, 'a) hash_table -> ('k, 'a) hash_table
  val bucketSizes : ('k, 'a) hash_table -> int list
end

signature HASH_KEY = sig
  type hash_key
  val hashVal : hash_key -> word
  val sameKey : hash_key * hash_key -> bool
end

signature MONO_HASH_TABLE = sig
  structure Key : HASH_KEY
  type 'a hash_table
  val mkTable : int * exn -> 'a hash_table
  val clear : 'a hash_table -> unit
  val insert : 'a hash_table -> Key.hash_key * 'a -> unit
  val? insertWith : ('a * 'a -> 'a) -> 'a hash_table -> Key.hash_key * 'a -> unit
  val? insertWithi : (Key.hash_key * 'a * 'a -> 'a) -> 'a hash_table -> Key.hash_key * 'a -> unit
  val inDomain : 'a hash_table -> Key.hash_key -> bool
  val lookup remove : 'a hash_table -> Key.hash_key -> 'a
  val find : 'a hash_table -> Key.hash_key -> 'a option
  val? findAndRemove : 'a hash_table -> Key.hash_key -> 'a option
  val numItems : 'a hash_table -> int
  val listItems : 'a hash_table -> 'a list
  val listItemsi : 'a hash_table -> (Key.hash_key * 'a) list
  val app : ('a -> unit) -> 'a hash_table -> unit
  val appi : (Key.hash_key * 'a -> unit) -> 'a hash_table -> unit
  val map : ('a -> 'b) -> 'a hash_table -> 'b hash_table
  val mapi : (Key.hash_key * 'a -> 'b) -> 'a hash_table -> 'b hash_table
  val fold : ('a * 'b -> 'b) -> 'b -> 'a hash_table -> 'b
  val foldi : (Key.hash_key * 'a * 'b -> 'b) -> 'b -> 'a hash_table -> 'b
  val modify : ('a -> 'a) -> 'a hash_table -> unit
  val modifyi : (Key.hash_key * 'a -> 'a) -> 'a hash_table -> unit
  val filter : ('a -> bool) -> 'a hash_table -> unit
  val filteri : (Key.hash_key * 'a -> bool) -> 'a hash_table -> unit
  val copy : 'a hash_table -> 'a hash_table
  val bucketSizes : 'a hash_table -> int list
end
functor HashTableFn (K : HASH_KEY) : MONO_HASH_TABLE where type Key.hash_key = K.hash_key = K
structure IntHashTable : MONO_HASH_TABLE where type Key.hash_key = int
structure WordHashTable : MONO_HASH_TABLE where type Key.hash_key = word
structure AtomTable : MONO_HASH_TABLE where type Key.hash_key = Atom.atom

signature ORD_KEY = sig
  type ord_key
  val compare : ord_key * ord_key -> order
end

signature ORD_MAP = sig
  structure Key : ORD_KEY
  type 'a map
  val empty : 'a map
  val isEmpty : 'a map -> bool
  val singleton : Key.ord_key * 'a -> 'a map
  val insert : 'a map * Key.ord_key * 'a -> 'a map
  val insert' : (Key.ord_key * 'a) * 'a map -> 'a map
  val? insertWith : ('a * 'a -> 'a) -> 'a map * Key.ord_key * 'a -> 'a map
  val? insertWithi : (Key.ord_key * 'a * 'a -> 'a) -> 'a map * Key.ord_key * 'a -> 'a map
  val find : 'a map * Key.ord_key -> 'a option
  val? lookup : 'a map * Key.ord_key -> 'a
  val inDomain : 'a map * Key.ord_key -> bool
  val remove : 'a map * Key.ord_key -> 'a map * 'a
  val? findAndRemove : 'a map * Key.ord_key -> ('a map * 'a) option
  val first : 'a map -> 'a option
  val firsti : 'a map -> (Key.ord_key * 'a) option
  val numItems : 'a map -> int
  val listItems : 'a map -> 'a list
  val listItemsi : 'a map -> (Key.ord_key * 'a) list
  val listKeys : 'a map -> Key.ord_key list
  val collate : ('a * 'a -> order) -> 'a map * 'a map -> order
  val? equiv extends : ('a * 'b -> bool) -> 'a map * 'b map -> bool
  val unionWith : ('a * 'a -> 'a) -> 'a map * 'a map -> 'a map
  val unionWithi : (Key.ord_key * 'a * 'a -> 'a) -> 'a map * 'a map -> 'a map
  val intersectWith : ('a * 'b -> 'c) -> 'a map * 'b map -> 'c map
  val intersectWithi : (Key.ord_key * 'a * 'b -> 'c) -> 'a map * 'b map -> 'c map
  val? mergeWith : ('a option * 'b option -> 'c option) -> 'a map * 'b map -> 'c map
  val? mergeWithi : (Key.ord_key * 'a option * 'b option -> 'c option) -> 'a map * 'b map -> 'c map
  val app : ('a -> unit) -> 'a map -> unit
  val appi : (Key.ord_key * 'a -> unit) -> 'a map -> unit
  val map : ('a -> 'b) -> 'a map -> 'b map
  val mapi : (Key.ord_key * 'a -> 'b) -> 'a map -> 'b map
  val foldl foldr : ('a * 'b -> 'b) -> 'b -> 'a map -> 'b
  val foldli foldri : (Key.ord_key * 'a * 'b -> 'b) -> 'b -> 'a map -> 'b
  val filter : ('a -> bool) -> 'a map -> 'a map
  val filteri : (Key.ord_key * 'a -> bool) -> 'a map -> 'a map
  val mapPartial : ('a -> 'b option) -> 'a map -> 'b map
  val mapPartiali : (Key.ord_key * 'a -> 'b option) -> 'a map -> 'b map
  val? exists all : ('a -> bool) -> 'a map -> bool
  val? existsi alli : (Key.ord_key * 'a -> bool) -> 'a map -> bool
end
functor ListMapFn (K : ORD_KEY) : ORD_MAP where type Key.ord_key = K.ord_key = K
structure IntListMap : ORD_MAP where type Key.ord_key = int
structure WordRedBlackMap : ORD_MAP where type Key.ord_key = word
structure AtomMap : ORD_MAP where type Key.ord_key = Atom.atom

signature ORD_SET = sig
  structure Key : ORD_KEY
  type item = Key.ord_key
  type set
  val empty : set
  val singleton : item -> set
  val? fromList : item list -> set
  val? toList : set -> item list
  val listItems : set -> item list
  val add delete : set * item -> set
  val add' : item * set -> set
  val addList : set * item list -> set
  val? subtract : set * item -> set
  val? subtract' : item * set -> set
  val? subtractList : set * item list -> set
  val member : set * item -> bool
  val isEmpty : set -> bool
  val? minItem maxItem : set -> item
  val equal isSubset : set * set -> bool
  val? disjoint : set * set -> bool
  val compare : set * set -> order
  val numItems : set -> int
  val union intersection difference : set * set -> set
  val map : (item -> item) -> set -> set
  val? mapPartial : (item -> item option) -> set -> set
  val app : (item -> unit) -> set -> unit
  val foldl foldr : (item * 'b -> 'b) -> 'b -> set -> 'b
  val? partition : (item -> bool) -> set -> set * set
  val filter : (item -> bool) -> set -> set
  val exists : (item -> bool) -> set -> bool
  val? all : (item -> bool) -> set -> bool
  val find : (item -> bool) -> set -> item option
end
functor ListSetFn (K : ORD_KEY) : ORD_SET where type Key.ord_key = K.ord_key = K
structure IntListSet : ORD_SET where type Key.ord_key = int
structure WordRedBlackSet : ORD_SET where type Key.ord_key = word
structure AtomSet : ORD_SET where type Key.ord_key = Atom.atom

signature PRIORITY = sig
  type priority and item
  val compare : priority * priority -> order
  val priority : item -> priority
end

signature MONO_PRIORITYQ = sig
  type item and queue
  val empty : queue
  val singleton : item -> queue
  val fromList : item list -> queue
  val insert : item * queue -> queue
  val remove : queue -> item * queue
  val next : queue -> (item * queue) option
  val? findAndRemove : queue * (item -> bool) -> (item * queue) option
  val? delete : queue * (item -> bool) -> queue
  val merge : queue * queue -> queue
  val numItems : queue -> int
  val isEmpty : queue -> bool
end
functor LeftPriorityQFn (P : PRIORITY) : MONO_PRIORITYQ where type item = P.item = P

structure DynamicArray : sig
  type 'a array
  val array : int * 'a -> 'a array
  val subArray : 'a array * int * int -> 'a array
  val fromList : 'a list * 'a -> 'a array
  val fromVector : 'a vector * 'a -> 'a array
  val tabulate : int * (int -> 'a) * 'a -> 'a array
  val default : 'a array -> 'a
  val sub : 'a array * int -> 'a
  val update : 'a array * int * 'a -> unit
  val bound : 'a array -> int
  val truncate : 'a array * int -> unit
  val vector toVector : 'a array -> 'a vector
  val toList : 'a array -> 'a list
  val app : ('a -> unit) -> 'a array -> unit
  val appi : (int * 'a -> unit) -> 'a array -> unit
  val modify : ('a -> 'a) -> 'a array -> unit
  val modifyi : (int * 'a -> 'a) -> 'a array -> unit
  val foldl foldr : ('a * 'b -> 'b) -> 'b -> 'a array -> 'b
  val foldli foldri : (int * 'a * 'b -> 'b) -> 'b -> 'a array -> 'b
  val find : ('a -> bool) -> 'a array -> 'a option
  val findi : (int * 'a -> bool) -> 'a array -> (int * 'a) option
  val exists all : ('a -> bool) -> 'a array -> bool
  val collate : ('a * 'a -> order) -> 'a array * 'a array -> order
end
