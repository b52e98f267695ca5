(* Runs programs on SML/NJ's CML under varied schedules. Left alone it shows one, so each operation first yields a
   random number of times. `Harness.run` prints a line for each run: the program, how it ended, and what it printed. *)
structure Harness = struct
  val random = Random.rand (1, 2)
  val (output, unfinished, patience) = (ref [] : string list ref, ref 0, ref 0)
  fun jitter () = if Random.randRange (0, 9) random < !patience then (CML.yield (); jitter ()) else ()
  fun late f x = (jitter (); f x)
  fun finish () = unfinished := !unfinished - 1
  fun counted work = (unfinished := !unfinished + 1; fn () => (jitter (); work () : unit; finish ()))
  fun run (number, main, times) = if times = 0 then () else
    let
      val () = (output := []; unfinished := 0; patience := 2 * (times mod 5))
      (* Timeouts fire only at the end of a quantum. *)
      val status = RunCML.doit (counted main, SOME (Time.fromMilliseconds 2))
      val ending = if OS.Process.isSuccess status orelse !unfinished = 0 then "done" else "deadlock"
      val lines = String.tokens (fn c => c = #"\n") (concat (rev (!output)))
    in
      print (concat ["run ", Int.toString number, " ", ending, ": ", String.concatWith "|" lines, "\n"]);
      run (number, main, times - 1)
    end
end;

local val late = Harness.late in
  structure CML = struct
    open CML
    fun spawn work = late CML.spawn (Harness.counted work)
    fun spawnc work x = spawn (fn () => work x)
    fun exit () = (Harness.finish (); CML.exit ())
    fun sync x = late CML.sync x and send x = late CML.send x and recv x = late CML.recv x
    and sendPoll x = late CML.sendPoll x and recvPoll x = late CML.recvPoll x
  end
  structure SyncVar = struct
    open SyncVar
    fun mPut x = late SyncVar.mPut x and mTake x = late SyncVar.mTake x and mSwap x = late SyncVar.mSwap x
    and mGet x = late SyncVar.mGet x and iPut x = late SyncVar.iPut x and iGet x = late SyncVar.iGet x
  end
  structure Mailbox = struct open Mailbox fun send x = late Mailbox.send x and recv x = late Mailbox.recv x end
  fun print text = late (fn () => Harness.output := text :: !Harness.output) ()
  fun ! r = late General.! r
  fun r := x = late General.:= (r, x)
end;
