(* A swap channel: two threads that meet on it each get the other's value. The second half of a swap goes over a
   channel that only those two know. *)
(* allways check swaps-are-mutual: *)

open CML

fun swapEvt (meeting, mine) =
  guard (fn () =>
    let val back = channel ()
    in
      choose [wrap (recvEvt meeting, fn (theirs, reply) => (send (reply, mine); theirs)),
              wrap (sendEvt (meeting, (mine, back)), fn () => recv back)]
    end)

exception NotMutual of int * int

fun main () =
  let
    val meeting = channel ()
    val ids = [0, 1, 2, 3]
    val results = map (fn _ => SyncVar.iVar ()) ids
    fun swapper id = SyncVar.iPut (List.nth (results, id), sync (swapEvt (meeting, id)))
    fun partner id = SyncVar.iGet (List.nth (results, id))
    fun verify id = if partner (partner id) = id then () else raise NotMutual (id, partner id)
  in
    app (ignore o spawnc swapper) ids;
    app verify ids
  end

val _ = RunCML.doit (main, NONE)
