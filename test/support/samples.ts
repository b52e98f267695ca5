// Small mini-CML programs with plain verdicts, for tests of what surrounds a search.

export const HANDSHAKE = "let c = channel () in\n(spawn (fn () => send (c, 1));\nprint (recv c))\n";

export const STUCK = "let c = channel () in\n(print 1;\nrecv c)\n";

/** The assertion fails if the second sender comes first. */
export const RACE = `let c = channel () in
(spawn (fn () => send (c, 1));
 spawn (fn () => send (c, 2));
 let first = recv c in
 (recv c;
  print first;
  assert (first = 1)))
`;

export const ENDLESS = `let c = channel () in
let fun count n = (send (c, n); count (n + 1)) in
let fun drain () = (recv c; drain ()) in
(spawn drain; count 0)
`;
