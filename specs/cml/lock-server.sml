(* A lock whose clients may give up waiting. The nack tells the server that a request has been withdrawn. *)
(* allways check exclusive: --mutex critical --deadlock main *)
(* allways check usable: --sometimes 'length (threadsAt "critical") = 1' --deadlock main *)

open CML

fun newLock () =
  let
    val requests = channel ()
    val releases = channel ()
    fun server () =
      let val {grant, withdrawn} = recv requests
      in
        select [wrap (sendEvt (grant, ()), fn () => recv releases), withdrawn];
        server ()
      end
    fun ask nack =
      let val grant = channel ()
      in send (requests, {grant = grant, withdrawn = nack}); recvEvt grant end
  in
    spawn server;
    {acquireEvt = withNack ask, release = fn () => send (releases, ())}
  end

fun critical () = print "in the critical section\n"

fun client {acquireEvt, release} =
  select [wrap (acquireEvt, fn () => (critical (); release ())),
          wrap (timeOutEvt (Time.fromSeconds 1), fn () => print "gave up\n")]

fun main () =
  let
    val lock = newLock ()
    val clients = List.tabulate (3, fn _ => spawnc client lock)
  in
    app (sync o joinEvt) clients
  end

val _ = RunCML.doit (main, NONE)
