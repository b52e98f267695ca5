(* Vectors, arrays and their slices, laid out as basis.sml is. *)

structure Vector = struct
  fun tabulate (n, f) = if n > maxLen then raise Size else fromList (List.tabulate (n, f))
  fun app f v = List.app f (toList v)
  fun appi f v = List.appi f (toList v)
  fun map f v = fromList (List.map f (toList v))
  fun mapi f v = fromList (List.mapi f (toList v))
  fun foldl f total v = List.foldl f total (toList v)
  fun foldli f total v = List.foldli f total (toList v)
  fun foldr f total v = List.foldr f total (toList v)
  fun foldri f total v = List.foldri f total (toList v)
  fun find wanted v = List.find wanted (toList v)
  fun findi wanted v = List.findi wanted (toList v)
  fun exists holds v = List.exists holds (toList v)
  fun all holds v = List.all holds (toList v)
  fun collate compare (a, b) = List.collate compare (toList a, toList b)
  fun append (v, x) = concat [v, fromList [x]]
  fun prepend (x, v) = concat [fromList [x], v]
end

(* Another thread can come between any two accesses of an array. *)
structure Array = struct
  fun tabulate (n, f) = if n > maxLen then raise Size else fromList (List.tabulate (n, f))
  fun appi f a = Machine.upTo (0, length a) (fn i => f (i, sub (a, i)))
  fun app f a = appi (fn (_, x) => f x) a
  fun modifyi f a = appi (fn (i, x) => update (a, i, f (i, x))) a
  fun modify f a = modifyi (fn (_, x) => f x) a
  fun foldli f total a =
    let fun from (i, total) = if i = length a then total else from (i + 1, f (i, sub (a, i), total))
    in from (0, total) end
  fun foldri f total a =
    let fun from (i, total) = if i < 0 then total else from (i - 1, f (i, sub (a, i), total))
    in from (length a - 1, total) end
  fun foldl f total a = foldli (fn (_, x, total) => f (x, total)) total a
  fun foldr f total a = foldri (fn (_, x, total) => f (x, total)) total a
  fun findi wanted a =
    let fun from i = if i = length a then NONE else let val p = (i, sub (a, i)) in if wanted p then SOME p else from (i + 1) end
    in from 0 end
  fun find wanted a = Option.map #2 (findi (fn (_, x) => wanted x) a)
  fun exists holds a = isSome (find holds a)
  fun all holds a = not (exists (not o holds) a)
  fun toList a = rev (foldl op :: [] a)
  fun vector a = Vector.fromList (toList a)
  fun copy {src, dst, di} =
    if di < 0 orelse di + length src > length dst then raise Subscript else appi (fn (i, x) => update (dst, di + i, x)) src
  fun copyVec {src, dst, di} =
    if di < 0 orelse di + Vector.length src > length dst then raise Subscript
    else Vector.appi (fn (i, x) => update (dst, di + i, x)) src
  fun collate compare (a, b) = List.collate compare (toList a, toList b)
  fun fromVector v = fromList (Vector.toList v)
  val toVector = vector
end

structure CharVector = struct
  fun tabulate (n, f) = implode (List.tabulate (n, f))
  fun app f s = List.app f (explode s)
  fun all holds s = List.all holds (explode s)
  fun exists holds s = List.exists holds (explode s)
  fun foldl f total s = List.foldl f total (explode s)
  fun foldr f total s = List.foldr f total (explode s)
  val map = String.map
  val length = String.size
  val sub = String.sub
  val fromList = String.implode
  fun appi f s = List.appi f (explode s)
  fun mapi f s = implode (List.mapi f (explode s))
  fun foldli f total s = List.foldli f total (explode s)
  fun foldri f total s = List.foldri f total (explode s)
  fun find wanted s = List.find wanted (explode s)
  fun findi wanted s = List.findi wanted (explode s)
  fun update (s, i, c) = implode (List.update (explode s, i, c))
  val concat = String.concat
  val collate = String.collate
  val toList = String.explode
  val maxLen = String.maxSize
  fun append (s, c) = s ^ str c
  fun prepend (c, s) = str c ^ s
end

(* The rows, the columns, and the elements row by row. *)
structure Array2 =
struct
  datatype traversal = RowMajor | ColMajor
  fun array (rows, columns, x) =
    if rows < 0 orelse columns < 0 then raise Size else (rows, columns, Array.array (rows * columns, x))
  fun fromList [] = (0, 0, Array.fromList [])
    | fromList (rows as first :: _) =
        if List.exists (fn row => length row <> length first) rows then raise Size
        else (length rows, length first, Array.fromList (List.concat rows))
  fun tabulate RowMajor (rows, columns, f) =
        (rows, columns, Array.tabulate (rows * columns, fn k => f (k div columns, k mod columns)))
    | tabulate ColMajor (rows, columns, f) =
        let val items = Vector.tabulate (rows * columns, fn k => f (k mod rows, k div rows))
        in tabulate RowMajor (rows, columns, fn (i, j) => Vector.sub (items, j * rows + i)) end
  fun dimensions (rows, columns, _) = (rows, columns)
  fun nRows (rows, _, _) = rows
  fun nCols (_, columns, _) = columns
  local
    fun index ((rows, columns, _), i, j) =
      if i < 0 orelse i >= rows orelse j < 0 orelse j >= columns then raise Subscript else i * columns + j
  in
    fun sub (a, i, j) = Array.sub (#3 a, index (a, i, j))
    fun update (a, i, j, x) = Array.update (#3 a, index (a, i, j), x)
  end
  fun row (a, i) = Vector.tabulate (nCols a, fn j => sub (a, i, j))
  fun column (a, j) = Vector.tabulate (nRows a, fn i => sub (a, i, j))
  fun foldi order f total {base, row, col, nrows, ncols} =
    let
      fun range (first, count, size) =
        let val count = getOpt (count, size - first)
        in
          if first < 0 orelse count < 0 orelse first + count > size then raise Subscript
          else List.tabulate (count, fn k => first + k)
        end
      val (rows, columns) = (range (row, nrows, nRows base), range (col, ncols, nCols base))
      fun nested (outer, inner) visit = foldl (fn (a, total) => foldl (visit a) total inner) total outer
      fun visit i (j, total) = f (i, j, sub (base, i, j), total)
    in
      if order = RowMajor then nested (rows, columns) visit
      else nested (columns, rows) (fn j => fn (i, total) => visit i (j, total))
    end
  fun appi order f = foldi order (fn (i, j, x, ()) => f (i, j, x)) ()
  fun copy {src, dst, dst_row, dst_col} =
    let
      val items = foldi RowMajor (fn (i, j, x, done) => (dst_row + i - #row src, dst_col + j - #col src, x) :: done) [] src
      val height = getOpt (#nrows src, nRows (#base src) - #row src)
      val width = getOpt (#ncols src, nCols (#base src) - #col src)
    in
      if dst_row < 0 orelse dst_col < 0 orelse dst_row + height > nRows dst orelse dst_col + width > nCols dst then raise Subscript
      else List.app (fn (i, j, x) => update (dst, i, j, x)) (rev items)
    end
  fun modifyi order f region = appi order (fn (i, j, x) => update (#base region, i, j, f (i, j, x))) region
  local
    fun whole a = {base = a, row = 0, col = 0, nrows = NONE, ncols = NONE}
  in
    fun fold order f total a = foldi order (fn (_, _, x, total) => f (x, total)) total (whole a)
    fun app order f a = appi order (f o #3) (whole a)
    fun modify order f a = modifyi order (f o #3) (whole a)
  end
end

structure CharArray =
struct
  open Array
  fun vector a = implode (toList a)
  val toVector = vector
  fun fromVector s = fromList (explode s)
  fun copyVec {src, dst, di} = Array.copyVec {src = Vector.fromList (explode src), dst = dst, di = di}
end

structure Byte = struct
  fun byteToChar byte = chr (Word8.toInt byte)
  fun charToByte c = Word8.fromInt (ord c)
  fun bytesToString bytes = implode (map byteToChar (Vector.toList bytes))
  fun stringToBytes s = Vector.fromList (map charToByte (explode s))
  fun unpackStringVec slice = bytesToString (VectorSlice.vector slice)
  fun unpackString slice = bytesToString (ArraySlice.vector slice)
  fun packString (bytes, i, ss) = Array.copyVec {src = stringToBytes (Substring.string ss), dst = bytes, di = i}
end

(* A slice is its sequence, its start and its length. *)
functor SliceFn (val size : 'a -> int val item : 'a * int -> 'b) =
struct
  fun base slice = slice
  fun length (_, _, n) = n
  fun isEmpty slice = length slice = 0
  fun full whole = (whole, 0, size whole)
  fun subslice ((whole, start, n), i, count) =
    let val count = getOpt (count, n - i)
    in if i < 0 orelse count < 0 orelse i + count > n then raise Subscript else (whole, start + i, count) end
  fun slice (whole, i, count) = subslice (full whole, i, count)
  fun sub (slice, i) = item (#1 slice, #2 (subslice (slice, i, SOME 1)))
  fun getItem slice = if isEmpty slice then NONE else SOME (sub (slice, 0), subslice (slice, 1, NONE))
  fun foldli f total slice =
    let fun from (i, total) = if i = length slice then total else from (i + 1, f (i, sub (slice, i), total))
    in from (0, total) end
  fun foldri f total slice =
    let fun from (i, total) = if i < 0 then total else from (i - 1, f (i, sub (slice, i), total))
    in from (length slice - 1, total) end
  fun findi wanted slice =
    let
      fun from i = if i = length slice then NONE else check (i, sub (slice, i))
      and check (found as (i, _)) = if wanted found then SOME found else from (i + 1)
    in from 0 end
  fun foldl f = foldli (fn (_, x, total) => f (x, total))
  fun foldr f = foldri (fn (_, x, total) => f (x, total))
  fun appi f = foldli (fn (i, x, ()) => f (i, x)) ()
  fun app f = appi (f o #2)
  fun find wanted slice = Option.map #2 (findi (wanted o #2) slice)
  fun exists holds slice = isSome (find holds slice)
  fun all holds slice = not (exists (not o holds) slice)
  fun vector slice = Vector.tabulate (length slice, fn i => sub (slice, i))
  fun collate compare (a, b) = Vector.collate compare (vector a, vector b)
end

structure VectorSlice =
struct
  local structure Slice = SliceFn (val size = Vector.length val item = Vector.sub) in open Slice end
  fun concat slices = Vector.concat (List.map vector slices)
  fun map f slice = Vector.map f (vector slice)
  fun mapi f slice = Vector.mapi f (vector slice)
end

structure ArraySlice =
struct
  local structure Slice = SliceFn (val size = Array.length val item = Array.sub) in open Slice end
  fun update (slice, i, x) = Array.update (#1 slice, #2 (subslice (slice, i, SOME 1)), x)
  fun modifyi f slice = appi (fn (i, x) => update (slice, i, f (i, x))) slice
  fun modify f = modifyi (f o #2)
  fun copy {src, dst, di} = Array.copyVec {src = vector src, dst = dst, di = di}
  fun copyVec {src, dst, di} = Array.copyVec {src = VectorSlice.vector src, dst = dst, di = di}
end

structure CharVectorSlice =
struct
  local structure Slice = SliceFn (val size = String.size val item = String.sub) in open Slice end
  val vector = Substring.string
  val concat = Substring.concat
  fun map f slice = String.map f (vector slice)
  fun mapi f slice = CharVector.mapi f (vector slice)
end

structure CharArraySlice =
struct
  open ArraySlice
  fun vector slice = implode (Vector.toList (ArraySlice.vector slice))
  fun copyVec {src, dst, di} = CharArray.copyVec {src = Substring.string src, dst = dst, di = di}
end

(* It is its array, its default and its highest index in use. The array doubles as it grows. *)
structure DynamicArray = struct
  fun array (count, x) = (ref (Array.array (count, x)), x, ref ~1)
  fun fromList (xs, x) = (ref (Array.fromList xs), x, ref (length xs - 1))
  fun fromVector (v, x) = fromList (Vector.toList v, x)
  fun tabulate (count, f, x) = fromList (List.tabulate (count, f), x)
  fun default (_, x, _) = x
  fun bound (_, _, last) = !last
  fun sub ((items, x, _), i) = let val now = !items in if i < Array.length now then Array.sub (now, i) else x end
  fun subArray (a, low, high) = tabulate (high - low + 1, fn i => sub (a, low + i), default a)
  fun update (a as (items, _, last), i, x) =
    let val room = Array.length (!items)
    in
      if i >= room then items := Array.tabulate (Int.max (2 * room, i + 1), fn k => sub (a, k)) else ();
      Array.update (!items, i, x);
      if i > !last then last := i else ()
    end
  fun truncate (a as (items, _, last), count) =
    if count > !last then () else (items := Array.tabulate (count, fn k => sub (a, k)); last := count - 1)
  fun used (a as (items, _, _)) = ArraySlice.slice (!items, 0, SOME (bound a + 1))
  fun vector a = ArraySlice.vector (used a)
  val toVector = vector
  fun toList a = Vector.toList (vector a)
  fun app f = ArraySlice.app f o used
  fun appi f = ArraySlice.appi f o used
  fun modify f = ArraySlice.modify f o used
  fun modifyi f = ArraySlice.modifyi f o used
  fun foldl f total = ArraySlice.foldl f total o used
  fun foldr f total = ArraySlice.foldr f total o used
  fun foldli f total = ArraySlice.foldli f total o used
  fun foldri f total = ArraySlice.foldri f total o used
  fun find wanted = ArraySlice.find wanted o used
  fun findi wanted = ArraySlice.findi wanted o used
  fun exists holds = ArraySlice.exists holds o used
  fun all holds = ArraySlice.all holds o used
  fun collate compare (a, b) = ArraySlice.collate compare (used a, used b)
end
