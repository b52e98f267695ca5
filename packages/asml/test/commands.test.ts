import { everyCommand } from "../../../test/support/every-command.ts";

const counter = (body) => `class Counter { n as Int,
Tick() as Void do me.n := 1 - me.n,
Skip() as Void do void } :
let c = new Counter(0) do ${body}`;

everyCommand({
  extension: ".asml",
  endless: counter("while true do c.Tick()"),
  once: counter("c.Tick(); while true do void"),
  failsAtOne: "c.n = 0",
  recurs: "c.n = 1",
  method: "Tick",
  uncalled: "Skip",
});
