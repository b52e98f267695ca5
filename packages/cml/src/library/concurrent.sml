(* The derived libraries of CML, laid out as basis.sml is. None starts a thread of its own. *)

structure CML = struct
  (* A thread's entry is kept with its id in one list, under a lock. *)
  fun newThreadProp initial =
    let
      val table = SyncVar.mVarInit []
      fun isMine (tid, _) = sameTid (tid, getTid ())
      fun replace entries = SyncVar.mPut (table, entries @ List.filter (not o isMine) (SyncVar.mTake table))
      fun peekFn () = Option.map #2 (List.find isMine (SyncVar.mGet table))
      fun setFn x = replace [(getTid (), x)]
      fun getFn () = case peekFn () of SOME x => x | NONE => let val x = initial () in setFn x; x end
    in {clrFn = fn () => replace [], getFn = getFn, peekFn = peekFn, setFn = setFn} end
  fun newThreadFlag () =
    let val {getFn, setFn, ...} = newThreadProp (fn () => false) in {getFn = getFn, setFn = setFn} end
end

structure RunCML = struct
  fun exportFn (name, main, quantum) =
    OS.Process.exit (doit (fn () => main (name, CommandLine.arguments ()), quantum))
end

structure Result = struct
  fun result () = SyncVar.iVar ()
  fun put (r, x) = SyncVar.iPut (r, fn () => x)
  fun putExn (r, e) = SyncVar.iPut (r, fn () => raise e)
  fun getEvt r = CML.wrap (SyncVar.iGetEvt r, fn outcome => outcome ())
  fun get r = SyncVar.iGet r ()
end

(* A channel is the list of its ports' mailboxes, under a lock, so that all ports see one order. *)
structure Multicast = struct
  fun mChannel () = SyncVar.mVarInit []
  fun port channel =
    let val box = Mailbox.mailbox () in SyncVar.mPut (channel, box :: SyncVar.mTake channel); (box, channel) end
  fun copy (original, channel) =
    let
      val boxes = SyncVar.mTake channel
      val box = Machine.copyMailbox original
    in SyncVar.mPut (channel, box :: boxes); (box, channel) end
  fun multicast (channel, x) =
    let val boxes = SyncVar.mTake channel
    in app (fn box => Mailbox.send (box, x)) boxes; SyncVar.mPut (channel, boxes) end
  fun recvEvt (box, _) = Mailbox.recvEvt box
  fun recv (box, _) = Mailbox.recv box
end

structure SimpleRPC = struct
  fun mkRPC_InOut f =
    let
      val requests = Mailbox.mailbox ()
      fun call x = let val reply = SyncVar.iVar () in Mailbox.send (requests, (x, reply)); SyncVar.iGet reply end
      fun serve state (x, reply) = let val (y, next) = f (x, state) in SyncVar.iPut (reply, y); next end
    in {call = call, entryEvt = fn state => CML.wrap (Mailbox.recvEvt requests, serve state)} end
  fun mkRPC_In f = mkRPC_InOut (fn request => (f request, ()))
  fun mkRPC_Out f =
    let val {call, entryEvt} = mkRPC_InOut (fn (x, ()) => f x) in {call = call, entryEvt = entryEvt ()} end
  fun mkRPC f = mkRPC_Out (fn x => (f x, ()))
end

(* A barrier holds its state, how many are enrolled, and a variable for each that waits. *)
structure Barrier = struct
  fun barrier update initial = (update, SyncVar.mVarInit (initial, 0, []))
  fun enroll (update, lock) =
    let val (state, enrolled, waiting) = SyncVar.mTake lock
    in SyncVar.mPut (lock, (state, enrolled + 1, waiting)); (update, lock, ref true) end
  fun settle (update, lock) (state, enrolled, waiting) =
    if null waiting orelse length waiting < enrolled then SyncVar.mPut (lock, (state, enrolled, waiting))
    else
      let val next = update state
      in app (fn woken => SyncVar.iPut (woken, next)) waiting; SyncVar.mPut (lock, (next, enrolled, [])) end
  fun wait (update, lock, isEnrolled) =
    let
      val woken = if !isEnrolled then SyncVar.iVar () else raise Fail "barrier wait after resignation"
      val (state, enrolled, waiting) = SyncVar.mTake lock
    in settle (update, lock) (state, enrolled, woken :: waiting); SyncVar.iGet woken end
  fun resign (update, lock, isEnrolled) =
    if not (!isEnrolled) then ()
    else
      let val (state, enrolled, waiting) = SyncVar.mTake lock
      in isEnrolled := false; settle (update, lock) (state, enrolled - 1, waiting) end
  fun value (_, lock, _) = #1 (SyncVar.mGet lock)
end
