(* The types of vectors, arrays and their slices, laid out as basis.sig is. *)

signature VECTOR = sig
  type 'a vector = 'a vector
  val maxLen : int
  val fromList : 'a list -> 'a vector
  val tabulate : int * (int -> 'a) -> 'a vector
  val? toList : 'a vector -> 'a list
  val update : 'a vector * int * 'a -> 'a vector
  val concat : 'a vector list -> 'a vector
  val? append : 'a vector * 'a -> 'a vector
  val? prepend : 'a * 'a vector -> 'a vector
  val map : ('a -> 'b) -> 'a vector -> 'b vector
  val mapi : (int * 'a -> 'b) -> 'a vector -> 'b vector
  val length : 'a vector -> int
  val sub : 'a vector * int -> 'a
  val app : ('a -> unit) -> 'a vector -> unit
  val appi : (int * 'a -> unit) -> 'a vector -> unit
  val foldl foldr : ('a * 'b -> 'b) -> 'b -> 'a vector -> 'b
  val foldli foldri : (int * 'a * 'b -> 'b) -> 'b -> 'a vector -> 'b
  val find : ('a -> bool) -> 'a vector -> 'a option
  val findi : (int * 'a -> bool) -> 'a vector -> (int * 'a) option
  val exists all : ('a -> bool) -> 'a vector -> bool
  val collate : ('a * 'a -> order) -> 'a vector * 'a vector -> order
end
structure Vector : VECTOR

signature ARRAY = sig
  type 'a array = 'a array and 'a vector = 'a vector
  val maxLen : int
  val fromList : 'a list -> 'a array
  val tabulate : int * (int -> 'a) -> 'a array
  val? toList : 'a array -> 'a list
  val array : int * 'a -> 'a array
  val vector : 'a array -> 'a vector
  val? toVector : 'a array -> 'a vector
  val? fromVector : 'a vector -> 'a array
  val copy : {src : 'a array, dst : 'a array, di : int} -> unit
  val copyVec : {src : 'a vector, dst : 'a array, di : int} -> unit
  val length : 'a array -> int
  val sub : 'a array * int -> 'a
  val app : ('a -> unit) -> 'a array -> unit
  val appi : (int * 'a -> unit) -> 'a array -> unit
  val foldl foldr : ('a * 'b -> 'b) -> 'b -> 'a array -> 'b
  val foldli foldri : (int * 'a * 'b -> 'b) -> 'b -> 'a array -> 'b
  val find : ('a -> bool) -> 'a array -> 'a option
  val findi : (int * 'a -> bool) -> 'a array -> (int * 'a) option
  val exists all : ('a -> bool) -> 'a array -> bool
  val collate : ('a * 'a -> order) -> 'a array * 'a array -> order
  val update : 'a array * int * 'a -> unit
  val modify : ('a -> 'a) -> 'a array -> unit
  val modifyi : (int * 'a -> 'a) -> 'a array -> unit
end
structure Array : ARRAY

signature VECTOR_SLICE = sig
  type 'a slice
  val full : 'a vector -> 'a slice
  val slice : 'a vector * int * int option -> 'a slice
  val subslice : 'a slice * int * int option -> 'a slice
  val base : 'a slice -> 'a vector * int * int
  val vector : 'a slice -> 'a vector
  val isEmpty : 'a slice -> bool
  val getItem : 'a slice -> ('a * 'a slice) option
  val concat : 'a slice list -> 'a vector
  val map : ('a -> 'b) -> 'a slice -> 'b vector
  val mapi : (int * 'a -> 'b) -> 'a slice -> 'b vector
  val length : 'a slice -> int
  val sub : 'a slice * int -> 'a
  val app : ('a -> unit) -> 'a slice -> unit
  val appi : (int * 'a -> unit) -> 'a slice -> unit
  val foldl foldr : ('a * 'b -> 'b) -> 'b -> 'a slice -> 'b
  val foldli foldri : (int * 'a * 'b -> 'b) -> 'b -> 'a slice -> 'b
  val find : ('a -> bool) -> 'a slice -> 'a option
  val findi : (int * 'a -> bool) -> 'a slice -> (int * 'a) option
  val exists all : ('a -> bool) -> 'a slice -> bool
  val collate : ('a * 'a -> order) -> 'a slice * 'a slice -> order
end
structure VectorSlice : VECTOR_SLICE

signature ARRAY_SLICE = sig
  type 'a slice
  val full : 'a array -> 'a slice
  val slice : 'a array * int * int option -> 'a slice
  val subslice : 'a slice * int * int option -> 'a slice
  val base : 'a slice -> 'a array * int * int
  val vector : 'a slice -> 'a vector
  val isEmpty : 'a slice -> bool
  val getItem : 'a slice -> ('a * 'a slice) option
  val copy : {src : 'a slice, dst : 'a array, di : int} -> unit
  val copyVec : {src : 'a VectorSlice.slice, dst : 'a array, di : int} -> unit
  val length : 'a slice -> int
  val sub : 'a slice * int -> 'a
  val app : ('a -> unit) -> 'a slice -> unit
  val appi : (int * 'a -> unit) -> 'a slice -> unit
  val foldl foldr : ('a * 'b -> 'b) -> 'b -> 'a slice -> 'b
  val foldli foldri : (int * 'a * 'b -> 'b) -> 'b -> 'a slice -> 'b
  val find : ('a -> bool) -> 'a slice -> 'a option
  val findi : (int * 'a -> bool) -> 'a slice -> (int * 'a) option
  val exists all : ('a -> bool) -> 'a slice -> bool
  val collate : ('a * 'a -> order) -> 'a slice * 'a slice -> order
  val update : 'a slice * int * 'a -> unit
  val modify : ('a -> 'a) -> 'a slice -> unit
  val modifyi : (int * 'a -> 'a) -> 'a slice -> unit
end
structure ArraySlice : ARRAY_SLICE

signature MONO_VECTOR = sig
  type vector and elem
  val maxLen : int
  val fromList : elem list -> vector
  val tabulate : int * (int -> elem) -> vector
  val? toList : vector -> elem list
  val update : vector * int * elem -> vector
  val concat : vector list -> vector
  val? append : vector * elem -> vector
  val? prepend : elem * vector -> vector
  val map : (elem -> elem) -> vector -> vector
  val mapi : (int * elem -> elem) -> vector -> vector
  val length : vector -> int
  val sub : vector * int -> elem
  val app : (elem -> unit) -> vector -> unit
  val appi : (int * elem -> unit) -> vector -> unit
  val foldl foldr : (elem * 'b -> 'b) -> 'b -> vector -> 'b
  val foldli foldri : (int * elem * 'b -> 'b) -> 'b -> vector -> 'b
  val find : (elem -> bool) -> vector -> elem option
  val findi : (int * elem -> bool) -> vector -> (int * elem) option
  val exists all : (elem -> bool) -> vector -> bool
  val collate : (elem * elem -> order) -> vector * vector -> order
end

signature MONO_ARRAY = sig
  eqtype array
  type vector and elem
  val maxLen : int
  val fromList : elem list -> array
  val tabulate : int * (int -> elem) -> array
  val? toList : array -> elem list
  val array : int * elem -> array
  val vector : array -> vector
  val? toVector : array -> vector
  val? fromVector : vector -> array
  val copy : {src : array, dst : array, di : int} -> unit
  val copyVec : {src : vector, dst : array, di : int} -> unit
  val length : array -> int
  val sub : array * int -> elem
  val app : (elem -> unit) -> array -> unit
  val appi : (int * elem -> unit) -> array -> unit
  val foldl foldr : (elem * 'b -> 'b) -> 'b -> array -> 'b
  val foldli foldri : (int * elem * 'b -> 'b) -> 'b -> array -> 'b
  val find : (elem -> bool) -> array -> elem option
  val findi : (int * elem -> bool) -> array -> (int * elem) option
  val exists all : (elem -> bool) -> array -> bool
  val collate : (elem * elem -> order) -> array * array -> order
  val update : array * int * elem -> unit
  val modify : (elem -> elem) -> array -> unit
  val modifyi : (int * elem -> elem) -> array -> unit
end

signature MONO_VECTOR_SLICE = sig
  type slice and vector and elem
  val full : vector -> slice
  val slice : vector * int * int option -> slice
  val subslice : slice * int * int option -> slice
  val base : slice -> vector * int * int
  val vector : slice -> vector
  val isEmpty : slice -> bool
  val getItem : slice -> (elem * slice) option
  val concat : slice list -> vector
  val map : (elem -> elem) -> slice -> vector
  val mapi : (int * elem -> elem) -> slice -> vector
  val length : slice -> int
  val sub : slice * int -> elem
  val app : (elem -> unit) -> slice -> unit
  val appi : (int * elem -> unit) -> slice -> unit
  val foldl foldr : (elem * 'b -> 'b) -> 'b -> slice -> 'b
  val foldli foldri : (int * elem * 'b -> 'b) -> 'b -> slice -> 'b
  val find : (elem -> bool) -> slice -> elem option
  val findi : (int * elem -> bool) -> slice -> (int * elem) option
  val exists all : (elem -> bool) -> slice -> bool
  val collate : (elem * elem -> order) -> slice * slice -> order
end

signature MONO_ARRAY_SLICE = sig
  type slice and array and vector and vector_slice and elem
  val full : array -> slice
  val slice : array * int * int option -> slice
  val subslice : slice * int * int option -> slice
  val base : slice -> array * int * int
  val vector : slice -> vector
  val isEmpty : slice -> bool
  val getItem : slice -> (elem * slice) option
  val copy : {src : slice, dst : array, di : int} -> unit
  val copyVec : {src : vector_slice, dst : array, di : int} -> unit
  val length : slice -> int
  val sub : slice * int -> elem
  val app : (elem -> unit) -> slice -> unit
  val appi : (int * elem -> unit) -> slice -> unit
  val foldl foldr : (elem * 'b -> 'b) -> 'b -> slice -> 'b
  val foldli foldri : (int * elem * 'b -> 'b) -> 'b -> slice -> 'b
  val find : (elem -> bool) -> slice -> elem option
  val findi : (int * elem -> bool) -> slice -> (int * elem) option
  val exists all : (elem -> bool) -> slice -> bool
  val collate : (elem * elem -> order) -> slice * slice -> order
  val update : slice * int * elem -> unit
  val modify : (elem -> elem) -> slice -> unit
  val modifyi : (int * elem -> elem) -> slice -> unit
end

structure CharVector : MONO_VECTOR where type elem = char and type vector = string
structure CharVectorSlice : MONO_VECTOR_SLICE where type elem = char and type vector = string and type slice = substring
structure CharArray : MONO_ARRAY where type elem = char and type vector = string
structure CharArraySlice : MONO_ARRAY_SLICE
  where type elem = char and type vector = string and type array = CharArray.array and type vector_slice = substring

structure Array2 : sig
  type 'a array
  type 'a region = {base : 'a array, row : int, col : int, nrows : int option, ncols : int option}
  datatype traversal = RowMajor | ColMajor
  val array : int * int * 'a -> 'a array
  val fromList : 'a list list -> 'a array
  val tabulate : traversal -> int * int * (int * int -> 'a) -> 'a array
  val sub : 'a array * int * int -> 'a
  val update : 'a array * int * int * 'a -> unit
  val dimensions : 'a array -> int * int
  val nRows nCols : 'a array -> int
  val row column : 'a array * int -> 'a vector
  val copy : {src : 'a region, dst : 'a array, dst_row : int, dst_col : int} -> unit
  val app : traversal -> ('a -> unit) -> 'a array -> unit
  val appi : traversal -> (int * int * 'a -> unit) -> 'a region -> unit
  val fold : traversal -> ('a * 'b -> 'b) -> 'b -> 'a array -> 'b
  val foldi : traversal -> (int * int * 'a * 'b -> 'b) -> 'b -> 'a region -> 'b
  val modify : traversal -> ('a -> 'a) -> 'a array -> unit
  val modifyi : traversal -> (int * int * 'a -> 'a) -> 'a region -> unit
end

structure Byte : sig
  val byteToChar : word8 -> char
  val charToByte : char -> word8
  val bytesToString : word8 vector -> string
  val stringToBytes : string -> word8 vector
  val unpackStringVec : word8 VectorSlice.slice -> string
  val unpackString : word8 ArraySlice.slice -> string
  val packString : word8 array * int * substring -> unit
end
