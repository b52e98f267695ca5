import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { dotGraph, githubAnnotations, itfTrace, junitXml, lcov, mermaidDiagram } from "../src/formats/index.ts";
import { plain } from "../src/index.ts";
import { coverage, faulty, HOSTILE, report, ring, saying, step, testResult, violation } from "./samples.ts";
import { findTool } from "./tools.ts";

const xmllint = findTool(["xmllint"], "the tests that parse JUnit XML");
const graphviz = findTool(["dot"], "the tests that draw DOT");

const results = [
  testResult({ passed: true, report: report({}) }),
  testResult({ name: HOSTILE, report: saying(HOSTILE) }),
  testResult({ file: "b.da", error: { message: "no such label", file: "c,d.da", line: 4, column: 2 } }),
];

describe.skipIf(xmllint === undefined)("JUnit XML", () => {
  const query = (path: string) =>
    execFileSync(xmllint, ["--xpath", `string(${path})`, "-"], {
      input: junitXml(results),
      encoding: "utf8",
    }).trimEnd();

  test("counts cases, failures and errors by file", () => {
    expect(query("concat(/*/@tests, /*/@failures, /*/@errors, count(//testsuite), count(//testcase))")).toBe("31123");
    expect(query("//testsuite[@name='b.da']//error/@message")).toBe("expected verified, got an error: no such label");
  });

  test("keeps a program's text as text", () => {
    expect(query("//testcase[failure]/@name")).toBe(plain(HOSTILE));
    expect(query("//failure")).toContain('</script><img src=x onerror="window.hit=1"><!-- ]]> &amp;');
  });
});

test("GitHub gets one command for each failure, at the line at fault", () => {
  const [hostile, error, ...rest] = githubAnnotations(results).split("\n");
  expect(rest).toEqual([""]);
  expect(error).toMatch(/^::error file=c%2Cd\.da,line=4,col=2,title=allways%3A mutex::expected verified, got an error/);
  const [, file, message] = /^::error file=([^:,]*),line=1,title=[^:,]*::(.*)$/.exec(hostile);
  expect(decodeURIComponent(file)).toBe(plain(HOSTILE));
  expect(decodeURIComponent(message)).toContain(plain(HOSTILE));
  expect(githubAnnotations([testResult({ line: 9, report: report({}) })])).toMatch(/^::error file=lock\.da,line=9,/);
});

test("lcov has lines, branches and handlers", () => {
  expect(lcov({ coverage })).toMatchInlineSnapshot(`
    "TN:
    SF:lock.da
    FN:7,handler:7 ('ack';)
    FNDA:0,handler:7 ('ack';)
    FNF:1
    FNH:0
    BRDA:5,0,0,1
    BRDA:5,0,1,0
    BRF:2
    BRH:1
    DA:3,1
    DA:8,0
    LF:2
    LH:1
    end_of_record
    "
  `);
});

describe("ITF", () => {
  test("has a state for the start and for each step, each with every variable", () => {
    const { vars, states, loop } = JSON.parse(itfTrace(faulty));
    expect(loop).toBeUndefined();
    expect(states.map((state) => state["#meta"].index)).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8]);
    for (const state of states) expect(Object.keys(state)).toEqual(["#meta", ...vars]);
    expect(states[7]["Node#2"]).toEqual({ "@status": "live", "@line": { "#bigint": "6" }, acks: { "#bigint": "1" } });
    expect(states[8]["Node#2"]["@status"]).toBe("crashed");
    expect(JSON.parse(itfTrace(ring(2, 5))).loop).toBe(3);
  });

  test("writes each kind of value", () => {
    const record = [
      ["__proto__", { tuple: [true, HOSTILE] }],
      ["set", { set: [{ int: "-42" }] }],
      ["map", { map: [[{ list: [] }, { opaque: "1.5" }]] }],
      ["odd", { record: [["#set", "x"]] }],
    ] as const;
    const changes = [{ process: "P", name: "x", after: "…", structure: { record } }];
    const { states } = JSON.parse(itfTrace(violation({ trace: [step({ process: "P", text: "runs", changes })] })));
    expect(Object.entries(states[1].P.x)).toEqual([
      ["__proto__", { "#tup": [true, HOSTILE] }],
      ["set", { "#set": [{ "#bigint": "-42" }] }],
      ["map", { "#map": [[[], { "#unserializable": "1.5" }]] }],
      ["odd", { "#map": [["#set", "x"]] }],
    ]);
  });
});

describe("Mermaid", () => {
  test("draws what is taken, lost and undelivered", () => {
    expect(mermaidDiagram(faulty)).toMatchInlineSnapshot(`
      "sequenceDiagram
        participant p0 as main
        participant p1 as Node#35;1
        participant p2 as Node#35;2
        Note over p0: 1. creates Node#35;1 and Node#35;2
        p0--)p1: 2. start
        Note over p1: sends ('request', 1) to Node#35;2<br/>sends ('ack',) to Node#35;2<br/>acks = 0
        Note over p2: 3. sees ('ack',) from Node#35;1 overtake ('request', 1)
        p1-)p2: 4. ('ack',)
        Note over p2: sends ('reply',) to Node#35;1<br/>acks: 0 → 1
        Note over p1: 5. gets a second copy of ('reply',)
        p2--xp1: 6. lost - ('reply',)
        Note over p1: 7. times out
        Note over p2: 8. crashes
        p1-->p2: on its way - ('request', 1)
        p2-->p1: on its way - ('reply',)
        Note over p0,p2: violated - Node#35;1 and Node#35;2 are both at cs
      "
    `);
  });

  test("puts a lasso's loop in a box", () => {
    expect(mermaidDiagram(ring(2, 3))).toMatch(/\n {2}loop steps 2 to 3 repeat for ever\n( {4}.*\n)+ {2}end\n/);
  });

  test("leaves no syntax in a program's text", () => {
    const lines = mermaidDiagram(saying(HOSTILE).result.violation).trimEnd().split("\n").slice(1);
    const statement =
      /^ +(participant p\d as|Note over p\d(,p\d)?:|p\d-(>>|\))p\d:) (#\d+;|<br\/>|: |[^#;:<>%"\p{Cc}])+$/u;
    for (const line of lines) expect(line).toMatch(statement);
  });
});

test.skipIf(graphviz === undefined)("Graphviz draws a state graph with its text intact", () => {
  const words = ['</script> "q" &amp; \\N <b>', "a\nb\x1b\\"];
  const states = [{ lines: words }, { lines: [], end: "deadlock" }, { lines: [HOSTILE], end: "done" }] as const;
  const input = dotGraph({ states, edges: [{ from: 0, to: 1, label: words[0] }], complete: false });
  const { objects, edges, label } = JSON.parse(execFileSync(graphviz, ["-Tjson"], { input, encoding: "utf8" }));
  const drawn = (item) => item._ldraw_.flatMap(({ text }) => text?.trim() ?? []);
  expect(drawn(objects.find(({ name }) => name === "s0"))).toEqual(words.map(plain));
  expect(drawn(edges[1])).toEqual([words[0]]);
  expect(label).toBe("Only the first 3 states are shown");
});
