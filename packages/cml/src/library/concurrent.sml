(* The derived libraries of CML, laid out as basis.sml is. None starts a thread of its own. Their locks are
   used through Machine, which leaves no lines in a trace. *)

structure CML = struct
  (* A thread's entry is kept with its id in one list, under a lock. *)
  fun newThreadProp initial =
    let
      val table = SyncVar.mVarInit []
      fun isMine (tid, _) = sameTid (tid, getTid ())
      fun replace entries = Machine.put (table, entries @ List.filter (not o isMine) (Machine.take table))
      fun peekFn () = Option.map #2 (List.find isMine (Machine.get table))
      fun setFn x = replace [(getTid (), x)]
      fun getFn () = case peekFn () of SOME x => x | NONE => let val x = initial () in setFn x; x end
    in {clrFn = fn () => replace [], getFn = getFn, peekFn = peekFn, setFn = setFn} end
  fun newThreadFlag () =
    let val {getFn, setFn, ...} = newThreadProp (fn () => false) in {getFn = getFn, setFn = setFn} end
end

structure RunCML = struct
  (* Logging a channel clears it between runs of doit. Here no thread outlives its run to wait on one. *)
  fun logChannel _ = ()
  fun unlogChannel _ = ()
  fun exportFn (name, main, quantum) =
    OS.Process.exit (doit (fn () => shutdown (main (name, CommandLine.arguments ())), quantum))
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
    let val box = Mailbox.mailbox () in Machine.put (channel, box :: Machine.take channel); (box, channel) end
  fun copy (original, channel) =
    let
      val boxes = Machine.take channel
      val box = Machine.copyMailbox original
    in Machine.put (channel, box :: boxes); (box, channel) end
  fun multicast (channel, x) =
    let val boxes = Machine.take channel
    in app (fn box => Mailbox.send (box, x)) boxes; Machine.put (channel, boxes) end
  fun recvEvt (box, _) = Mailbox.recvEvt box
  fun recv (box, _) = Mailbox.recv box
end

structure SimpleRPC = struct
  fun mkRPC_InOut f =
    let
      val requests = Machine.cellCalled "calls"
      fun call x =
        let val reply = Machine.cellCalled "reply" in Mailbox.send (requests, (x, reply)); SyncVar.iGet reply end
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
    let val (state, enrolled, waiting) = Machine.take lock
    in Machine.put (lock, (state, enrolled + 1, waiting)); (update, lock, ref true) end
  fun settle (update, lock) (state, enrolled, waiting) =
    if null waiting orelse length waiting < enrolled then Machine.put (lock, (state, enrolled, waiting))
    else
      let val next = update state
      in app (fn barrier => Machine.put (barrier, next)) waiting; Machine.put (lock, (next, enrolled, [])) end
  fun wait (update, lock, isEnrolled) =
    let
      val barrier = if !isEnrolled then Machine.cellCalled "barrier" else raise Fail "barrier wait after resignation"
      val (state, enrolled, waiting) = Machine.take lock
    in settle (update, lock) (state, enrolled, barrier :: waiting); SyncVar.iGet barrier end
  fun resign (update, lock, isEnrolled) =
    if not (!isEnrolled) then ()
    else
      let val (state, enrolled, waiting) = Machine.take lock
      in isEnrolled := false; settle (update, lock) (state, enrolled - 1, waiting) end
  fun value (_, lock, _) = #1 (Machine.get lock)
end

(* Traces are printed, even those meant for a file. An uncaught exception ends the whole run, so no handler of one is called,
   and no watched thread dies unseen. *)
structure TraceCML =
struct
  datatype trace_to = TraceToOut | TraceToErr | TraceToNull | TraceToFile of string | TraceToStream of TextIO.outstream
  exception NoSuchModule
  local
    val (isSilent, modules) = (ref false, ref [("/", false), ("/ThreadWatcher/", true)])
    fun find name = List.find (fn (other, _) => other = name) (!modules)
    fun set chosen flag =
      Machine.atomically (fn () => Ref.modify (map (fn (name, old) => (name, if chosen name then flag else old))) modules)
  in
    val traceRoot = "/"
    val watcher = "/ThreadWatcher/"
    fun setTraceFile target = isSilent := (case target of TraceToNull => true | _ => false)
    fun nameOf module = module
    fun amTracing module = #2 (valOf (find module))
    fun traceModule (parent, name) =
      let
        val module = parent ^ name ^ "/"
        fun add () = if isSome (find module) then () else modules := !modules @ [(module, amTracing parent)]
      in Machine.atomically add; module end
    fun moduleOf name =
      let val module = concat ("/" :: map (fn arc => arc ^ "/") (String.tokens (fn c => c = #"/") name))
      in if isSome (find module) then module else raise NoSuchModule end
    fun traceOn module = set (String.isPrefix module) true
    fun traceOff module = set (String.isPrefix module) false
    fun traceOnly module = set (fn name => name = module) true
    fun status module = List.filter (String.isPrefix module o #1) (!modules)
    fun trace (module, words) =
      if amTracing module then let val text = concat (words ()) in if !isSilent then () else print text end else ()
  end
  val watch = ignore
  val unwatch = ignore
  val setUncaughtFn = ignore
  val setHandleFn = ignore
  val resetUncaughtFn = ignore
end
