(* run: check *)
(* right: verified *)
(* why: to replace or remove an entry moves no other *)
val t : (int, int) HashTable.hash_table = HashTable.mkTable (Word.fromInt, op =) (8, Empty)
val _ = app (fn n => HashTable.insert t (n, n)) [1, 2, 3, 4]
val seen = HashTable.listItems t
val _ = (HashTable.insert t (2, 2); HashTable.remove t 3)
val _ = if HashTable.fold op :: [] t = rev (List.filter (fn n => n <> 3) seen) then () else raise Fail "order"
