// The commands and options for searches that need not end: hunt, --deepen and --keep-going.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { allways, allwaysJson, scratch } from "./support/cli.ts";

/** Its states never end. It fails if its second try is the first to be answered. */
const retrying = (assertion) => `class Client(process):
    def setup(server): self.tries = 0
    def run():
        while True:
            tries += 1
            send(('ask', tries), to=server)
            if await(some(received(('ok', n)))):
                assert ${assertion}
                break
            elif timeout(1): pass
class Server(process):
    def receive(msg=('ask', n), from_=client): send(('ok', n), to=client)
    def run(): await(False)
def main():
    server = new(Server, ())
    start({server} | {new(Client, (server,))})
`;

test("a search that runs out of room suggests --deepen, whose covered line can be pasted", async () => {
  const file = scratch({ "a.da": retrying("n > 0") })("a.da");
  expect((await allways("check", file, "--max-states", "300")).out).toContain("--deepen");
  const { code, out } = await allways("check", file, "--max-states", "300", "--deepen");
  expect([code, out.includes("--deepen")]).toEqual([3, false]);
  const [, options] = /^ {2}covered +(.*)$/m.exec(out);
  expect((await allwaysJson("check", file, ...options.split(" "))).verdict).toBe("verified");
});

test("a counterexample that was found within bounds is saved with them", async () => {
  const at = scratch({ "a.da": retrying("n != 1 or tries < 6") });
  const words = [at("a.da"), "--deepen", "--no-hunt", "--max-losses", "0", "--max-queue", "1", "--trace", at("t.json")];
  expect((await allwaysJson("check", ...words, "--max-states", "5000")).verdict).toBe("violated");
  expect(JSON.parse(readFileSync(at("t.json"), "utf8")).options).not.toHaveProperty("deepen");
  expect((await allwaysJson("replay", at("t.json"))).verdict).toBe("violated");
});

test("hunt and simulate can be declared, and pass by finding nothing", async () => {
  const checks = [
    "hunt quiet: --max-states 200",
    "simulate short: --runs 2",
    "hunt loud: --max-states 99999 --invariant 'each(c in processes(Client), has=c.tries < 4)'",
    "expect: violated invariant",
  ];
  const at = scratch({ "a.da": checks.map((line) => `# allways ${line}\n`).join("") + retrying("n > 0") });
  expect(await allwaysJson("test", at(), "--no-por", "--workers", "1")).toMatchObject({ code: 0, passed: 3 });
  const wrong = scratch({ "a.da": "# allways hunt h:\n# allways expect: verified\n" });
  expect((await allwaysJson("test", wrong())).error).toMatchObject({ line: 2, message: "hunt never says verified" });
});

test("--keep-going prints every failure", async () => {
  const file = scratch({ "a.asml": "(assert 1 = 2) []\n(assert 3 = 4)" })("a.asml");
  const { out } = await allways("check", file, "--keep-going");
  expect(out.match(/failure \d of 2|assertion \d = \d(?=.*\n {2}at)/g)).toHaveLength(4);
});
