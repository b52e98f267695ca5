(* run: check *)
(* right: violated *)
(* run: check -- flush *)
(* right: verified *)
(* why: output waits in the stream's buffer until it is flushed *)
open CML
fun main () =
  let
    val (out, written) = (TextIO.openOut "log", channel ())
    fun flush () = if null (CommandLine.arguments ()) then () else TextIO.flushOut out
  in
    spawn (fn () => (TextIO.output (out, "x\n"); flush (); send (written, ()); TextIO.closeOut out));
    recv written;
    if TextIO.inputLine (TextIO.openIn "log") = SOME "x\n" then () else raise Fail "lost"
  end
val _ = RunCML.doit (main, NONE)
