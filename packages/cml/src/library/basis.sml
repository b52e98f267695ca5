(* The parts of the Basis that call functions. Each structure adds to the native one of its name. The loader cuts
   this text into modules at the left margin, and into functions at two spaces, so keep that layout. *)

structure Machine = struct
  fun andThen f g x = g (f x)
  fun orElse f handler x = f x handle e => handler e
  fun atomically f = (beginAtomic (); f () before ())
  fun sleep time = (OS.Process.sleep time; Time.zeroTime)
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
  fun concatMapi f xs = concat (mapi f xs)
  fun foldri f total xs = foldr (fn ((i, x), total) => f (i, x, total)) total (mapi Fn.id xs)
  fun findi wanted xs = find wanted (mapi Fn.id xs)
  fun mapPartiali f xs = mapPartial f (mapi Fn.id xs)
  fun revMap f xs = rev (map f xs)
  fun reduce f none [] = none
    | reduce f none (x :: rest) = foldl f x rest
  fun splitAt (xs, n) = (take (xs, n), drop (xs, n))
  fun update (xs, i, x) = (nth (xs, i); take (xs, i) @ x :: drop (xs, i + 1))
  val sub = nth
  fun revMapi f xs = rev (mapi f xs)
  fun revMapPartial f xs = rev (mapPartial f xs)
  fun revMapPartiali f xs = rev (mapPartiali f xs)
  fun foldMapl combine f total xs = foldl (fn (x, total) => combine (f x, total)) total xs
  fun foldMapr combine f total xs = foldMapl combine f total (rev xs)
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
  fun foldlEq f total lists = (zipEq lists; foldl f total lists)
  fun foldrEq f total lists = (zipEq lists; foldr f total lists)
  fun appi f lists = List.appi (fn (i, (x, y)) => f (i, x, y)) (zip lists)
  fun mapi f lists = List.mapi (fn (i, (x, y)) => f (i, x, y)) (zip lists)
  fun mapPartial f lists = List.mapPartial f (zip lists)
  fun unzipMap f xs = unzip (List.map f xs)
  fun find wanted lists = List.find wanted (zip lists)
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
  fun fold f total NONE = total
    | fold f total (SOME x) = f (x, total)
end

structure String = struct
  fun map f s = implode (List.map f (explode s))
  fun translate f s = concat (List.map f (explode s))
  fun concatWithMap separator f xs = concatWith separator (List.map f xs)
  fun collate compare (a, b) = List.collate compare (explode a, explode b)
  fun fields divides s =
    let
      fun step (c, (field, done)) = if divides c then ([], implodeRev field :: done) else (c :: field, done)
      val (field, done) = foldl step ([], []) (explode s)
    in List.rev (implodeRev field :: done) end
  fun tokens divides s = List.filter (fn field => field <> "") (fields divides s)
  fun implodeRev chars = implode (List.rev chars)
  fun rev s = implodeRev (explode s)
  fun scan next source =
    let
      fun from (source, done) =
        case Char.scan next source of SOME (c, rest) => from (rest, c :: done) | NONE => (implodeRev done, source)
      val start = Scanning.skipGaps next source
      val isUnreadable = isSome (next start) andalso Scanning.ahead next (source, 2) = Scanning.ahead next (start, 2)
    in case from (start, []) of found as ("", _) => if isUnreadable then NONE else SOME found | found => SOME found
    end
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
  fun triml k = if k < 0 then raise Subscript else fn ss => #2 (splitAt (ss, Int.min (k, size ss)))
  fun trimr k = if k < 0 then raise Subscript else fn ss => #1 (splitAt (ss, Int.max (0, size ss - k)))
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
  fun span ((s, i, _), (t, j, n)) = if s <> t orelse j + n < i then raise Span else (s, i, j + n - i)
  fun collate compare (a, b) = String.collate compare (string a, string b)
end

structure Fn = struct
  fun id x = x
  fun const x _ = x
  fun apply (f, x) = f x
  fun curry f x y = f (x, y)
  fun uncurry f (x, y) = f x y
  fun flip f (x, y) = f (y, x)
  fun repeat n f x = if n < 0 then raise Domain else if n = 0 then x else repeat (n - 1) f (f x)
  val op o = General.o
  fun equal a b = a = b
  fun notEqual a b = a <> b
end

structure StringCvt = struct
  fun splitl holds next source =
    let
      fun from (source, done) =
        case next source of
          SOME (c, rest) => if holds c then from (rest, c :: done) else (String.implodeRev done, source)
        | NONE => (String.implodeRev done, source)
    in from (source, []) end
  fun takel holds next source = #1 (splitl holds next source)
  fun dropl holds next source = #2 (splitl holds next source)
  fun skipWS next source = dropl Char.isSpace next source
  fun scanString scan s = Option.map #1 (scan Substring.getc (Substring.full s))
end

structure IntInf = struct
  fun divMod (a, b) = (a div b, a mod b)
  fun quotRem pair = (quot pair, rem pair)
end

structure Real = struct
  fun toInt IEEEReal.TO_NEGINF x = floor x
    | toInt IEEEReal.TO_POSINF x = ceil x
    | toInt IEEEReal.TO_ZERO x = trunc x
    | toInt IEEEReal.TO_NEAREST x = round x
  fun toLargeInt IEEEReal.TO_NEGINF x = truncLarge (realFloor x)
    | toLargeInt IEEEReal.TO_POSINF x = truncLarge (realCeil x)
    | toLargeInt IEEEReal.TO_ZERO x = truncLarge x
    | toLargeInt IEEEReal.TO_NEAREST x = truncLarge (realRound x)
  fun fromLarge _ x = x
  fun scan next = Scanning.token parse next
  fun split x = {whole = realTrunc x, frac = copySign (if isFinite x orelse isNan x then x - realTrunc x else 0.0, x)}
  fun realMod x = #frac (split x)
end

structure Ref = struct
  val op ! = General.!
  val op := = General.:=
  fun exchange (r, x) = !r before r := x
  fun swap (a, b) = a := exchange (b, !a)
  fun app f r = f (!r)
  fun map f r = ref (f (!r))
  fun modify f r = r := f (!r)
end

structure Either =
struct
  datatype ('a, 'b) either = INL of 'a | INR of 'b
  fun app (left, _) (INL x) = left x
    | app (_, right) (INR x) = right x
  fun isLeft either = app (fn _ => true, fn _ => false) either
  fun isRight either = not (isLeft either)
  fun asLeft either = app (SOME, fn _ => NONE) either
  fun asRight either = app (fn _ => NONE, SOME) either
  fun map (left, right) = app (INL o left, INR o right)
  fun mapLeft f = map (f, Fn.id)
  fun mapRight f = map (Fn.id, f)
  fun fold (left, right) total = app (fn x => left (x, total), fn x => right (x, total))
  fun proj either = app (Fn.id, Fn.id) either
  fun partition all = (List.mapPartial asLeft all, List.mapPartial asRight all)
end
