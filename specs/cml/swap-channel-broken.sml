(* A swap channel whose replies all share one channel. With two swaps under way, the replies can cross. *)
(* allways check swaps-are-mutual: *)
(* allways expect: violated exception "NotMutual" *)

open CML

fun swapEvt (meeting, back, mine) =
  choose [wrap (recvEvt meeting, fn theirs => (send (back, mine); theirs)),
          wrap (sendEvt (meeting, mine), fn () => recv back)]

exception NotMutual of int * int

fun main () =
  let
    val meeting = channel ()
    val back = channel ()
    val ids = [0, 1, 2, 3]
    val results = map (fn _ => SyncVar.iVar ()) ids
    fun swapper id = SyncVar.iPut (List.nth (results, id), sync (swapEvt (meeting, back, id)))
    fun partner id = SyncVar.iGet (List.nth (results, id))
    fun verify id = if partner (partner id) = id then () else raise NotMutual (id, partner id)
  in
    app (ignore o spawnc swapper) ids;
    app verify ids
  end

val _ = RunCML.doit (main, NONE)
