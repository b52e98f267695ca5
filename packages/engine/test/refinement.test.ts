import { refines, replay } from "@allways/api";
import { expect, test } from "vitest";
import { scratchFile } from "./support/scratch-file.ts";

const cml = (name, text) => ({ file: `${name}.cml`, text });
const IN_ORDER = cml("ordered", "(print 1; print 2)");
const ANY_ORDER = cml("racing", "(spawn (fn () => print 1); print 2)");

/** Two processes that each pass `enter` and `leave`, the second after a message from the first if `waits`. */
const turns = (name, waits) => ({
  file: `${name}.da`,
  text: `
config(channel='fifo')
class ${name}(process):
    def setup(first, second): pass
    def run():
        output('${name}')
        if self == second and ${waits}: await(some(received(('go',))))
        -- enter
        pass
        -- leave
        if self == first: send(('go',), to=second)
def main():
    pair = new(${name}), new(${name})
    setup(pair, pair)
    start(pair)
`,
});

test("fewer behaviours refine more, and the shortest extra sequence is shown", async () => {
  expect((await refines(IN_ORDER, ANY_ORDER)).verdict).toBe("verified");
  const { violation } = await refines(ANY_ORDER, IN_ORDER);
  expect(violation).toMatchObject({
    kind: "refinement",
    message: `racing.cml can print "2" first, and ordered.cml can't`,
  });
  expect(violation.trace.at(-1).events.at(-1).text).toBe('prints "2"');
});

test("the specification need not choose when the implementation does", async () => {
  const pick = (left, right) =>
    `sync (choose (wrap (alwaysEvt (), fn u => ${left}), wrap (alwaysEvt (), fn u => ${right})))`;
  const late = cml("late", `(print 0; ${pick("print 1", "print 2")})`);
  const early = cml("early", pick("(print 0; print 1)", "(print 0; print 2)"));
  expect((await refines(late, early)).verdict).toBe("verified");
});

test("a line may be split across prints, and the two programs may differ in language", async () => {
  const split = (last) => ({
    file: "split.sml",
    text: `val _ = RunCML.doit (fn () => (print "1"; print "\\n2\\n${last}"), NONE)`,
  });
  expect((await refines(split(""), IN_ORDER)).verdict).toBe("verified");
  expect((await refines(IN_ORDER, split(""))).verdict).toBe("verified");
  expect((await refines(split("3"), IN_ORDER)).verdict).toBe("violated");
});

test("named labels hide prints, and tell processes apart by number and not by class", async () => {
  const options = { visibleLabel: ["enter", "leave"] };
  expect((await refines(turns("Polite", "True"), turns("Rude", "False"), options)).verdict).toBe("verified");
  const { violation } = await refines(turns("Rude", "False"), turns("Polite", "True"), options);
  expect(violation.message).toMatch(/Rude#2 enter first/);
  expect((await refines(turns("Rude", "False"), turns("Polite", "True"), { visibleTag: "go" })).verdict).toBe(
    "verified",
  );
});

test("endless programs are compared, and a limit ends in incomplete", async () => {
  const clock = (next) => cml("clock", `let fun tick n = (print (n mod 2); tick ${next}) in tick 0`);
  expect((await refines(clock("((n + 1) mod 6)"), clock("(1 - n)"))).verdict).toBe("verified");
  expect((await refines(clock("(n + 1)"), clock("(1 - n)"), { maxStates: 500 })).verdict).toBe("incomplete");
  expect((await refines(clock("(n + 1)"), clock("(1 - n)"), { maxDepth: 20 })).verdict).toBe("incomplete");
  const silent = cml("silent", "let fun count n = (sync (alwaysEvt ()); count (n + 1)) in count 0");
  expect((await refines(IN_ORDER, silent, { maxStates: 500 })).verdict).toBe("incomplete");
});

test("a comparison that is cut short names what grows, in either program", async () => {
  const ticking = (step) => ({
    file: "ticks.da",
    text: `
class P(process):
    def setup(): self.n = 0
    def run():
        while n >= 0:
            -- turn
            n += ${step}
            output('tick')
def main(): start(new(P, ()))
`,
  });
  for (const steps of [
    [0, 1],
    [1, 0],
  ])
    expect((await refines(...steps.map(ticking), { maxStates: 500 })).growth).toMatchObject([{ what: "P.n" }]);
});

test("a specification that a bound cuts off raises no alarm", async () => {
  const program = (sends) => ({
    file: "sender.da",
    text: `def main():\n    for n in range(${sends}): send(n, to=self)\n    output('sent')\n`,
  });
  const { verdict, gaps } = await refines(program(1), program(2), { channel: "fifo", maxQueue: 1 });
  expect([verdict, gaps[0].message]).toEqual(["incomplete", expect.stringContaining("--max-queue 1")]);
});

test("an implementation that shows nothing, or fails, gets a warning", async () => {
  const { verdict, warnings } = await refines(cml("mute", "assert false"), IN_ORDER);
  expect(verdict).toBe("verified");
  expect(warnings.map(({ message }) => message)).toEqual([
    expect.stringContaining("no visible event"),
    expect.stringContaining("fails"),
  ]);
});

test("a saved counterexample fails until the implementation is mended", async () => {
  const trace = scratchFile("trace.json");
  const [impl, spec] = [scratchFile("impl.cml", "(print 1; print 3)"), scratchFile("spec.cml", IN_ORDER.text)];
  await refines(impl, spec, { trace });
  expect((await replay(trace)).verdict).toBe("violated");
  expect((await replay(trace, { program: IN_ORDER })).verdict).toBe("verified");
});

test("a misspelt label is refused, and a misspelt tag gets a warning", async () => {
  const program = { file: "sender.da", text: "def main():\n    -- enter\n    send(('hello',), to=self)\n" };
  await expect(refines(program, program, { visibleLabel: ["enter", "entr"] })).rejects.toMatchObject({
    hint: "did you mean 'enter'?",
  });
  const { warnings } = await refines(program, program, { visibleTag: ["hello", "helo"] });
  expect(warnings.filter(({ message }) => message.includes("'helo'"))).toMatchObject([
    { hint: "did you mean 'hello'?" },
  ]);
});
