(* run: outcomes --files granted *)
(* right: verified *)
(* says: 3,4,5, missing *)
(* run: check *)
(* right: refused *)
(* says: --files *)
val out = TextIO.openAppend "numbers.txt"
val _ = (TextIO.output (out, "5\n"); TextIO.closeOut out)
val _ = print (String.map (fn #"\n" => #"," | c => c) (TextIO.inputAll (TextIO.openIn "./numbers.txt")))
val _ = ignore (TextIO.openIn "other.txt") handle IO.Io _ => print " missing\n"
