(* run: check *)
(* right: verified *)
(* why: a log that nothing reads takes no room, so the states are finite *)
open CML
fun main () =
  let
    val (log, lines) = (TextIO.openAppend "log", channel ())
    fun logger () = (TextIO.output (log, recv lines); TextIO.flushOut log; logger ())
    fun client () = (send (lines, "line\n"); client ())
  in spawn logger; client () end
val _ = RunCML.doit (main, NONE)
