(* run: check *)
(* right: violated *)
(* why: the second sender can go first; --literal finds it *)
open CML
val count = ref 0
fun main () = let val c = channel ()
in spawn (fn () => if recv c = 2 then raise Fail "late first" else (recv c; count := 0));
   spawn (fn () => send (c, 1));
   while !count < 5 do count := !count + 1;
   spawn (fn () => send (c, 2)); () end
val _ = RunCML.doit (main, NONE)
