import fc from "fast-check";
import { threadProperties } from "./mini-cml.ts";
import { some } from "./parts.ts";

function statements(loops) {
  const show = (number) => (loops ? `ignore (${number})` : `print (Int.toString (${number}) ^ "\\n")`);
  const source = fc.constantFrom("!x", "!y", "0", "1");
  const received = fc.constantFrom(
    "recv c",
    "select [recvEvt c, wrap (timeOutEvt Time.zeroTime, fn () => 0)]",
    "select [recvEvt c, SyncVar.iGetEvt once]",
    "getOpt (recvPoll c, 0)",
    "SyncVar.iGet once",
    "SyncVar.mSwap (lock, 1)",
    ...(loops ? [] : ["Mailbox.recv box", "getOpt (Mailbox.recvPoll box, 0)"]),
  );
  return fc.oneof(
    fc.constantFrom("x := 1 - !x", "y := !x", "x := 1", "y := 1 - !y", "(x := 1; x := 0)", "inside ()"),
    source.map(show),
    received.chain((from) => fc.constantFrom(`x := ${from}`, show(from))),
    source.chain((sent) =>
      fc.constantFrom(
        `send (c, ${sent})`,
        `send (c, ${sent})`,
        `ignore (sendPoll (c, ${sent}))`,
        `(SyncVar.iPut (once, ${sent}) handle SyncVar.Put => ())`,
        ...(loops ? [] : [`Mailbox.send (box, ${sent})`]),
      ),
    ),
    fc.constantFrom(
      "let val held = SyncVar.mTake lock in inside (); SyncVar.mPut (lock, held) end",
      "let val own = ref 0 in sync (joinEvt (spawn (fn () => own := !x))); y := !own end",
      'if !x + !y = 2 then raise Fail "both" else ()',
      "if !y = 1 then RunCML.shutdown OS.Process.success else ()",
      "while !x = 0 do yield ()",
    ),
  );
}

export const sml = {
  ...threadProperties,
  expression: fc.oneof(threadProperties.expression, fc.constantFrom("!x = 0", "!y = 1", "!x = !y", "!x + !y < 2")),
  programs: fc.constantFrom(false, false, true).chain((loops) => {
    const body = fc.array(statements(loops), { minLength: 1, maxLength: 3 });
    const model = fc.record({ timeouts: some(fc.constant("idle"), 4), maxTimeouts: some(fc.constant(1), 8) });
    return fc
      .tuple(body, body, fc.constantFrom(1, 2, 2), fc.boolean(), model)
      .map(([worker, other, workers, otherLoops, chosen]) => {
        const define = (name, lines, repeats) => `    fun ${name} () = (${[...lines, repeats ? `${name} ()` : "()"].join(";\n      ")})`;
        const text = [
          "open CML",
          "fun main () =",
          "  let",
          "    val x = ref 0 val y = ref 0 val c = channel ()",
          "    val lock = SyncVar.mVarInit 0 val once = SyncVar.iVar () val box = Mailbox.mailbox ()",
          "    fun inside () = sync (alwaysEvt ())",
          define("worker", worker, loops),
          define("other", other, loops && otherLoops),
          `  in ${"spawn worker; ".repeat(workers)}spawn other; () end`,
          "val _ = RunCML.doit (main, NONE)\n",
        ].join("\n");
        return { file: "random.sml", text, model: chosen, loops };
      });
  }),
};
