(* A buffered channel that keeps a stack. It works as long as the reader keeps up. *)
(* allways check in-order: --deadlock main *)
(* allways expect: violated exception "OutOfOrder" *)

open CML

fun bufferedChannel capacity =
  let
    val input = channel ()
    val output = channel ()
    fun accept queue = if length queue < capacity then wrap (recvEvt input, fn x => x :: queue) else never
    fun deliver [] = never
      | deliver (first :: rest) = wrap (sendEvt (output, first), fn () => rest)
    fun buffer queue = buffer (select [accept queue, deliver queue])
  in
    spawnc buffer [];
    (input, output)
  end

exception OutOfOrder of {expected : int, got : int}

fun main () =
  let
    val (input, output) = bufferedChannel 2
    val messages = [1, 2, 3, 4]
    fun producer () = app (fn x => send (input, x)) messages
    fun expect x =
      let val got = recv output
      in if got = x then () else raise OutOfOrder {expected = x, got = got} end
  in
    spawn producer;
    app expect messages
  end

val _ = RunCML.doit (main, NONE)
