// The renderers on what the checker really finds, in each language.
import { readFileSync } from "node:fs";
import { check } from "@allways/api";
import { expect, test } from "vitest";
import { itfTrace, mermaidDiagram } from "../src/formats/index.ts";
import { checkText } from "../src/index.ts";
import { flightsOf } from "../src/story/flights.ts";
import { lanesOf } from "../src/story/lanes.ts";

async function told(file: string, options: object) {
  const source = { file, text: readFileSync(file, "utf8") };
  const result = await check(source, { workers: 1, ...options });
  return { violation: result.violation, text: checkText({ result, sources: [source], coverage: [] }) };
}

const lamport = { mutex: "critical_section", args: ["2", "1"] };

test("a mutex broken by reordering shows which message overtook which", async () => {
  const { violation, text } = await told("benchmarks/lamport.da", {
    ...lamport,
    channel: "reorder",
    deadlock: "ignore",
  });
  expect(text).toMatch(/! sees \('ack'.* overtake \('request'.* \(sent in step \d\)/);
  expect(text).toMatch(/receives \('request'.* 27 \| def receive/);
  expect(text).not.toContain("start command");
  const reordered = flightsOf(violation).all.filter(({ order }) => order !== undefined);
  expect(reordered.map(({ order, message }) => `${order} ${message.text.split("'")[1]}`)).toEqual([
    "overtaken request",
    "overtakes ack",
  ]);
  expect(JSON.parse(itfTrace(violation)).states.at(-1)["Node#2"].stamps).toEqual([
    { "#bigint": "1" },
    { "#bigint": "1" },
  ]);
});

test("a deadlock that needs a loss shows the loss, the false condition and the option", async () => {
  const { violation, text } = await told("benchmarks/lamport.da", { ...lamport, channel: "lossy-fifo" });
  expect(text).toMatch(/! never gets .*Who waits.*acks == len\(peers\) is false.*hint: .*--channel fifo/s);
  expect(flightsOf(violation).all.some(({ fate }) => fate === "lost")).toBe(true);
});

test("start-up is told as one, with the values that it leaves", async () => {
  const invariant = "countof(c, c in processes(Customer), c.has_seat) <= 1";
  const { text } = await told("specs/tutorial/seat.da", { invariant });
  expect(text).toMatch(/^1-\d +main +creates Office#1, Customer#1 and Customer#2$/m);
  expect(text).toMatch(/^ +Customer#2 +office = Office#1; has_seat = False$/m);
  expect(text).not.toMatch(/setup\(|left out/);
});

test("a CML deadlock shows both sides of each rendezvous", async () => {
  const { violation, text } = await told("test/conformance/cml/philosophers-circular.cml", {});
  expect(text).toMatch(/dine#\d +sends \(\) on (up#\d).*\n.* receives \(\) on \1 /);
  expect(mermaidDiagram(violation).match(/->>/g)).toHaveLength(3);
});

test("an AsmL-S lasso shows its loop and the entries that change", async () => {
  const { text } = await told("specs/asml/token-ring-broken.asml", { ltl: "eventually always r.Privileges() = 1" });
  expect(text).toMatch(/the loop starts here.*r\.x\[\d\]: \d → \d.*repeat for ever/s);
});

test("POLYGOTH's fragments each get a lane", async () => {
  const { violation } = await told("specs/polygoth/peterson-broken.pgoth", { mutex: "critical" });
  expect(lanesOf(violation)).toEqual(["Main.1", "Main.2", "Main.3"]);
});
