(* The types of time, input and output, and the operating system, laid out as basis.sig is. *)

signature TIME = sig
  eqtype time
  exception Time
  val zeroTime : time
  val now : unit -> time
  val fromReal : real -> time
  val toReal : time -> real
  val toSeconds toMilliseconds toMicroseconds toNanoseconds : time -> intinf
  val fromSeconds fromMilliseconds fromMicroseconds fromNanoseconds : intinf -> time
  val + - : time * time -> time
  val compare : time * time -> order
  val < <= > >= : time * time -> bool
  val fmt : int -> time -> string
  val toString : time -> string
  val scan : (time, 's) StringCvt.scanner
  val fromString : string -> time option
end
structure Time : TIME

structure Timer : sig
  type cpu_timer and real_timer
  val startCPUTimer totalCPUTimer : unit -> cpu_timer
  val startRealTimer totalRealTimer : unit -> real_timer
  val checkCPUTimer : cpu_timer -> {usr : Time.time, sys : Time.time}
  val checkCPUTimes : cpu_timer -> {nongc : {usr : Time.time, sys : Time.time}, gc : {usr : Time.time, sys : Time.time}}
  val checkGCTime : cpu_timer -> Time.time
  val checkRealTimer : real_timer -> Time.time
end

structure Date : sig
  datatype weekday = Mon | Tue | Wed | Thu | Fri | Sat | Sun
  datatype month = Jan | Feb | Mar | Apr | May | Jun | Jul | Aug | Sep | Oct | Nov | Dec
  type date
  exception Date
  val date : {year : int, month : month, day : int, hour : int, minute : int, second : int, offset : Time.time option} -> date
  val year day hour minute second yearDay : date -> int
  val month : date -> month
  val weekDay : date -> weekday
  val offset : date -> Time.time option
  val isDst : date -> bool option
  val localOffset : unit -> Time.time
  val fromTimeLocal fromTimeUniv : Time.time -> date
  val toTime : date -> Time.time
  val compare : date * date -> order
  val fmt : string -> date -> string
  val toString : date -> string
  val scan : (date, 's) StringCvt.scanner
  val fromString : string -> date option
end

structure CommandLine : sig
  val name : unit -> string
  val arguments : unit -> string list
end

structure IO : sig
  exception Io of {name : string, function : string, cause : exn}
  exception BlockingNotSupported and NonblockingNotSupported and RandomAccessNotSupported and ClosedStream
  datatype buffer_mode = NO_BUF | LINE_BUF | BLOCK_BUF
end

signature IMPERATIVE_IO = sig
  type vector and elem and instream and outstream
  structure StreamIO : sig
    type instream and outstream
    val setBufferMode : outstream * IO.buffer_mode -> unit
    include UNSUPPORTED
  end
  val input inputAll : instream -> vector
  val input1 lookahead : instream -> elem option
  val inputN : instream * int -> vector
  val canInput : instream * int -> int option
  val endOfStream : instream -> bool
  val closeIn : instream -> unit
  val output : outstream * vector -> unit
  val output1 : outstream * elem -> unit
  val flushOut closeOut : outstream -> unit
  val mkInstream : StreamIO.instream -> instream
  val getInstream : instream -> StreamIO.instream
  val setInstream : instream * StreamIO.instream -> unit
  val mkOutstream : StreamIO.outstream -> outstream
  val getOutstream : outstream -> StreamIO.outstream
  val setOutstream : outstream * StreamIO.outstream -> unit
  val getPosOut : outstream -> StreamIO.out_pos
  val setPosOut : outstream * StreamIO.out_pos -> unit
  val? inputEvt inputAllEvt : instream -> vector CML.event
  val? input1Evt : instream -> elem option CML.event
  val? inputNEvt : instream * int -> vector CML.event
end

signature TEXT_IO = sig
  include IMPERATIVE_IO where type vector = string and type elem = char
  val inputLine : instream -> string option
  val outputSubstr : outstream * substring -> unit
  val openIn openString : string -> instream
  val openOut openAppend : string -> outstream
  val stdIn : instream
  val stdOut stdErr : outstream
  val print : string -> unit
  val scanStream : ('a, StreamIO.instream) StringCvt.scanner -> instream -> 'a option
  val? inputLineEvt : instream -> string option CML.event
  val? openChanIn : string CML.chan -> instream
  val? openChanOut : string CML.chan -> outstream
end
structure TextIO : TEXT_IO

structure BinIO : sig
  include IMPERATIVE_IO where type vector = word8 vector and type elem = word8
  val openIn : string -> instream
  val openOut openAppend : string -> outstream
end

(* SML/NJ shows that a status is an int. *)
structure OS : sig
  eqtype syserror
  exception SysErr of string * syserror option
  val errorMsg errorName : syserror -> string
  val syserror : string -> syserror option
  structure Process : sig
    type status = int
    val success failure : status
    val isSuccess : status -> bool
    val system : string -> status
    val atExit : (unit -> unit) -> unit
    val exit terminate : status -> 'a
    val getEnv : string -> string option
    val sleep : Time.time -> unit
    val systemEvt : string -> status CML.event
  end
  structure Path : sig
    exception Path and InvalidArc
    val parentArc currentArc : string
    val fromString : string -> {isAbs : bool, vol : string, arcs : string list}
    val toString : {isAbs : bool, vol : string, arcs : string list} -> string
    val validVolume : {isAbs : bool, vol : string} -> bool
    val getVolume getParent dir file base mkCanonical fromUnixPath toUnixPath : string -> string
    val splitDirFile : string -> {dir : string, file : string}
    val joinDirFile : {dir : string, file : string} -> string
    val splitBaseExt : string -> {base : string, ext : string option}
    val joinBaseExt : {base : string, ext : string option} -> string
    val ext : string -> string option
    val isCanonical isAbsolute isRelative isRoot : string -> bool
    val mkAbsolute mkRelative : {path : string, relativeTo : string} -> string
    val concat : string * string -> string
  end
  structure FileSys : sig
    datatype access_mode = A_READ | A_WRITE | A_EXEC
    val access : string * access_mode list -> bool
    val fileSize : string -> int
    val remove : string -> unit
    val rename : {old : string, new : string} -> unit
    val openDir readDir rewindDir closeDir chDir getDir mkDir rmDir isDir isLink readLink fullPath realPath : 'a
    val modTime setTime tmpName fileId hash compare : 'a
    include UNSUPPORTED
  end
  structure IO : sig include UNSUPPORTED end
end

structure Posix : sig
  structure Process : sig
    val sleep : Time.time -> Time.time
    include UNSUPPORTED
  end
  include UNSUPPORTED
end

structure SMLofNJ : sig
  val exportFn : string * (string * string list -> OS.Process.status) -> unit
  val exnHistory : exn -> string list
  structure Cont : sig
    type 'a cont and 'a control_cont
    val callcc : ('a cont -> 'a) -> 'a
    val throw : 'a cont -> 'a -> 'b
    val isolate : ('a -> unit) -> 'a cont
    val capture : ('a control_cont -> 'a) -> 'a
    val escape : 'a control_cont -> 'a -> 'b
  end
  structure Internals : sig
    structure GC : sig
      val messages : bool -> unit
      val doGC : int -> unit
    end
    include UNSUPPORTED
  end
  include UNSUPPORTED
end

structure CM : sig
  val make autoload : string -> bool
  include UNSUPPORTED
end

structure Control : sig
  val polyEqWarn : bool ref
  structure Print : sig
    val printDepth printLength stringDepth intinfDepth linewidth signatures : int ref
    include UNSUPPORTED
  end
  include UNSUPPORTED
end

structure Debug : sig
  val sayDebug : string -> unit
  include UNSUPPORTED
end

structure MLton : sig
  structure Thread : sig
    val atomically : (unit -> 'a) -> 'a
    val atomicBegin atomicEnd atomicState atomicSwitch switch new prepare prepend : 'a
    include UNSUPPORTED
  end
  structure Random : sig
    val rand : unit -> word
    val srand : word -> unit
    val seed useed : unit -> word option
    include UNSUPPORTED
  end
  structure GC : sig
    val collect pack unpack : unit -> unit
    val setMessages setSummary : bool -> unit
    include UNSUPPORTED
  end
  val isMLton : bool
  structure Cont : sig
    type 'a t
    val callcc throw throw' isolate prepend : 'a
  end
  structure Exn : sig
    val history : exn -> string list
    include UNSUPPORTED
  end
  include UNSUPPORTED
end
