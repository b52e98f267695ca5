(* A client asks until it is answered. It may give up on a request, and makes the next with a fresh reply channel.
   Fairness owes nothing to a channel that has been dropped, so the client can retry for ever. *)
(* allways check finite: --deadlock main *)
(* allways check may-retry-for-ever: --terminates --deadlock main *)
(* allways expect: violated liveness *)
(* allways check a-budget-proves-nothing: --terminates --deadlock main --max-timeouts 2 *)
(* allways expect: incomplete *)

open CML

fun server requests =
  let val (reply, withdrawn) = recv requests
  in select [sendEvt (reply, ()), withdrawn]; server requests end

fun client requests =
  let
    fun ask withdrawn =
      let val reply = channel ()
      in send (requests, (reply, withdrawn)); recvEvt reply end
  in
    select [withNack ask, wrap (timeOutEvt (Time.fromSeconds 1), fn () => client requests)]
  end

fun main () =
  let val requests = channel ()
  in spawnc server requests; client requests end

val _ = RunCML.doit (main, NONE)
