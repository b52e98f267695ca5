(* run: check *)
(* right: refused *)
(* says: straight quote *)
fun f x’ = 1
val _ = print (Int.toString (f 2))
