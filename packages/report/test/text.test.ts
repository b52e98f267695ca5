import { stripVTControlCharacters } from "node:util";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  checkText,
  coverageText,
  outcomesText,
  progressLine,
  replayText,
  testLine,
  testSummary,
} from "../src/index.ts";
import { changeText } from "../src/story/changes.ts";
import { diagnosticText } from "../src/text/diagnostic.ts";
import { coverage, faulty, HOSTILE, report, ring, saying, sources, step, testResult, violation } from "./samples.ts";

describe("a counterexample", () => {
  test("gives the verdict, then each step with its line, then the last state", () => {
    expect(checkText(report({ violation: faulty }))).toMatchInlineSnapshot(`
      "violated: Node#1 and Node#2 are both at cs
        property --mutex cs

      The shortest run that shows it (8 steps; lines are in lock.da):

       1  main     creates Node#1 and Node#2
       2  Node#1   sends ('request', 1) to Node#2  3 | send(('request', me), to=peer)
                   sends ('ack',) to Node#2        4 | send(('ack',), to=peer)
                   acks = 0
                   reaches line 5                  5 | await(acks == 1)
       3  Node#2   ! sees ('ack',) from Node#1 overtake ('request', 1) (sent in step 2)
       4  Node#2   receives ('ack',) from Node#1   5 | await(acks == 1)
                   sends ('reply',) to Node#1      8 | acks += 1
                   acks: 0 → 1
                   reaches line 6                  6 | -- cs
       5  Node#1   ! gets a second copy of ('reply',) (sent in step 4)
       6  Node#1   ! never gets ('reply',): it is lost (sent in step 4)
       7  Node#1   times out                       5 | await(acks == 1)
                   reaches line 6                  6 | -- cs
       8  Node#2   ! crashes

      At the end:
          Node#1   is at line 6                    6 | -- cs
          main     has finished
          Node#2   has crashed
          network  has yet to deliver ('request', 1) from Node#1 to Node#2 (sent in step 2)
                   has yet to deliver ('reply',) from Node#2 to Node#1 (sent in step 4)

      hint: --channel fifo keeps messages in order

        searched   1,412 states, 960 transitions, depth 9, in 0.02 s
      "
    `);
  });

  test("reads the same in colour", () => {
    const colored = checkText(report({ violation: faulty }), { color: true });
    expect(colored).toContain("\x1b[1;31mviolated:");
    expect(stripVTControlCharacters(colored)).toBe(checkText(report({ violation: faulty })));
  });

  test.each([50, 80, 100])("fits %i columns and keeps its source lines", (width) => {
    const text = checkText(report({ violation: faulty }), { width });
    expect(text.split("\n").filter((line) => line.length > width)).toEqual([]);
    expect(text).toContain("5 | await(acks == 1)");
  });

  test("tells a broadcast once", () => {
    const events = ["A", "B", "C"].map((to) => ({ kind: "send", process: "P", text: `sends 1 to ${to}` }) as const);
    const trace = [step({ process: "P", text: "runs", events })];
    expect(checkText(report({ violation: violation({ trace }) }))).toContain("sends 1 to A, B and C\n");
  });

  test("tells many names that count up as a span", () => {
    const names = [...[1, 2, 3, 4, 5].map((number) => `N#${number}`), "N#7", "M#8"];
    const events = names.map((name) => ({ kind: "spawn", process: "P", text: `creates ${name}` }) as const);
    const trace = [step({ process: "P", text: "runs", events })];
    expect(checkText(report({ violation: violation({ trace }) }))).toContain("creates N#1 … N#5, N#7 and M#8\n");
  });

  test("gives a long property once, and no warning that it checks too little", () => {
    const expression = "each(p in processes(Node), has=p.acks <= len(p.peers))";
    const long = violation({ message: `${expression} is false`, property: `--invariant ${expression}` });
    expect(checkText(report({ violation: long })).split(expression)).toHaveLength(2);
    const warnings = ["cs", "other"].map((place) => ({ message: `--mutex ${place} checks only that point` }));
    expect(checkText(report({ violation: faulty, warnings })).match(/warning: --mutex \w+/g)).toEqual([
      "warning: --mutex other",
    ]);
  });

  test("lets what a step does speak for it, and leaves a line to the step that runs it", () => {
    const steps = [3, 4].map((line) => {
      const at = { process: "P", file: "lock.da", line };
      const events = [{ ...at, kind: "note", text: `does ${line}` }] as const;
      return step({ ...at, text: "goes on", strands: ["a", "b"], events, stops: [{ ...at, line: line + 1 }] });
    });
    expect(checkText(report({ violation: violation({ trace: steps }) }))).toMatch(
      /\n 1 {2}a {2}does 3 \(with b\) +3 \|.*\n 2 {2}a {2}does 4 .*\n +reaches line 5 /,
    );
  });

  test("shows a receive at its handler's line", () => {
    const handler = { kind: "note", process: "P", text: "runs its handler for ack", file: "lock.da", line: 7 } as const;
    const trace = [
      step({ kind: "receive", process: "P", text: "receives ack", file: "lock.da", line: 5, events: [handler] }),
    ];
    expect(checkText(report({ violation: violation({ trace }) }))).toMatch(/receives ack +7 \| def receive.*\n\n/);
  });

  test("names the file of each line when there are several", () => {
    const trace = ["lib/a.sml", "b.sml"].map((file) => step({ process: "main", text: "runs", file, line: 7 }));
    expect(checkText(report({ violation: violation({ trace }) }))).toMatch(/a\.sml:7 \|\n.*b\.sml:7 \|/);
  });

  test("of a deadlock says who waits, where and for what", () => {
    const waits = { waitsFor: "await(acks == 1)", details: ["acks == 1 is false"], file: "lock.da", line: 5 };
    const end = [{ process: "Node#1", state: "blocked", ...waits }] as const;
    const text = checkText(report({ violation: { ...faulty, kind: "deadlock", end } }));
    expect(text).toMatch(
      /Who waits, and for what:\n +Node#1 +waits at await\(acks == 1\) +5 \| await.*\n +acks == 1 is/,
    );
  });

  test("marks a lasso's loop, and a run that stays in its last state", () => {
    const text = checkText(report({ violation: ring(2, 3) }));
    expect(text).toMatch(/the loop starts here ──\n 2 .*steps 2 to 3 repeat for ever/s);
    expect(checkText(report({ violation: { ...ring(2, 3), loop: 3 } }))).toContain("stays in this state for ever");
  });

  test("of a long run keeps its start, its end and the start of its loop", () => {
    const text = checkText(report({ violation: { ...ring(3, 5000), loop: 2000 } }));
    expect(text.split("\n").length).toBeLessThan(700);
    expect(text).toMatch(/\n {3}1 .*1,960 steps left out.*\n── the loop starts here ──\n2001 .*\n5000 /s);
  });
});

test.each([
  ["1", "2", "x: 1 → 2"],
  [undefined, "{1}", "x = {1}"],
  ["1", undefined, undefined],
  [undefined, "x", undefined],
  ["{0 |-> false, 1 |-> false}", "{0 |-> false, 1 |-> true}", "x[1]: false → true"],
  ["{'a: b': {1: 2}, 3: 4}", "{'a: b': {1: 5}, 3: 4}", "x['a: b'][1]: 2 → 5"],
  ["{1: 2}", "{1: 2, 3: 4}", "x: {1: 2} → {1: 2, 3: 4}"],
  ["{('request', 1), ('a, b', 2)}", "{('request', 1), ('ack', 3)}", "x loses ('a, b', 2) and gains ('ack', 3)"],
  ["[('request', 1), (2, 2)]", "[('request', 1), (2, 2), (2, 2)]", "x gains (2, 2)"],
  ["[('request', 1), ('ack', 2)]", "[('ack', 2), ('request', 1)]", expect.stringContaining("] → [")],
  [`${"a".repeat(900)}b`, `${"a".repeat(900)}c`, expect.stringMatching(/^x: …a{24}b → …a{24}c$/)],
])("a change shows what differs (%#)", (before, after, expected) => {
  expect(changeText({ process: "P", name: "x", before, after })).toEqual(expected);
});

describe("other results", () => {
  test("verified says what was checked and assumed", () => {
    const reductions = [
      { name: "por", ran: true, detail: "" },
      { name: "symmetry", ran: false, detail: "ids are ordered at lock.da:3" },
    ] as const;
    const facts = { properties: ["no deadlock", "--mutex cs"], assumptions: ["channels: fifo"], missChance: 2e-14 };
    expect(checkText(report({ ...facts, reductions }))).toMatchInlineSnapshot(`
      "verified: all properties hold, in every run
        checked    no deadlock; --mutex cs
        assumed    channels: fifo
        searched   1,412 states, 960 transitions, depth 9, in 0.02 s; chance of a missed state under 1e-13
        used       partial order
        not used   symmetry (ids are ordered at lock.da:3)
      "
    `);
  });

  test("incomplete says why, what grew and what would bound it", () => {
    const gaps = [{ kind: "states", message: "the search reached 1,412 states" }] as const;
    const growth = [{ what: "Node.clock", hint: "--bound 'p.clock <= N'" }];
    expect(checkText(report({ verdict: "incomplete", gaps, growth }))).toMatchInlineSnapshot(`
      "incomplete: nothing failed, but not every run was covered
        because    the search reached 1,412 states
        growing    Node.clock
                   hint: --bound 'p.clock <= N'
        searched   1,412 states, 960 transitions, depth 9, in 0.02 s
      "
    `);
  });

  test("outcomes lists each end with its output", () => {
    const outcomes = [
      { end: "done", output: ["a\tb", "::error::x"] },
      { end: "error", output: [], message: "Div" },
    ] as const;
    const { result, ...rest } = report({});
    const text = (complete: boolean) => outcomesText({ ...rest, result: { ...result, complete, outcomes } });
    expect(text(true)).toContain(
      "complete: 2 outcomes\n\n1. done\n   | a\tb\n   | ::error::x\n2. error: Div (prints nothing)",
    );
    expect(text(false)).toMatch(/^incomplete: 2 outcomes so far/);
  });

  test("a replay fails again, holds or names the step that no longer fits", () => {
    const replay = (result) => replayText({ result: { followed: 3, ...result }, sources, coverage: [] });
    expect(replay({ verdict: "violated", violation: faulty })).toMatch(/^violated: .*still fails/s);
    expect(replay({ verdict: "verified" })).toMatch(/^verified: the saved run \(3 steps\) no longer fails/);
    const mismatch = { step: 4, message: "Node#1 can't time out" };
    expect(replay({ verdict: "incomplete", mismatch })).toMatch(/^incomplete: .*step 4.*time out.*allways check/s);
  });

  test("coverage lists what no run reaches", () => {
    expect(coverageText({ sources, coverage })).toMatchInlineSnapshot(`
      "coverage of lock.da: 1 of 2 lines, 1 of 2 branches, 0 of 1 handlers
        unreached branch false  5 | await(acks == 1)
        unreached handler       7 | def receive(msg=('ack',)):
        unreached line          8 | acks += 1
      "
    `);
  });

  test("declared checks get a line each, and failures in full", () => {
    const passed = testResult({ passed: true, report: report({}) });
    const failed = testResult({ report: report({ violation: faulty }) });
    expect(testLine(passed)).toBe("ok   lock.da › mutex: verified (1,412 states, 0.50 s)\n");
    expect(testLine(failed)).toMatch(/^FAIL .*expected verified, got violated invariant/);
    expect(testSummary([passed, failed])).toMatch(/overtake .*allways check lock\.da.*1 of 2 checks failed/s);
    expect(testSummary([passed])).toBe("\n1 check passed in 0.50 s\n");
    expect(testSummary([])).toMatch(/^no checks found/);
  });

  test("progress is one line that fits", () => {
    const progress = { states: 3_000_000, transitions: 9, depth: 40, queued: 1200, seconds: 75 };
    expect(progressLine(progress)).toBe(
      "searching: 3,000,000 states (40,000 a second), 1,200 queued, depth 40, 1 min 15 s",
    );
    expect(progressLine(progress, { width: 30 })).toHaveLength(29);
  });
});

describe("a diagnostic", () => {
  const frame = (text: string, column: number, length: number) =>
    diagnosticText({ code: "syntax", message: "no", span: { file: "f", line: 1, column, length } }, [
      { file: "f", text },
    ])
      .split("\n")
      .slice(1, 3);

  test("has the place, the code, the line and a hint", () => {
    const span = { file: "lock.da", line: 3, column: 34, length: 4 };
    const diagnostic = { code: "unknown-name", message: "'peer' is not defined", span, hint: "did you mean 'peers'?" };
    expect(diagnosticText(diagnostic, sources)).toMatchInlineSnapshot(`
      "lock.da:3:34: error[unknown-name]: 'peer' is not defined
      3 |         send(('request', me), to=peer)
        |                                  ^^^^
      hint: did you mean 'peers'?
      "
    `);
    expect(diagnosticText({ code: "usage", message: "no file" }, [])).toBe("error[usage]: no file\n");
  });

  test.each([
    ["tabs", "\tx =\tBAD"],
    ["control characters", "'\x1b\u2028' + BAD + 1"],
    ["a very long line", `${"(".repeat(100_000)}BAD${")".repeat(100_000)}`],
  ])("keeps its carets in place after %s", (_, text) => {
    const [code, carets] = frame(text, text.indexOf("BAD") + 1, 3);
    expect(code.length).toBeLessThanOrEqual(120);
    expect(carets.slice(code.indexOf("BAD") - 1)).toBe(" ^^^");
  });

  test("can point past the end of a line", () => {
    expect(frame("x =", 4, 1)).toEqual(["1 | x =", "  |    ^"]);
  });
});

test("no text of a program reaches the terminal as a control or a workflow command", () => {
  const pieces = fc.array(
    fc.oneof(fc.string({ unit: "binary" }), fc.constantFrom(HOSTILE, " ::error::x", "y".repeat(99))),
  );
  const isHarmless = (words: string[]) => {
    const text = words.join(" ");
    const said = saying(text);
    const error = { message: text, file: text, hint: text };
    const results = [{ report: said }, { error }].map((end) => testResult({ name: text, command: text, ...end }));
    const span = { file: text, line: 1, column: 2 };
    const output = [
      checkText(said),
      testLine(results[0]),
      testSummary(results),
      diagnosticText({ code: "syntax", message: text, hint: text, span }, said.sources),
    ].join("");
    expect(output.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Cs}\u202e]/u);
    expect(output).not.toMatch(/^\s*::|##\[/m);
  };
  fc.assert(fc.property(pieces, isHarmless), { seed: 1, numRuns: 100 });
});
