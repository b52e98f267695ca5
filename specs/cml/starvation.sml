(* Two philosophers share one fork, and each asks for it on a channel of its own. While one eats, the other's request
   can't be served, so weak fairness owes it nothing. CML's own fairness is strong, and feeds both. *)
(* allways check all-eat: --ltl 'each p in philosopher: always eventually at (p, "eat")' *)
(* allways check one-starves: --ltl 'each p in philosopher: always eventually at (p, "eat")' --fairness weak *)
(* allways expect: violated liveness *)

open CML

fun fork hands = (recv (select (map (fn hand => wrap (sendEvt (hand, ()), fn () => hand)) hands)); fork hands)

fun eat () = print "eating\n"

fun philosopher hand = (recv hand; eat (); send (hand, ()); philosopher hand)

fun main () =
  let
    val left = channel ()
    val right = channel ()
  in
    spawnc fork [left, right];
    spawnc philosopher left;
    spawnc philosopher right;
    ()
  end

val _ = RunCML.doit (main, NONE)
