(* run: check *)
(* right: violated *)
(* says: in the order [1, 3, 2] *)
val t : (int, int) HashTable.hash_table = HashTable.mkTable (Word.fromInt, op =) (8, Empty)
val _ = app (fn n => HashTable.insert t (n, n)) [1, 2, 3]
val _ = if HashTable.listItems t = [1, 3, 2] then raise Fail "order" else ()
