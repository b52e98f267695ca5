// Identical workers and one other thread. Each program keeps to one or two ways of sharing, so that they meet.
import fc from "fast-check";
import { threadBody, threadProperties } from "./mini-cml.ts";
import { listOf, some, weighted } from "./parts.ts";

const REFS = {
  values: ["val z = ref 0"],
  statements: [
    "x := 1 - !x",
    "y := !x",
    "x := 1",
    "z := 1 - !z",
    "(x := 1; x := 0)",
    "show (!z)",
    "show (!x + !y)",
    "y := !z",
    "(app (sync o joinEvt) [spawn ignore, spawn (fn () => z := 1)]; show (!z))",
    "let val own = ref 0 in sync (joinEvt (spawn (fn () => own := !x))); y := !own end",
    "let val own = ref 0 val t = spawn (fn () => own := 1) in show (!own); sync (joinEvt t) end",
  ],
};

const CHANNELS = {
  values: ["val c = channel ()", "val d = channel ()"],
  statements: [
    "send (c, 1)",
    "send (c, !x)",
    "send (d, 0)",
    "show (recv c)",
    "x := recv d",
    "ignore (sendPoll (c, 0))",
    "show (getOpt (recvPoll c, 2))",
    "show (select [recvEvt c, recvEvt d])",
    "select [sendEvt (c, 0), wrap (recvEvt c, show)]",
    "show (select [recvEvt c, wrap (timeOutEvt Time.zeroTime, fn () => 2)])",
  ],
};

const CELLS = {
  values: ["val lock = SyncVar.mVarInit 0", "val once = SyncVar.iVar ()"],
  statements: [
    "let val held = SyncVar.mTake lock in inside (); SyncVar.mPut (lock, 1 - held) end",
    "show (SyncVar.mSwap (lock, 1))",
    "show (getOpt (SyncVar.mGetPoll lock, 2))",
    "(SyncVar.iPut (once, !x) handle SyncVar.Put => show 2)",
    "show (SyncVar.iGet once)",
    "show (select [SyncVar.iGetEvt once, SyncVar.mGetEvt lock])",
  ],
};

/** Channels, refs and nacks travel in messages, so who can reach what changes as the run goes. */
const HANDOVERS = {
  values: ["val calls = channel ()", "val refs = channel ()", "val nacks = channel ()", "val slot = ref NONE"],
  statements: [
    "let val reply = channel () in send (calls, reply); show (select [recvEvt reply, alwaysEvt 2]) end",
    "send (recv calls, 1)",
    "let val own = ref 0 in send (refs, own); own := 1; show (!own) end",
    "let val other = recv refs in show (!other); other := 2 end",
    "let val own = ref 0 in slot := SOME own; own := 1; own := 0 end",
    "(case !slot of SOME other => show (!other) | NONE => ())",
    "select [withNack (fn nack => (send (nacks, nack); never)), timeOutEvt Time.zeroTime]",
    "show (select [wrap (recv nacks, fn () => 1), alwaysEvt 0])",
  ],
};

const THREAD_IDS = {
  values: ["val ids = channel ()", "val last = ref (getTid ())"],
  statements: [
    "send (ids, getTid ())",
    "last := getTid ()",
    "last := recv ids",
    "show (if sameTid (!last, getTid ()) then 1 else 0)",
    "show (if compareTid (!last, getTid ()) = LESS then 1 else 0)",
    "show (if compareTid (recv ids, recv ids) = LESS then 1 else 0)",
    "show (if tidToString (recv ids) < tidToString (!last) then 1 else 0)",
    "sync (joinEvt (recv ids))",
  ],
};

const MAILBOXES = {
  values: ["val box = Mailbox.mailbox ()"],
  statements: [
    "Mailbox.send (box, !x)",
    "Mailbox.send (box, 1)",
    "show (Mailbox.recv box)",
    "show (getOpt (Mailbox.recvPoll box, 2))",
  ],
};

const RARE = [
  'if !x + !y = 2 then raise Fail "both" else ()',
  "if !y = 1 then RunCML.shutdown OS.Process.success else ()",
  "RunCML.shutdown OS.Process.success",
  "while !x = 0 do yield ()",
];

const FINITE_THEMES = [REFS, CHANNELS, CHANNELS, CELLS, HANDOVERS, THREAD_IDS];

function programs(loops) {
  const themes = fc.constantFrom(...FINITE_THEMES, ...(loops ? [] : [MAILBOXES]));
  const model = fc.record({ timeouts: some(fc.constant("idle"), 4), maxTimeouts: some(fc.constantFrom(0, 1), 6) });
  return fc.uniqueArray(themes, { minLength: 1, maxLength: 2 }).chain((chosen) => {
    const statement = weighted(
      [12, fc.constantFrom(...chosen.flatMap(({ statements }) => statements))],
      [4, fc.constantFrom("inside ()", "x := 1", "y := 1 - !y")],
      [1, fc.constantFrom(...RARE)],
    );
    const body = listOf(statement, 1, 3);
    const repeating = fc.constantFrom([1, 1], [1, 0], [0, 1]);
    return fc
      .tuple(body, body, fc.constantFrom(1, 2, 2), repeating, model)
      .map(([worker, other, workers, repeats, options]) => {
        const text = [
          "open CML",
          'fun show 0 = print "0\\n"\n  | show 1 = print "1\\n"\n  | show _ = print "2\\n"',
          "fun inside () = sync (alwaysEvt ())",
          "fun main () =",
          "  let",
          `    ${["val x = ref 0", "val y = ref 0", ...chosen.flatMap(({ values }) => values)].join(" ")}`,
          `    fun worker () = ${threadBody("worker", worker, loops && repeats[0])}`,
          `    fun other () = ${threadBody("other", other, loops && repeats[1])}`,
          `  in ${"spawn worker; ".repeat(workers)}spawn other; () end`,
          "val _ = RunCML.doit (main, NONE)\n",
        ].join("\n");
        return { file: "random.sml", text, model: options };
      });
  });
}

export const sml = { ...threadProperties(fc.constantFrom("!x = 1", "!y = 1", "!x <> !y", "!x = 0")), programs };
