(* Clients that take a lock from a server for ever, with a fresh reply channel for each request. Argument: clients. *)
open CML

fun main () =
  let
    val requests = channel ()
    val releases = channel ()
    fun free () = grant (recv requests, [])
    and grant (reply, waiting) = (send (reply, ()); held waiting)
    and held waiting =
      select [wrap (recvEvt requests, fn reply => held (waiting @ [reply])),
              wrap (recvEvt releases, fn () => case waiting of [] => free () | next :: rest => grant (next, rest))]
    fun client () =
      let val reply = channel ()
      in send (requests, reply); recv reply; send (releases, ()); client () end
    fun hire 0 = ()
      | hire k = (spawn client; hire (k - 1))
  in
    spawn free;
    hire (valOf (Int.fromString (hd (CommandLine.arguments ()))))
  end

val _ = RunCML.doit (main, NONE)
