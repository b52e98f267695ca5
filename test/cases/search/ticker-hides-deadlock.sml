(* run: check --deadlock main -- twice *)
(* right: violated *)
(* says: main#1 can never move again *)
(* run: check --deadlock main --timeouts idle -- twice *)
(* right: violated *)
(* run: check --deadlock main -- once *)
(* right: verified *)
(* why: the threads that tick for ever hold the lock's channel, so only their states show that they never use it *)
open CML
fun main () = let
  val lock = channel () and log = channel ()
  fun logger () = (ignore (recv log : unit chan); logger ())
  fun ticker () = (sync (timeOutEvt (Time.fromSeconds 1)); send (log, lock); ticker ())
  in spawn logger; spawn ticker; spawn (fn () => send (lock, ()));
     recv lock; if CommandLine.arguments () = ["twice"] then recv lock else ()
  end
val _ = RunCML.doit (main, NONE)
