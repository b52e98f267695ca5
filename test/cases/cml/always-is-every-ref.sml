(* run: check --ltl 'always (!count <= 1)' *)
(* right: violated *)
(* why: --invariant '!count <= 1' is violated *)
fun worker n () =
  let val count = ref 0
      fun loop 0 = () | loop k = (count := !count + 1; loop (k - 1))
  in loop n end
fun main () = (CML.sync (CML.joinEvt (CML.spawn (worker 1))); CML.sync (CML.joinEvt (CML.spawn (worker 3))))
val _ = RunCML.doit (main, NONE)
