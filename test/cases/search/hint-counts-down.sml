(* run: check --deadlock main --max-states 20000 -- 10 2 10 *)
(* right: incomplete | verified *)
(* never says: j <= N *)
(* why: j only falls: this search is wide, not endless *)
(* n unbounded buffers in a row; s senders each send k numbers; one receiver. *)
open CML
val [n, s, k] = map (valOf o Int.fromString) (CommandLine.arguments ())
fun buffer (i, out) [] = buffer (i, out) [recv i]
  | buffer (i, out) (q as x :: r) = select [wrap (recvEvt i, fn y => buffer (i, out) (q @ [y])), wrap (sendEvt (out, x), fn () => buffer (i, out) r)]
fun chain (c, 0) = c | chain (c, j) = let val d = channel () in spawn (fn () => buffer (c, d) []); chain (d, j - 1) end
fun sender c 0 = () | sender c j = (send (c, j); sender c (j - 1))
fun drain c 0 = () | drain c j = (recv c; drain c (j - 1))
fun main () = let val c = channel () val d = chain (c, n)
  in List.tabulate (s, fn _ => spawn (fn () => sender c k)); drain d (s * k) end
val _ = RunCML.doit (main, NONE)
