(* The sieve of Eratosthenes as a pipeline, with a thread for each prime. The argument says how many to find. *)
(* allways check thirty-primes: --deadlock main -- 30 *)

open CML

fun stream produce =
  let val out = channel () in spawnc produce out; out end

fun counter n out = (send (out, n); counter (n + 1) out)

fun filter (prime, numbers) out =
  let val n = recv numbers
  in
    if n mod prime = 0 then () else send (out, n);
    filter (prime, numbers) out
  end

fun sieve (0, _) = ()
  | sieve (wanted, numbers) =
      let val prime = recv numbers
      in
        print (Int.toString prime ^ "\n");
        sieve (wanted - 1, stream (filter (prime, numbers)))
      end

fun main () =
  case map Int.fromString (CommandLine.arguments ()) of
    [SOME wanted] => sieve (wanted, stream (counter 2))
  | _ => raise Fail "give the number of primes to find"

val _ = RunCML.doit (main, NONE)
