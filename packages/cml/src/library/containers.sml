(* The containers of the SML/NJ library, laid out as basis.sml is. A module that does not open with `struct` on its
   first line is compiled whole. All are plain lists, so that equal contents make equal states. *)

structure Fifo =
struct
  exception Dequeue
  val empty = []
  val isEmpty = null
  val length = length
  val app = app
  val map = map
  val foldl = foldl
  val foldr = foldr
  val next = List.getItem
  fun contents q = q
  fun enqueue (q, x) = q @ [x]
  fun dequeue [] = raise Dequeue
    | dequeue (x :: rest) = (rest, x)
  fun head q = #2 (dequeue q)
  fun peek q = Option.map #1 (next q)
  fun delete (q, unwanted) = List.filter (not o unwanted) q
end

structure Queue =
struct
  exception Dequeue = Fifo.Dequeue
  fun mkQueue () = ref []
  fun clear q = q := []
  fun contents q = !q
  fun isEmpty q = null (!q)
  fun length q = List.length (!q)
  fun enqueue (q, x) = q := Fifo.enqueue (!q, x)
  fun dequeue q = let val (rest, x) = Fifo.dequeue (!q) in q := rest; x end
  fun next q = SOME (dequeue q) handle Dequeue => NONE
  fun head q = Fifo.head (!q)
  fun peek q = Fifo.peek (!q)
  fun delete (q, unwanted) = q := Fifo.delete (!q, unwanted)
  fun app f q = List.app f (!q)
  fun foldl f total q = List.foldl f total (!q)
  fun foldr f total q = List.foldr f total (!q)
  fun map f q = ref (List.map f (!q))
end

structure ListMergeSort = struct
  fun sort greater [] = []
    | sort greater [x] = [x]
    | sort greater xs =
        let
          fun merge ([], ys, done) = List.revAppend (done, ys)
            | merge (xs, [], done) = List.revAppend (done, xs)
            | merge (x :: xs, y :: ys, done) =
                if greater (x, y) then merge (x :: xs, ys, y :: done) else merge (xs, y :: ys, x :: done)
          val half = length xs div 2
        in merge (sort greater (List.take (xs, half)), sort greater (List.drop (xs, half)), []) end
  fun sorted greater [] = true
    | sorted greater (all as _ :: rest) = not (ListPair.exists greater (all, rest))
  fun uniqueSort compare xs =
    let
      fun add (x, []) = [x]
        | add (x, done) = if compare (x, hd done) = EQUAL then done else x :: done
    in rev (foldl add [] (sort (fn pair => compare pair = GREATER) xs)) end
end

structure Atom = struct
  fun atom s = s
  val atom' = Substring.string
  fun toString a = a
  fun same (a, b) = a = b
  val sameAtom = same
  val compare = String.compare
  val lexCompare = String.compare
  val hash = HashString.hashString
end

structure HashString = struct
  fun hashString s = CharVector.foldl (fn (c, h) => h * 0w33 + 0w720 + Word.fromInt (ord c)) 0w0 s
  fun hashSubstring ss = hashString (Substring.string ss)
end

(* A table is its test of keys, its exception and its entries. An entry is a key, a value and a rank: its place in
   the order that the program has seen, or ~1. A new key may make a real table grow, which reorders it. *)
structure HashTable = struct
  fun mkTable (_, same) (_, missing) = (same, missing, ref [])
  fun ranked (_, _, entries) = Hashing.inSomeOrder entries
  fun listItemsi table = List.map (fn (key, x, _) => (key, x)) (ranked table)
  fun listItems table = List.map #2 (ranked table)
  fun numItems (_, _, entries) = length (!entries)
  fun clear (_, _, entries) = entries := []
  fun filteri keep table = #3 table := List.filter (fn (key, x, _) => keep (key, x)) (ranked table)
  fun filter keep table = filteri (keep o #2) table
  fun insertWithi f (same, _, entries) (key, x) =
    let
      val old = !entries
      fun isIt (other, _, _) = same (key, other)
      fun replace (entry as (_, y, rank)) = if isIt entry then (key, f (key, y, x), rank) else entry
      fun unranked (key, x, _) = (key, x, ~1)
    in entries := (if List.exists isIt old then List.map replace old else (key, x, ~1) :: List.map unranked old) end
  fun insertWith f = insertWithi (fn (_, old, new) => f (old, new))
  fun insert table entry = insertWithi #3 table entry
  fun find (same, _, entries) key = Option.map #2 (List.find (fn (other, _, _) => same (key, other)) (!entries))
  fun inDomain table key = isSome (find table key)
  fun lookup table key = case find table key of SOME x => x | NONE => raise #2 table
  fun remove (table as (same, _, entries)) key =
    lookup table key before entries := List.filter (fn (other, _, _) => not (same (key, other))) (!entries)
  fun appi f table = List.app f (listItemsi table)
  fun app f table = List.app f (listItems table)
  fun foldi f total table = foldl (fn ((key, x, _), total) => f (key, x, total)) total (ranked table)
  fun fold f total table = foldl f total (listItems table)
  fun findAndRemove table key = if inDomain table key then SOME (remove table key) else NONE
  fun mapped f table = List.map (fn (key, x, rank) => (key, f (key, x), rank)) (ranked table)
  fun mapi f (table as (same, missing, _)) = (same, missing, ref (mapped f table))
  fun map f table = mapi (f o #2) table
  fun copy (same, missing, entries) = (same, missing, ref (!entries))
  fun modifyi f table = #3 table := mapped f table
  fun modify f table = modifyi (f o #2) table
end

functor HashTableFn (Key : HASH_KEY) =
struct
  open HashTable
  structure Key = Key
  fun mkTable start = HashTable.mkTable (Key.hashVal, Key.sameKey) start
end

structure IntHashTable = HashTableFn (val hashVal = Word.fromInt val sameKey = op =)

structure WordHashTable = HashTableFn (val hashVal = Fn.id val sameKey = op =)

structure AtomTable = HashTableFn (val hashVal = Atom.hash val sameKey = Atom.same)

functor ListMapFn (Key : ORD_KEY) =
struct
  structure Key = Key
  val empty = []
  val isEmpty = null
  val numItems = length
  fun singleton entry = [entry]
  fun insert ([], key, x) = [(key, x)]
    | insert (all as (entry as (other, _)) :: rest, key, x) =
        case Key.compare (key, other) of
          LESS => (key, x) :: all
        | EQUAL => (key, x) :: rest
        | GREATER => entry :: insert (rest, key, x)
  fun insert' ((key, x), m) = insert (m, key, x)
  fun find (m, key) = Option.map #2 (List.find (fn (other, _) => Key.compare (key, other) = EQUAL) m)
  fun lookup query = case find query of SOME x => x | NONE => raise LibBase.NotFound
  fun inDomain query = isSome (find query)
  fun remove (m, key) = (List.filter (fn (other, _) => Key.compare (key, other) <> EQUAL) m, lookup (m, key))
  fun firsti m = Option.map #1 (List.getItem m)
  fun first m = Option.map #2 (firsti m)
  fun listItemsi m = m
  fun listItems m = List.map #2 m
  fun listKeys m = List.map #1 m
  val appi = List.app
  val filteri = List.filter
  fun app f m = List.app (f o #2) m
  fun mapi f m = List.map (fn (key, x) => (key, f (key, x))) m
  fun map f m = mapi (f o #2) m
  fun filter keep m = List.filter (keep o #2) m
  fun foldli f total m = List.foldl (fn ((key, x), total) => f (key, x, total)) total m
  fun foldri f total m = foldli f total (rev m)
  fun foldl f total m = List.foldl f total (listItems m)
  fun foldr f total m = List.foldr f total (listItems m)
  fun mapPartiali f m = List.mapPartial (fn (key, x) => Option.map (fn y => (key, y)) (f (key, x))) m
  fun mapPartial f m = mapPartiali (f o #2) m
  val existsi = List.exists
  val alli = List.all
  fun exists holds m = existsi (holds o #2) m
  fun all holds m = alli (holds o #2) m
  fun findAndRemove query = if inDomain query then SOME (remove query) else NONE
  fun insertWithi f (m, key, y) = insert (m, key, case find (m, key) of SOME x => f (key, x, y) | NONE => y)
  fun unionWithi f (a, b) = foldli (fn (key, y, m) => insertWithi f (m, key, y)) a b
  fun intersectWithi f (a, b) = mapPartiali (fn (key, x) => Option.map (fn y => f (key, x, y)) (find (b, key))) a
  fun mergeWithi f (a, b) = mapPartiali (fn (key, _) => f (key, find (a, key), find (b, key))) (unionWithi #2 (a, b))
  fun collate compare =
    List.collate (fn ((a, x), (b, y)) => case Key.compare (a, b) of EQUAL => compare (x, y) | other => other)
  fun extends same (a, b) = alli (fn (key, y) => case find (a, key) of SOME x => same (x, y) | NONE => false) b
  fun equiv same (a, b) = length a = length b andalso extends same (a, b)
  local
    fun keyless f (_, x, y) = f (x, y)
  in
    fun insertWith f = insertWithi (keyless f)
    fun unionWith f = unionWithi (keyless f)
    fun intersectWith f = intersectWithi (keyless f)
    fun mergeWith f = mergeWithi (keyless f)
  end
end

functor ListSetFn (Key : ORD_KEY) =
struct
  structure Key = Key
  val empty = []
  val isEmpty = null
  val numItems = length
  val app = app
  val foldl = foldl
  val foldr = foldr
  val filter = List.filter
  val exists = List.exists
  val all = List.all
  val find = List.find
  fun singleton x = [x]
  fun listItems s = s
  val toList = listItems
  fun add ([], x) = [x]
    | add (y :: rest, x) =
        case Key.compare (x, y) of LESS => x :: y :: rest | EQUAL => x :: rest | GREATER => y :: add (rest, x)
  fun add' (x, s) = add (s, x)
  fun addList (s, xs) = foldl add' s xs
  fun fromList xs = addList ([], xs)
  val union = addList
  fun map f s = fromList (List.map f s)
  fun member (s, x) = exists (fn y => Key.compare (x, y) = EQUAL) s
  fun intersection (a, b) = filter (fn x => member (b, x)) a
  fun difference (a, b) = filter (fn x => not (member (b, x))) a
  fun delete (s, x) = if member (s, x) then difference (s, [x]) else raise LibBase.NotFound
  fun isSubset sets = null (difference sets)
  fun compare sets = List.collate Key.compare sets
  fun equal sets = compare sets = EQUAL
  fun subtract (s, x) = difference (s, [x])
  fun subtract' (x, s) = subtract (s, x)
  fun subtractList (s, xs) = difference (s, xs)
  fun disjoint sets = null (intersection sets)
  fun mapPartial f s = fromList (List.mapPartial f s)
  val partition = List.partition
  val minItem = hd
  val maxItem = List.last
end

structure IntListMap = ListMapFn (val compare = Int.compare)

structure IntListSet = ListSetFn (val compare = Int.compare)

structure AtomMap = ListMapFn (Atom)

structure AtomSet = ListSetFn (Atom)

structure WordRedBlackMap = ListMapFn (val compare = Word.compare)

structure WordRedBlackSet = ListSetFn (val compare = Word.compare)

(* A leftist heap (Okasaki, Purely Functional Data Structures, 3.1), so that equal priorities leave in the order that
   they do in SML/NJ. A queue is its size and its heap. *)
functor LeftPriorityQFn (P : PRIORITY) =
struct
  datatype heap = Leaf | Node of int * P.item * heap * heap
  fun rank Leaf = 0
    | rank (Node (r, _, _, _)) = r
  fun node (x, a, b) = if rank a >= rank b then Node (rank b + 1, x, a, b) else Node (rank a + 1, x, b, a)
  fun meld (Leaf, heap) = heap
    | meld (heap, Leaf) = heap
    | meld (a as Node (_, x, aLeft, aRight), b as Node (_, y, bLeft, bRight)) =
        if P.compare (P.priority x, P.priority y) = GREATER then node (x, aLeft, meld (aRight, b))
        else node (y, bLeft, meld (a, bRight))
  val empty = (0, Leaf)
  fun singleton x = (1, Node (1, x, Leaf, Leaf))
  fun merge ((m, a), (n, b)) = (m + n, meld (a, b))
  fun insert (x, q) = merge (singleton x, q)
  fun numItems (n, _) = n
  fun isEmpty q = numItems q = 0
  fun next (_, Leaf) = NONE
    | next (n, Node (_, x, a, b)) = SOME (x, (n - 1, meld (a, b)))
  fun remove q = case next q of SOME found => found | NONE => raise Empty
  fun fromList xs =
    let
      fun pairs (a :: b :: rest, done) = pairs (rest, merge (a, b) :: done)
        | pairs ([q], []) = q
        | pairs (rest, done) = pairs (rest @ done, [])
    in if null xs then empty else pairs (rev (map singleton xs), []) end
end
