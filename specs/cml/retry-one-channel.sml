(* The client of retry.sml with one reply channel for all its requests. That channel is ready again and again, so
   CML's fairness lets an answer through in the end. Weak fairness does not. *)
(* allways check is-answered: --terminates --deadlock main *)
(* allways check unanswered-if-weak: --terminates --deadlock main --fairness weak *)
(* allways expect: violated liveness *)

open CML

fun server (requests, reply) =
  (select [sendEvt (reply, ()), recv requests]; server (requests, reply))

fun client (requests, reply) =
  let fun ask withdrawn = (send (requests, withdrawn); recvEvt reply)
  in select [withNack ask, wrap (timeOutEvt (Time.fromSeconds 1), fn () => client (requests, reply))] end

fun main () =
  let
    val requests = channel ()
    val reply = channel ()
  in
    spawnc server (requests, reply);
    client (requests, reply)
  end

val _ = RunCML.doit (main, NONE)
