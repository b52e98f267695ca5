(* Peterson's filter lock on shared refs. Every thread reads what every other writes, and each has its own number,
   so no reduction helps. Argument: threads. *)
fun main () =
  let
    val n = valOf (Int.fromString (hd (CommandLine.arguments ())))
    val level = Vector.tabulate (n, fn _ => ref 0)
    val victim = Vector.tabulate (n, fn _ => ref 0)
    fun critical () = ()
    fun contend me =
      let
        fun scan (l, k) =
          if k = n then ()
          else if k = me orelse !(Vector.sub (level, k)) < l then scan (l, k + 1)
          else if !(Vector.sub (victim, l)) = me then scan (l, k)
          else ()
        fun climb l =
          if l = n then ()
          else (Vector.sub (level, me) := l; Vector.sub (victim, l) := me; scan (l, 0); climb (l + 1))
      in
        climb 1; critical (); Vector.sub (level, me) := 0; contend me
      end
  in
    List.app (fn me => ignore (CML.spawn (fn () => contend me))) (List.tabulate (n, fn me => me))
  end

val _ = RunCML.doit (main, NONE)
