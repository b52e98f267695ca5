(* Two threads add to one ref with no lock. Both can read 0, and one update is lost. *)
(* allways check no-update-is-lost: --at-end '!count = 2' *)
(* allways expect: violated invariant *)

val count = ref 0

fun increment () = count := !count + 1

fun main () = (CML.spawn increment; CML.spawn increment; ())

val _ = RunCML.doit (main, NONE)
