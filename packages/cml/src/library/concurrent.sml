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
  datatype when = AtInit | AtInitFn | AtShutdown | AtExit
  exception Unlog
  val atAll = [AtExit, AtShutdown, AtInit, AtInitFn]
  fun addCleaner (name, times, clean) = Cleaners.replace ("cleaner", name, [(times, clean)])
  fun removeCleaner name = Cleaners.replace ("cleaner", name, [])
  fun logServer (name, start, stop) = ignore (Cleaners.replace ("server", name, [(start, stop)]))
  fun logMailbox (name, mailbox) = ignore (Cleaners.replace ("mailbox", name, [mailbox]))
  (* No thread outlives its run here, so a channel has nothing to clear. *)
  fun logChannel (name, _) = ignore (Cleaners.replace ("channel", name, [()]))
  fun unlogServer name = Cleaners.unlog ("server", name)
  fun unlogMailbox name = Cleaners.unlog ("mailbox", name)
  fun unlogChannel name = Cleaners.unlog ("channel", name)
  fun unlogAll () = Cleaners.keep (fn (kind, _, _) => kind = "cleaner" orelse kind = "exported")
  fun exportFn (name, main, quantum) = (
    Machine.noteExport ();
    OS.Process.exit (doit (fn () => shutdown (main (name, CommandLine.arguments ())), quantum)))
end

(* What RunCML does as CML starts and stops. Its list holds a kind, a name and an item for each, latest first. *)
structure Cleaners = struct
  fun keep isKept = Machine.atomically (fn () => Ref.modify (List.filter isKept) (Machine.cleaners ()))
  fun replace (kind, name, items) = Machine.atomically (fn () =>
    let val (old, others) = List.partition (fn (k, n, _) => k = kind andalso n = name) (!(Machine.cleaners ()))
    in Machine.cleaners () := map (fn item => (kind, name, item)) items @ others; Option.map #3 (List.find (fn _ => true) old) end)
  fun unlog (kind, name) = if isSome (replace (kind, name, [])) then () else raise RunCML.Unlog
  fun all kind = List.mapPartial (fn (k, _, item) => if k = kind then SOME item else NONE) (!(Machine.cleaners ()))
  fun due (underDoit, whenExported) =
    let
      val when = if null (all "exported") then underDoit else whenExported
      fun ifDue (times, clean) = if List.exists (fn time => time = when) times then SOME (clean, when) else NONE
    in List.mapPartial ifDue (all "cleaner") end
  fun empty mailbox = if isSome (Mailbox.recvPoll mailbox) then empty mailbox else ()
  fun start () = (
    app empty (all "mailbox");
    app (fn (start, _) => start ()) (rev (all "server"));
    app (fn (clean, when) => clean when) (rev (due (RunCML.AtInit, RunCML.AtInitFn))))
  (* SML/NJ gives each a second or two, so one that blocks does not hold up the others. *)
  fun await (work, argument) = CML.select [CML.joinEvt (CML.spawnc work argument), CML.timeOutEvt (Time.fromSeconds 1)]
  fun stop () = (
    app await (due (RunCML.AtShutdown, RunCML.AtExit));
    app (fn (_, stop) => await (stop, ())) (all "server");
    app empty (all "mailbox"))
  fun doit (statusCell, main) =
    let val status = (start (); Machine.runMain (statusCell, main))
    in if Machine.isQuiescence status then stop () else (); Machine.leaveCml (); status end
  fun shutdown (statusCell, status) = (stop (); Machine.shutDownNow (statusCell, status))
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
