(* run: check --terminates --fairness weak --max-timeouts 2 *)
(* right: incomplete *)
(* why: without the budget it is violated *)
open CML
fun got () = ()
fun client c = select [wrap (recvEvt c, got), wrap (timeOutEvt (Time.fromSeconds 1), fn () => client c)]
fun server c = send (c, ())
fun main () = let val c = channel () in spawnc server c; client c end
val _ = RunCML.doit (main, NONE)
