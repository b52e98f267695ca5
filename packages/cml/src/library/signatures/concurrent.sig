(* The types of CML's libraries, laid out as basis.sig is. *)

signature THREAD = sig
  type thread_id
  val getTid : unit -> thread_id
  val sameTid : thread_id * thread_id -> bool
  val compareTid : thread_id * thread_id -> order
  val hashTid : thread_id -> word
  val tidToString : thread_id -> string
  val spawn : (unit -> unit) -> thread_id
  val spawnc : ('a -> unit) -> 'a -> thread_id
  val exit : unit -> 'a
  val yield : unit -> unit
  val joinEvt : thread_id -> unit CML.event
  val newThreadProp :
    (unit -> 'a) -> {clrFn : unit -> unit, getFn : unit -> 'a, peekFn : unit -> 'a option, setFn : 'a -> unit}
  val newThreadFlag : unit -> {getFn : unit -> bool, setFn : bool -> unit}
end

signature CHANNEL = sig
  type 'a chan
  val channel : unit -> 'a chan
  val sameChannel : 'a chan * 'a chan -> bool
  val send : 'a chan * 'a -> unit
  val recv : 'a chan -> 'a
  val sendEvt : 'a chan * 'a -> unit CML.event
  val recvEvt : 'a chan -> 'a CML.event
  val sendPoll : 'a chan * 'a -> bool
  val recvPoll : 'a chan -> 'a option
end

signature EVENT = sig
  type 'a event
  val never : 'a event
  val alwaysEvt : 'a -> 'a event
  val wrap : 'a event * ('a -> 'b) -> 'b event
  val wrapHandler : 'a event * (exn -> 'a) -> 'a event
  val guard : (unit -> 'a event) -> 'a event
  val withNack : (unit event -> 'a event) -> 'a event
  val choose : 'a event list -> 'a event
  val sync : 'a event -> 'a
  val select : 'a event list -> 'a
end

signature CML = sig
  include THREAD CHANNEL EVENT
  val? version : {date : string, system : string, version_id : int list}
  val? banner : string
  val timeOutEvt atTimeEvt : Time.time -> unit event
end
structure CML : CML

structure RunCML : sig
  val doit : (unit -> unit) * Time.time option -> OS.Process.status
  val isRunning : unit -> bool
  val shutdown : OS.Process.status -> 'a
  val exportFn : string * (string * string list -> OS.Process.status) * Time.time option -> unit
  datatype when = AtInit | AtInitFn | AtShutdown | AtExit
  val atAll : when list
  val addCleaner : string * when list * (when -> unit) -> (when list * (when -> unit)) option
  val removeCleaner : string -> (when list * (when -> unit)) option
  exception Unlog
  val logChannel : string * 'a CML.chan -> unit
  val logMailbox : string * 'a Mailbox.mbox -> unit
  val logServer : string * (unit -> unit) * (unit -> unit) -> unit
  val unlogChannel unlogMailbox unlogServer : string -> unit
  val unlogAll : unit -> unit
end

signature SYNC_VAR = sig
  type 'a ivar and 'a mvar
  exception Put
  val iVar : unit -> 'a ivar
  val iPut : 'a ivar * 'a -> unit
  val iGet : 'a ivar -> 'a
  val iGetEvt : 'a ivar -> 'a CML.event
  val iGetPoll : 'a ivar -> 'a option
  val sameIVar : 'a ivar * 'a ivar -> bool
  val mVar : unit -> 'a mvar
  val mVarInit : 'a -> 'a mvar
  val mPut : 'a mvar * 'a -> unit
  val mTake mGet : 'a mvar -> 'a
  val mTakeEvt mGetEvt : 'a mvar -> 'a CML.event
  val mTakePoll mGetPoll : 'a mvar -> 'a option
  val mSwap : 'a mvar * 'a -> 'a
  val mSwapEvt : 'a mvar * 'a -> 'a CML.event
  val sameMVar : 'a mvar * 'a mvar -> bool
end
structure SyncVar : SYNC_VAR

signature MAILBOX = sig
  type 'a mbox
  val mailbox : unit -> 'a mbox
  val sameMailbox : 'a mbox * 'a mbox -> bool
  val send : 'a mbox * 'a -> unit
  val recv : 'a mbox -> 'a
  val recvEvt : 'a mbox -> 'a CML.event
  val recvPoll : 'a mbox -> 'a option
end
structure Mailbox : MAILBOX

signature MULTICAST = sig
  type 'a mchan and 'a port and 'a event = 'a CML.event
  val mChannel : unit -> 'a mchan
  val port : 'a mchan -> 'a port
  val copy : 'a port -> 'a port
  val recv : 'a port -> 'a
  val recvEvt : 'a port -> 'a event
  val multicast : 'a mchan * 'a -> unit
end
structure Multicast : MULTICAST

signature SIMPLE_RPC = sig
  type 'a event = 'a CML.event
  val mkRPC : ('a -> 'b) -> {call : 'a -> 'b, entryEvt : unit event}
  val mkRPC_In : ('a * 'c -> 'b) -> {call : 'a -> 'b, entryEvt : 'c -> unit event}
  val mkRPC_Out : ('a -> 'b * 'c) -> {call : 'a -> 'b, entryEvt : 'c event}
  val mkRPC_InOut : ('a * 'c -> 'b * 'd) -> {call : 'a -> 'b, entryEvt : 'c -> 'd event}
end
structure SimpleRPC : SIMPLE_RPC

signature BARRIER = sig
  type 'a barrier and 'a enrollment
  val barrier : ('a -> 'a) -> 'a -> 'a barrier
  val enroll : 'a barrier -> 'a enrollment
  val wait value : 'a enrollment -> 'a
  val resign : 'a enrollment -> unit
end
structure Barrier : BARRIER

signature RESULT = sig
  type 'a result
  val result : unit -> 'a result
  val put : 'a result * 'a -> unit
  val putExn : 'a result * exn -> unit
  val get : 'a result -> 'a
  val getEvt : 'a result -> 'a CML.event
end
structure Result : RESULT

structure TraceCML : sig
  eqtype trace_module
  datatype trace_to = TraceToOut | TraceToErr | TraceToNull | TraceToFile of string | TraceToStream of TextIO.outstream
  exception NoSuchModule
  val setTraceFile : trace_to -> unit
  val traceRoot watcher : trace_module
  val traceModule : trace_module * string -> trace_module
  val nameOf : trace_module -> string
  val moduleOf : string -> trace_module
  val traceOn traceOff traceOnly : trace_module -> unit
  val amTracing : trace_module -> bool
  val status : trace_module -> (trace_module * bool) list
  val trace : trace_module * (unit -> string list) -> unit
  val watch : string * CML.thread_id -> unit
  val unwatch : CML.thread_id -> unit
  val setUncaughtFn : (CML.thread_id * exn -> unit) -> unit
  val setHandleFn : (CML.thread_id * exn -> bool) -> unit
  val resetUncaughtFn : unit -> unit
end
