(* The parts of the Basis that call functions. Each structure adds to the native one of its name. The loader cuts
   this text into modules at the left margin, and into functions at two spaces, so keep that layout. *)

structure Machine = struct
  fun andThen f g x = g (f x)
  fun orElse f handler x = f x handle e => handler e
  fun upTo (i, n) f = if i >= n then () else (f i; upTo (i + 1, n) f)
end

structure General = struct
  fun op o (f, g) x = f (g x)
end

structure List = struct
  fun app f [] = ()
    | app f [x] = f x
    | app f (x :: rest) = (f x; app f rest)
  fun foldl f total [] = total
    | foldl f total (x :: rest) = foldl f (f (x, total)) rest
  fun foldr f total xs = foldl f total (rev xs)
  fun map f xs = rev (foldl (fn (x, done) => f x :: done) [] xs)
  fun mapPartial f xs = rev (foldl (fn (x, done) => case f x of SOME y => y :: done | NONE => done) [] xs)
  fun filter keep xs = rev (foldl (fn (x, done) => if keep x then x :: done else done) [] xs)
  fun partition keep xs =
    let val (yes, no) = foldl (fn (x, (yes, no)) => if keep x then (x :: yes, no) else (yes, x :: no)) ([], []) xs
    in (rev yes, rev no) end
  fun find wanted [] = NONE
    | find wanted (x :: rest) = if wanted x then SOME x else find wanted rest
  fun exists holds [] = false
    | exists holds (x :: rest) = holds x orelse exists holds rest
  fun all holds [] = true
    | all holds (x :: rest) = holds x andalso all holds rest
  fun tabulate (n, f) =
    let fun from (i, done) = if i = n then rev done else from (i + 1, f i :: done)
    in if n < 0 then raise Size else from (0, []) end
  fun collate compare ([], []) = EQUAL
    | collate compare ([], _) = LESS
    | collate compare (_, []) = GREATER
    | collate compare (x :: xs, y :: ys) = case compare (x, y) of EQUAL => collate compare (xs, ys) | other => other
  fun foldli f total xs = #2 (foldl (fn (x, (i, total)) => (i + 1, f (i, x, total))) (0, total) xs)
  fun mapi f xs = rev (foldli (fn (i, x, done) => f (i, x) :: done) [] xs)
  fun appi f xs = foldli (fn (i, x, ()) => f (i, x)) () xs
  fun concatMap f xs = concat (map f xs)
end

structure ListPair = struct
  fun app f lists = List.app f (zip lists)
  fun map f lists = List.map f (zip lists)
  fun all holds lists = List.all holds (zip lists)
  fun exists holds lists = List.exists holds (zip lists)
  fun foldl f total lists = List.foldl (fn ((x, y), total) => f (x, y, total)) total (zip lists)
  fun foldr f total lists = List.foldr (fn ((x, y), total) => f (x, y, total)) total (zip lists)
  fun appEq f lists = List.app f (zipEq lists)
  fun mapEq f lists = List.map f (zipEq lists)
  fun allEq holds (xs, ys) = length xs = length ys andalso all holds (xs, ys)
end

structure Option = struct
  fun app f NONE = ()
    | app f (SOME x) = f x
  fun map f NONE = NONE
    | map f (SOME x) = SOME (f x)
  fun mapPartial f option = join (map f option)
  fun filter keep x = if keep x then SOME x else NONE
  fun compose (f, g) x = map f (g x)
  fun composePartial (f, g) x = mapPartial f (g x)
end

structure String = struct
  fun map f s = implode (List.map f (explode s))
  fun translate f s = concat (List.map f (explode s))
  fun concatWithMap separator f xs = concatWith separator (List.map f xs)
  fun collate compare (a, b) = List.collate compare (explode a, explode b)
  fun fields divides s =
    let
      fun step (c, (field, done)) = if divides c then ([], implode (rev field) :: done) else (c :: field, done)
      val (field, done) = foldl step ([], []) (explode s)
    in rev (implode (rev field) :: done) end
  fun tokens divides s = List.filter (fn field => field <> "") (fields divides s)
end

(* A substring is its string, its start and its size. *)
structure Substring = struct
  fun full s = (s, 0, String.size s)
  fun substring (s, i, n) = (String.substring (s, i, n); (s, i, n))
  fun extract (s, i, n) = (s, i, String.size (String.extract (s, i, n)))
  fun slice (ss as (s, start, _), i, n) = (s, start + i, String.size (String.extract (string ss, i, n)))
  fun base ss = ss
  fun string ss = String.substring ss
  fun size (_, _, n) = n
  fun isEmpty ss = size ss = 0
  fun sub (ss, i) = String.sub (string ss, i)
  fun explode ss = String.explode (string ss)
  fun concat all = String.concat (map string all)
  fun concatWith separator all = String.concatWith separator (map string all)
  fun compare (a, b) = String.compare (string a, string b)
  fun isPrefix s ss = String.isPrefix s (string ss)
  fun isSuffix s ss = String.isSuffix s (string ss)
  fun isSubstring s ss = String.isSubstring s (string ss)
  fun translate f ss = String.translate f (string ss)
  fun app f ss = List.app f (explode ss)
  fun foldl f total ss = List.foldl f total (explode ss)
  fun foldr f total ss = List.foldr f total (explode ss)
  fun getc (s, i, n) = if n = 0 then NONE else SOME (String.sub (s, i), (s, i + 1, n - 1))
  fun first ss = Option.map #1 (getc ss)
  fun splitAt ((s, i, n), k) = if k < 0 orelse k > n then raise Subscript else ((s, i, k), (s, i + k, n - k))
  fun triml k ss = #2 (splitAt (ss, Int.min (k, size ss)))
  fun trimr k ss = if k < 0 then raise Subscript else #1 (splitAt (ss, Int.max (0, size ss - k)))
  fun splitl holds (ss as (s, i, n)) =
    let fun count k = if k < n andalso holds (String.sub (s, i + k)) then count (k + 1) else k
    in splitAt (ss, count 0) end
  fun splitr holds (ss as (s, i, n)) =
    let fun count k = if k > 0 andalso holds (String.sub (s, i + k - 1)) then count (k - 1) else k
    in splitAt (ss, count n) end
  fun takel holds ss = #1 (splitl holds ss)
  fun dropl holds ss = #2 (splitl holds ss)
  fun taker holds ss = #2 (splitr holds ss)
  fun dropr holds ss = #1 (splitr holds ss)
  fun position s ss =
    let fun count k = if k = size ss orelse isPrefix s (triml k ss) then k else count (k + 1)
    in splitAt (ss, count 0) end
  fun fields divides ss =
    let val (field, rest) = splitl (not o divides) ss
    in if isEmpty rest then [field] else field :: fields divides (triml 1 rest) end
  fun tokens divides ss = List.filter (not o isEmpty) (fields divides ss)
end

structure Fn = struct
  fun id x = x
  fun const x _ = x
  fun apply (f, x) = f x
  fun curry f x y = f (x, y)
  fun uncurry f (x, y) = f x y
  fun flip f (x, y) = f (y, x)
  fun repeat n f x = if n < 0 then raise Domain else if n = 0 then x else repeat (n - 1) f (f x)
end

(* An exported function is run at once, as its heap image would run it. *)
structure SMLofNJ = struct
  fun exportFn (name, main) = OS.Process.exit (main (name, CommandLine.arguments ()))
  fun exnHistory _ = []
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
end

structure Vector = struct
  fun tabulate (n, f) = fromList (List.tabulate (n, f))
  fun app f v = List.app f (toList v)
  fun appi f v = List.appi f (toList v)
  fun map f v = fromList (List.map f (toList v))
  fun mapi f v = fromList (List.mapi f (toList v))
  fun foldl f total v = List.foldl f total (toList v)
  fun foldli f total v = List.foldli f total (toList v)
  fun foldr f total v = List.foldr f total (toList v)
  fun foldri f total v = List.foldr (fn ((i, x), total) => f (i, x, total)) total (List.mapi (fn p => p) (toList v))
  fun find wanted v = List.find wanted (toList v)
  fun findi wanted v = List.find wanted (List.mapi (fn p => p) (toList v))
  fun exists holds v = List.exists holds (toList v)
  fun all holds v = List.all holds (toList v)
end

(* Another thread can come between any two accesses of an array. *)
structure Array = struct
  fun tabulate (n, f) = fromList (List.tabulate (n, f))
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
end
