(* Two threads add to one ref, each under a lock. *)
(* allways check no-update-is-lost: --at-end '!count = 2' --invariant '!count <= 2' *)

val count = ref 0
val lock = SyncVar.mVarInit ()

fun increment () =
  (SyncVar.mTake lock;
   count := !count + 1;
   SyncVar.mPut (lock, ()))

fun main () = (CML.spawn increment; CML.spawn increment; ())

val _ = RunCML.doit (main, NONE)
