(* Input, output and files, laid out as basis.sml is. What a program writes stays in its state. Each operation on a
   stream is one step, as CML's streams have locks. *)

(* A file is a ref to its text. The table has each path that the program has changed, in order, with its file unless
   it was removed, and whether all of its text is known. *)
structure Files = struct
  val table = ref []
  val bufferSize = 4096
  fun entryOf path = Option.map #2 (List.find (fn (key, _) => key = path) (!table))
  fun enter (path, entry) =
    let val (earlier, later) = List.partition (fn (key, _) => key < path) (!table)
    in table := earlier @ (path, entry) :: List.filter (fn (key, _) => key <> path) later end
  fun missing () = OS.SysErr ("No such file or directory", SOME "noent")
  fun fail (function, name, cause) = raise IO.Io {function = function, name = name, cause = cause}
  fun find name =
    let val path = Disk.keyOf name
    in
      case entryOf path of
        SOME (file, true) => file
      | _ => Option.map (fn text => let val file = ref text in enter (path, (SOME file, true)); file end) (Disk.read path)
    end
  fun existing name = case find name of SOME file => file | NONE => raise missing ()
  fun truncated path =
    let val file = case entryOf path of SOME (SOME file, _) => file | _ => ref ""
    in file := ""; enter (path, (SOME file, true)); file end
  fun appended path =
    case entryOf path of
      SOME (SOME file, _) => file
    | SOME (NONE, _) => truncated path
    | NONE =>
        let val file = ref (getOpt (Disk.readToAppend path, ""))
        in enter (path, (SOME file, not (Disk.isHidden path))); file end
  (* A stream's state is its buffer and, unless it appends, its offset. A closed one has none. *)
  fun writer (name, file, offset) =
    let
      val state = ref (SOME ("", offset))
      fun flushed (text, offset) =
        (file := Disk.overwritten (!file, getOpt (offset, Disk.sizeOf (!file)), text);
         ("", Option.map (fn start => start + Disk.sizeOf text) offset))
      fun write added =
        case !state of
          NONE => fail ("output", name, IO.ClosedStream)
        | SOME (text, offset) =>
            let val next = (text ^ added, offset)
            in state := SOME (if Disk.sizeOf (#1 next) < bufferSize then next else flushed next) end
      fun flush () = state := Option.map flushed (!state)
      fun locked f x = Machine.atomically (fn () => f x)
    in (locked write, locked flush, locked (fn () => (flush (); state := NONE))) end
  (* What nothing reads is not kept, so a server that logs has finitely many states. *)
  fun sink name =
    let val isOpen = ref true
    in (fn _ => if !isOpen then () else fail ("output", name, IO.ClosedStream), ignore, fn () => isOpen := false) end
  fun create (function, prepare, offset) name =
    if not (Disk.canCreate (Disk.keyOf name)) then fail (function, name, missing ())
    else if Disk.isEverRead () then writer (name, Machine.atomically (fn () => prepare (Disk.keyOf name)), offset)
    else sink name
  (* An input stream is a file and a position, which a closed one lacks. `read` takes and gives a position. *)
  fun reading read stream =
    if Disk.isStandard stream then (Disk.readsStandardInput (); #1 (read ("", 0)))
    else
      let
        val (file, position) = stream
        fun from start = let val (result, next) = read (!file, start) in position := SOME next; result end
      in Machine.atomically (fn () => case !position of SOME start => from start | NONE => #1 (read ("", 0))) end
  fun nextChar text i = if i < size text then SOME (String.sub (text, i), i + 1) else NONE
  fun nextChars count (text, i) =
    let val n = Int.min (count, size text - i) in if n > 0 then (substring (text, i, n), i + n) else ("", i) end
end

structure TextIO = struct
  fun openOut name = Files.create ("openOut", Files.truncated, SOME 0) name
  fun openAppend name = Files.create ("openAppend", Files.appended, NONE) name
  fun openString text = (ref text, ref (SOME 0))
  fun openIn name =
    case Machine.atomically (fn () => Files.find name) of
      SOME file => (file, ref (SOME 0))
    | NONE => Files.fail ("openIn", name, Files.missing ())
  fun closeIn stream = if Disk.isStandard stream then () else #2 stream := NONE
  fun inputN (stream, count) = if count < 0 then raise Size else Files.reading (Files.nextChars count) stream
  fun inputAll stream = inputN (stream, String.maxSize)
  fun input stream = inputN (stream, Files.bufferSize)
  fun scanStream scan =
    Files.reading (fn (text, i) => case scan (Files.nextChar text) i of SOME (x, j) => (SOME x, j) | NONE => (NONE, i))
  fun input1 stream = scanStream Fn.id stream
  fun lookahead stream = Files.reading (fn (text, i) => (Option.map #1 (Files.nextChar text i), i)) stream
  fun endOfStream stream = not (isSome (lookahead stream))
  fun canInput (stream, count) =
    if count < 0 then raise Size else Files.reading (fn (at as (_, i)) => (SOME (#2 (Files.nextChars count at) - i), i)) stream
  fun inputLine stream =
    let
      fun line (text, i) =
        case Disk.lineEnd (text, i) of
          0 => if i < size text then (SOME (String.extract (text, i, NONE) ^ "\n"), size text) else (NONE, i)
        | next => (SOME (substring (text, i, next - i)), next)
    in Files.reading line stream end
  fun outputSubstr (stream, ss) = output (stream, Substring.string ss)
  fun input1Evt stream = CML.wrap (CML.alwaysEvt stream, input1)
  fun inputNEvt request = CML.wrap (CML.alwaysEvt request, inputN)
  fun inputEvt stream = CML.wrap (CML.alwaysEvt stream, input)
  fun inputAllEvt stream = CML.wrap (CML.alwaysEvt stream, inputAll)
  fun inputLineEvt stream = CML.wrap (CML.alwaysEvt stream, inputLine)
end

structure BinIO = struct
  val openIn = TextIO.openIn
  val openOut = TextIO.openOut
  val openAppend = TextIO.openAppend
  val closeIn = TextIO.closeIn
  val closeOut = TextIO.closeOut
  val flushOut = TextIO.flushOut
  val endOfStream = TextIO.endOfStream
  val canInput = TextIO.canInput
  fun input stream = Byte.stringToBytes (TextIO.input stream)
  fun inputN request = Byte.stringToBytes (TextIO.inputN request)
  fun inputAll stream = Byte.stringToBytes (TextIO.inputAll stream)
  fun input1 stream = Option.map Byte.charToByte (TextIO.input1 stream)
  fun lookahead stream = Option.map Byte.charToByte (TextIO.lookahead stream)
  fun output (stream, bytes) = TextIO.output (stream, Byte.bytesToString bytes)
  fun output1 (stream, byte) = TextIO.output1 (stream, Byte.byteToChar byte)
end

(* An error is its name. *)
structure OS = struct
  fun errorName error = error
  fun errorMsg _ = "No such file or directory"
end

structure OS.FileSys = struct
  fun fileSize name = Machine.atomically (fn () => size (! (Files.existing name)))
  fun remove name = Machine.atomically (fn () => (Files.existing name; Files.enter (Disk.keyOf name, (NONE, true))))
  fun rename {old, new} =
    let fun move file = (remove old; Files.enter (Disk.keyOf new, (SOME file, true)))
    in Machine.atomically (fn () => move (Files.existing old)) end
  fun access (name, _) = Machine.atomically (fn () => isSome (Files.find name))
end
