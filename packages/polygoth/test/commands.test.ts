import { everyCommand } from "../../../test/support/every-command.ts";

const counter = (body) => `class Main virtual all = <n>
fragment 1 part n do n := 0; run() end fragment 2 end
method run() on 1 do ${body} end on 2 do while tt do nil end end end
method tick() on 1 do n := 1 - n end end
method skip() on 1 do nil end end end`;

everyCommand({
  extension: ".pgoth",
  endless: counter("while tt do tick() end"),
  once: counter("tick()"),
  failsAtOne: "n = 0",
  recurs: "n = 1",
  method: "tick",
  uncalled: "skip",
});
