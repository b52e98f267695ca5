(* run: check *)
(* right: violated *)
(* why: SML/NJ stops: a thread is spawned outside the doit that the program calls *)
open CML
structure Srv = struct
  val c : int chan = channel ()
  fun loop n = (send (c, n); loop (1 - n))
  val _ = spawn (fn () => loop 0)
end;
fun main () = (TextIO.print ("got " ^ Int.toString (recv Srv.c) ^ "\n"); RunCML.shutdown OS.Process.success);
val s = RunCML.doit (main, NONE);
val _ = TextIO.print ("ok=" ^ Bool.toString (OS.Process.isSuccess s) ^ "\n");
