import { expect, test } from "vitest";
import { concurrent, verdictOf } from "./support/run.ts";

const DECLARATIONS = `val g = Random.rand (1, 2) fun wide () = Random.randRange (1, 5000) g
  val second = Time.fromSeconds 1 fun since t = Time.- (Time.now (), t) fun pause () = sync (timeOutEvt second)`;

// A run raises if its condition holds. One that no real run meets must never be a violation.
test.each([
  ["let val r = wide () in r mod 4 = 1 andalso r mod 6 = 2 end", "verified"],
  ["let val r = wide () in r mod 4 = 1 andalso r mod 6 = 3 end", "violated"],
  ["let val r = wide () in r < 3 andalso r mod 5 = 4 end", "verified"],
  ["let val r = wide () in r mod 2 = 0 andalso r = 7 end", "verified"],
  ["let val r = wide () in r <> 7 andalso r > 6 andalso r < 8 end", "verified"],
  ["wide () + 10 < 11", "verified"],
  ["abs (Random.randInt g) < 0", "verified"],
  ["wide () < wide ()", "violated"],
  ["let val r = wide () in r + 1 > 100 andalso r < 50 end", "incomplete"],
  ["wide () * 2 = 7", "incomplete"],
  ["let val r = ref (wide ()) in !r > 100 andalso !r < 50 end", "incomplete"],
  ["let val c = channel () in spawn (fn () => send (c, wide ())); recv c > 100 end", "violated"],
  [
    "let val (c, r) = (channel (), wide ()) in spawn (fn () => send (c, r > 100)); recv c andalso r < 50 end",
    "incomplete",
  ],
  ["let val t = Time.now () in yield (); Time.< (Time.now (), t) end", "verified"],
  ["let val t = Time.now () in yield (); Time.toMilliseconds (since t) < 0 end", "verified"],
  ["let val t = Time.now () in yield (); Time.> (since t, second) end", "violated"],
  ["let val t = Time.now () in yield (); Time.< (since t, second) end", "violated"],
  ["let val t = Time.now () in pause (); Time.< (since t, second) end", "incomplete"],
  ["let val t = Timer.startRealTimer () in pause (); Time.> (Timer.checkRealTimer t, second) end", "violated"],
  [
    "let val d = Time.+ (Time.now (), second) in Time.< (Time.now (), d) andalso Time.> (Time.now (), d) end",
    "violated",
  ],
  [
    "let val d = Time.+ (Time.now (), second) in Time.> (Time.now (), d) andalso Time.< (Time.now (), d) end",
    "incomplete",
  ],
  ["let val e = since (Time.now ()) in Time.< (e, second) andalso Time.> (e, second) end", "incomplete"],
])("%s is %s", async (condition, verdict) => {
  expect(await verdictOf(concurrent(DECLARATIONS, `if ${condition} then raise Div else ()`))).toBe(verdict);
});
