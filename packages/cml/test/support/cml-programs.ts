// Random programs that use the whole CML library, and that SML/NJ compiles. Each ends, and prints what it sees.
import fc from "fast-check";

const oneOf = (...texts) => fc.constantFrom(...texts);
const listOf = (item, minLength, maxLength) => fc.array(item, { minLength, maxLength, size: "max" });
const small = fc.integer({ min: 1, max: 3 });
const withNumber = (...templates) => fc.tuple(oneOf(...templates), small).map(([text, n]) => text.replace(/\bN\b/g, n));

/** Each theme has its declarations, its events of type `int event`, and its statements. */
const THEMES = [
  {
    values: "val c : int chan = channel () val d : int chan = channel ()",
    events: ["recvEvt c", "recvEvt d", "done (sendEvt (c, N))", "done (sendEvt (d, N))"],
    statements: [
      "send (c, N)",
      "show (recv c)",
      "send (d, recv c + 1)",
      "showOption (recvPoll c)",
      "showBool (sendPoll (c, N))",
    ],
  },
  {
    values: "val m = SyncVar.mVarInit 0",
    events: ["SyncVar.mTakeEvt m", "SyncVar.mGetEvt m", "SyncVar.mSwapEvt (m, N)"],
    statements: [
      "SyncVar.mPut (m, SyncVar.mTake m + N)",
      "SyncVar.mPut (m, N)",
      "show (SyncVar.mSwap (m, N))",
      "show (SyncVar.mGet m)",
      "showOption (SyncVar.mTakePoll m)",
      "showOption (SyncVar.mGetPoll m)",
    ],
  },
  {
    values: "val i : int SyncVar.ivar = SyncVar.iVar ()",
    events: ["SyncVar.iGetEvt i"],
    statements: [
      "SyncVar.iPut (i, N)",
      "SyncVar.iPut (i, N)",
      "show (SyncVar.iGet i)",
      "showOption (SyncVar.iGetPoll i)",
    ],
  },
  {
    values: "val box : int Mailbox.mbox = Mailbox.mailbox ()",
    events: ["Mailbox.recvEvt box"],
    statements: [
      "Mailbox.send (box, N)",
      "app (fn n => Mailbox.send (box, n)) [N, 4]",
      "show (Mailbox.recv box)",
      "showOption (Mailbox.recvPoll box)",
    ],
  },
  {
    values:
      "val news : int Multicast.mchan = Multicast.mChannel () val (p, q) = (Multicast.port news, Multicast.port news)",
    events: ["Multicast.recvEvt p", "Multicast.recvEvt q"],
    statements: [
      "Multicast.multicast (news, N)",
      "Multicast.multicast (news, N)",
      "show (Multicast.recv p)",
      "show (Multicast.recv (Multicast.copy p))",
      "show (Multicast.recv (Multicast.port news))",
    ],
  },
  {
    values: "val {call, entryEvt} = SimpleRPC.mkRPC_InOut (fn (x, state) => (x + state, x))",
    events: ["entryEvt N"],
    statements: ["show (call N)", "show (sync (entryEvt N))"],
  },
  {
    values: "val r = ref 0 val a = Array.array (1, 0) val {getFn, setFn, ...} = newThreadProp (fn () => 0)",
    events: ["guard (fn () => alwaysEvt (!r))"],
    statements: [
      "r := !r + N",
      "show (!r)",
      "Array.update (a, 0, !r)",
      "show (Array.sub (a, 0))",
      "setFn N",
      "show (getFn ())",
    ],
  },
  {
    values:
      "val child = spawn (fn () => (show 5; if sync (choose [alwaysEvt true, alwaysEvt false]) then exit () else show 6))",
    events: ["done (joinEvt child)"],
    statements: [
      "sync (joinEvt child)",
      "sync (joinEvt (spawnc show N))",
      "showBool (compareTid (getTid (), child) = LESS)",
    ],
  },
];

function eventOver(base, statement) {
  return fc.letrec((tie) => ({
    event: fc.oneof(
      { maxDepth: 2 },
      { weight: 5, arbitrary: base },
      { weight: 1, arbitrary: withNumber("alwaysEvt N", "never", "done (timeOutEvt (Time.fromMilliseconds 1))") },
      { weight: 3, arbitrary: listOf(tie("event"), 2, 2).map((events) => `choose [${events.join(", ")}]`) },
      {
        weight: 1,
        arbitrary: fc
          .tuple(tie("event"), statement)
          .map(([event, work]) => `wrap (${event}, fn n => (${work}; n + 10))`),
      },
      {
        weight: 1,
        arbitrary: fc.tuple(tie("event"), statement).map(([event, work]) => `guard (fn () => (${work}; ${event}))`),
      },
      {
        weight: 2,
        arbitrary: tie("event").map(
          (event) => `withNack (fn nack => (spawn (fn () => (sync nack; show 7)); ${event}))`,
        ),
      },
      { weight: 1, arbitrary: tie("event").map((event) => `wrap (${event}, fn n => 6 div (n - 1))`) },
      { weight: 1, arbitrary: tie("event").map((event) => `wrapHandler (${event}, fn _ => 8)`) },
    ),
  })).event;
}

const PRELUDE = `open CML
fun show n = print (Int.toString n ^ "\\n")
fun showOption n = show (getOpt (n, ~1))
fun showBool b = print (Bool.toString b ^ "\\n")
fun done event = wrap (event, fn () => 0)
fun guarded work () = work () handle e => print (exnName e ^ "\\n")`;

export const cmlPrograms = fc
  .uniqueArray(fc.constantFrom(...THEMES), { minLength: 1, maxLength: 2 })
  .chain((themes) => {
    const plain = withNumber(...themes.flatMap(({ statements }) => statements));
    const event = eventOver(withNumber(...themes.flatMap(({ events }) => events)), plain);
    const statement = fc.oneof(
      { weight: 14, arbitrary: plain },
      { weight: 10, arbitrary: event.map((text) => `show (sync (${text}))`) },
      { weight: 1, arbitrary: oneOf("RunCML.shutdown OS.Process.success", "exit ()") },
    );
    const body = listOf(statement, 1, 2).map((statements) => `guarded (fn () => (${statements.join("; ")}))`);
    return fc.tuple(listOf(body, 1, 2), body).map(
      ([others, own]) => `${PRELUDE}
fun main () =
  let ${themes.map(({ values }) => values).join(" ")}
  in ${others.map((other) => `spawn (${other});\n     `).join("")}${own} () end
`,
    );
  });
