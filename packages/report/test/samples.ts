// Small results written out by hand, so that the renderers are tested apart from any search.
import type { CheckResult, Report, Violation } from "@allways/engine";
import type { TraceMessage, TraceStep } from "@allways/kernel";
import type { TestResult } from "../src/index.ts";

const file = "lock.da";
export const sources = [
  {
    file,
    text: [
      "class Node(process):",
      "    def run():",
      "        send(('request', me), to=peer)",
      "        send(('ack',), to=peer)",
      "        await(acks == 1)",
      "        -- cs",
      "    def receive(msg=('ack',)):",
      "        acks += 1",
      "def main():",
      "    start(new(Node, num=2))",
    ].join("\n"),
  },
];

export function step(fields: Partial<TraceStep> & Pick<TraceStep, "process" | "text">): TraceStep {
  return { kind: "step", events: [], changes: [], stops: [], ...fields };
}

export function violation(fields: Partial<Violation>): Violation {
  const empty = { trace: [], processes: [], end: [], undelivered: [], notes: [], hints: [] };
  return { kind: "invariant", message: "it fails", shortest: true, ...empty, ...fields };
}

export function report(fields: Partial<CheckResult>, files = sources): Report<CheckResult> {
  const lists = { assumptions: [], gaps: [], growth: [], warnings: [], reductions: [], properties: [] };
  const verdict = fields.violation === undefined ? "verified" : "violated";
  const result = { verdict, states: 1412, transitions: 960, depth: 9, seconds: 0.02, ...lists, ...fields } as const;
  return { result, sources: files, coverage: [] };
}

export function testResult(fields: Partial<TestResult>): TestResult {
  const command = "allways check lock.da --mutex cs";
  return { name: "mutex", file, line: 1, command, expected: "verified", passed: false, seconds: 0.5, ...fields };
}

function sending(message: TraceMessage, line: number) {
  const text = `sends ${message.text} to ${message.to}`;
  return { kind: "send", process: message.from, text, message, file, line } as const;
}

const start = { id: 0, from: "main", to: "Node#1", text: "start", control: true };
const request = { id: 1, from: "Node#1", to: "Node#2", text: "('request', 1)" };
const ack = { id: 2, from: "Node#1", to: "Node#2", text: "('ack',)" };
const reply = { id: 3, from: "Node#2", to: "Node#1", text: "('reply',)" };

/** Has every kind of step that a network can take. */
export const faulty = violation({
  message: "Node#1 and Node#2 are both at cs",
  property: "--mutex cs",
  processes: ["main", "Node#1", "Node#2"],
  trace: [
    step({
      process: "main",
      text: "starts",
      file,
      line: 10,
      events: [
        { kind: "spawn", process: "main", text: "creates Node#1", file, line: 10 },
        { kind: "spawn", process: "main", text: "creates Node#2", file, line: 10 },
        sending(start, 10),
      ],
      stops: [{ process: "main", finished: true }, { process: "Node#1" }, { process: "Node#2", file, line: 5 }],
    }),
    step({
      kind: "receive",
      process: "Node#1",
      text: "is started",
      message: start,
      events: [sending(request, 3), sending(ack, 4)],
      changes: [{ process: "Node#1", name: "acks", after: "0", structure: { int: "0" } }],
      stops: [{ process: "Node#1", file, line: 5 }],
    }),
    step({
      kind: "reorder",
      process: "Node#2",
      text: "sees ('ack',) from Node#1 overtake ('request', 1)",
      message: ack,
      overtaken: [request],
    }),
    step({
      kind: "receive",
      process: "Node#2",
      text: "receives ('ack',) from Node#1",
      message: ack,
      file,
      line: 5,
      events: [sending(reply, 8)],
      changes: [{ process: "Node#2", name: "acks", before: "0", after: "1", structure: { int: "1" } }],
      stops: [{ process: "Node#2", file, line: 6 }],
    }),
    step({ kind: "duplicate", process: "Node#1", text: "gets a second copy of ('reply',)", message: reply }),
    step({ kind: "loss", process: "Node#1", text: "never gets ('reply',): it is lost", message: reply }),
    step({
      kind: "timeout",
      process: "Node#1",
      text: "times out",
      file,
      line: 5,
      stops: [{ process: "Node#1", file, line: 6 }],
    }),
    step({ kind: "crash", process: "Node#2", text: "crashes", stops: [{ process: "Node#2", finished: true }] }),
  ],
  end: [
    { process: "main", state: "finished" },
    { process: "Node#1", state: "ready", file, line: 6 },
    { process: "Node#2", state: "crashed" },
  ],
  undelivered: [request, reply],
  hints: ["--channel fifo keeps messages in order"],
});

/** Rendezvous round a ring, the last `processes` of which repeat for ever. */
export function ring(processes: number, steps: number): Violation {
  const name = (index: number) => `worker#${(index % processes) + 1}`;
  const trace = Array.from({ length: steps }, (_, index) =>
    step({
      kind: "rendezvous",
      process: name(index),
      text: `sends ${index} on link`,
      file,
      line: 3,
      message: { id: index, from: name(index), to: name(index + 1), text: String(index) },
      partner: { process: name(index + 1), channel: "link", file, line: 5 },
      changes: [{ process: name(index + 1), name: "token", after: String(index) }],
    }),
  );
  const names = Array.from({ length: processes }, (_, index) => name(index));
  return violation({ kind: "liveness", message: "it never ends", processes: names, trace, loop: steps - processes });
}

export const HOSTILE =
  '</script><img src=x onerror="window.hit=1"><!-- ]]> &amp; \\ "q\' %0A;#35; ##[error]x\n::error::y\r\x1b[2J\x00\x9b\u202e\uffff\ud800 $& \\';

/** Has `text` wherever a program's own words can reach. */
export function saying(text: string): Report<CheckResult> {
  const at = { file: text, line: 1 };
  const message = { id: 1, from: text, to: "other", text };
  const events = [
    { kind: "send", process: text, text, message, ...at },
    { kind: "print", process: text, text, ...at },
  ] as const;
  const trace = [
    step({ process: text, text, ...at, events, changes: [{ process: text, name: text, before: "0", after: text }] }),
    step({ kind: "receive", process: "other", text, message, stops: [{ process: "other", ...at }] }),
    step({ kind: "rendezvous", process: text, text, message, partner: { process: "other", channel: text, ...at } }),
  ];
  const end = [{ process: text, state: "blocked", waitsFor: text, details: [text], ...at }] as const;
  const told = { trace, end, processes: [text, "other"], notes: [text], hints: [text] };
  return report(
    {
      violation: violation({ kind: "deadlock", message: text, property: text, ...at, ...told }),
      assumptions: [text],
      warnings: [{ message: text, hint: text, ...at }],
      reductions: [{ name: "symmetry", ran: false, detail: text }],
    },
    [{ file: text, text }],
  );
}

export const coverage: Report<unknown>["coverage"] = [
  { kind: "line", at: { file, line: 3 }, reached: true },
  { kind: "line", at: { file, line: 3 }, reached: false },
  { kind: "line", at: { file, line: 8 }, reached: false },
  { kind: "branch", at: { file, line: 5 }, name: "true", reached: true },
  { kind: "branch", at: { file, line: 5 }, name: "false", reached: false },
  { kind: "handler", at: { file, line: 7 }, name: "('ack',)", reached: false },
];
