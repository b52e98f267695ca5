(* Reading values from character readers, laid out as basis.sml is. A native `parse` gives what the start of a string
   stands for, and its length. *)

structure Scanning = struct
  fun skip next (source, 0) = source
    | skip next (source, count) = skip next (#2 (valOf (next source)), count - 1)
  fun parsed parse next (text, source) = Option.map (fn (x, count) => (x, skip next (source, count))) (parse text)
  fun token parse next source =
    let val start = StringCvt.skipWS next source
    in parsed parse next (StringCvt.takel (fn c => Char.isAlphaNum c orelse Char.contains "+-~." c) next start, start) end
  fun ahead next (source, 0) = ""
    | ahead next (source, count) = case next source of SOME (c, rest) => str c ^ ahead next (rest, count - 1) | NONE => ""
  (* A gap is white space between two backslashes. *)
  fun skipGaps next source =
    case explode (ahead next (source, 2)) of
      [#"\\", c] =>
        (case if Char.isSpace c then next (StringCvt.skipWS next (skip next (source, 1))) else NONE of
           SOME (#"\\", rest) => skipGaps next rest
         | _ => source)
    | _ => source
end

(* These two are part of each structure of integers or of words. *)
structure AnyInt = struct
  fun scan radix = Scanning.token (parse radix)
end

structure AnyWord = struct
  fun scan radix = Scanning.token (parse radix)
end

structure Bool = struct
  fun scan next = Scanning.token parse next
end

structure Time = struct
  fun scan next = Scanning.token parse next
end

structure Char = struct
  fun scan next source =
    let val start = Scanning.skipGaps next source
    in
      Option.map (fn (c, rest) => (c, Scanning.skipGaps next rest))
        (Scanning.parsed parse next (Scanning.ahead next (start, 6), start))
    end
end
