(* A lock server without a nack. It waits for ever to grant the lock to a client that has given up. *)
(* allways check exclusive: --mutex critical --deadlock main *)
(* allways expect: violated deadlock *)

open CML

fun newLock () =
  let
    val requests = channel ()
    val releases = channel ()
    fun server () =
      let val grant = recv requests
      in
        send (grant, ());
        recv releases;
        server ()
      end
    fun ask () =
      let val grant = channel ()
      in send (requests, grant); recvEvt grant end
  in
    spawn server;
    {acquireEvt = guard ask, release = fn () => send (releases, ())}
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
