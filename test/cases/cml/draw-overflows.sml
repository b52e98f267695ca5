(* run: check *)
(* right: violated | incomplete *)
(* why: SML/NJ: Overflow *)
open CML
fun main () = let val r = Random.rand (1, 2) val x = Random.randInt r in print (Int.toString (x * x)) end
val _ = RunCML.doit (main, NONE)
