// Small programs of our own, each with an idiom that a published program uses.
import { check, outcomes } from "@allways/api";
import { expect, test } from "vitest";

const program = (text) => ({ file: "program.da", text });
const run = (text, options = {}) => check(program(text), { workers: 1, ...options });

async function outputs(text) {
  const result = await outcomes(program(text), { workers: 1 });
  return result.outcomes.map(({ end, output }) => `${end}: ${output.join(" | ")}`).sort();
}

test("a label at the end of a block is a yield point", async () => {
  const polling = `
class P(process):
    def setup(): pass
    def run():
        while not received('stop'):
            -- poll
        output('stopped')
def main():
    config(channel='fifo')
    p = new(P, ())
    start(p)
    send('stop', to=p)
`;
  expect(await outputs(polling)).toEqual(["done: stopped"]);
});

test("an if inside the else of an await is one more branch", async () => {
  const text = `
def main():
    if await(False): output('never')
    else:
        if timeout(1): output('late')
`;
  expect(await outputs(text)).toEqual(["done: late"]);
});

test("an assignment to self in a class body does nothing", async () => {
  const result = await run(`
class P(process):
    self.quiet = False
    def setup(): pass
    def run():
        if quiet: pass
def main():
    start(new(P, ()))
`);
  expect(result.violation.message).toContain("AttributeError");
  expect(result.warnings).toMatchObject([{ line: 3, message: expect.stringContaining("ignores") }]);
});

test("the module 'da' needs no import", async () => {
  expect((await run("def unused(): da.send(1)\ndef main(): pass")).verdict).toBe("verified");
});

test.each([
  ["import helper\nclass P(process, helper.Base): pass", "the module 'helper'"],
  ["class P(DistProcess):\n    def main(): await(False)", "before 1.0"],
])("%j is refused for what it needs", async (text, cause) => {
  await expect(run(`${text}\ndef main(): pass`)).rejects.toThrow(cause);
});

test("readings survive an f-string, JSON and a pickle without a guess", async () => {
  const result = await run(`
import json, pickle, time
def main():
    took = time.time() - time.time()
    line = f'took {took:.2f} s'
    report = json.loads(json.dumps({'took': took, 'line': line, 'runs': 2}))
    assert pickle.loads(pickle.dumps(report))['runs'] == 2
    output(report['took'] / 2, report['line'])
`);
  expect(result.verdict).toBe("verified");
});

test.each([
  ["hashlib.sha1(pickle.dumps(1)).digest()", "pickle"],
  ["threading.Thread(target=[].append, args=[1]).start()", "thread"],
  ["uuid.uuid4()", "uuid4"],
])("%s is only one of the possible runs", async (statement, cause) => {
  const result = await run(`import hashlib, pickle, threading, uuid\ndef main(): ${statement}`);
  expect(result.verdict).toBe("incomplete");
  expect(JSON.stringify({ ...result, sources: [] })).toContain(cause);
});

test("a timestamp that comes back is no false alarm", async () => {
  const result = await run(`
import time
def main():
    config(channel='fifo')
    stamp = time.time()
    send(('echo', stamp), to=self)
    await(some(received(('echo', _stamp))))
`);
  expect(result.verdict).toBe("incomplete");
  expect(JSON.stringify({ ...result, sources: [] })).toContain("Two clock readings");
});

test("measurements are gathered without a guess", async () => {
  const result = await run(`
import random, time
def main():
    deadlines = [(random.random() + time.time(), i) for i in range(2)]
    time.sleep(abs(-random.random() * -2))
    output(sorted([time.time(), time.time()])[0])
    assert len(set(deadlines)) == 2 and deadlines[0] != deadlines[1]
`);
  expect(result.verdict).toBe("verified");
});

test("no two UUIDs are alike, in one process or in several", async () => {
  const text = `
import uuid
FIRST = uuid.uuid4()
class P(process):
    def setup(): pass
    def run():
        for _ in range(2): send(uuid.uuid4(), to=parent())
def main():
    config(channel='fifo')
    start(new(P, (), num=2))
    await(len(listof(m, received(m))) == 4)
    tokens = setof(m, received(m)) | {FIRST, uuid.uuid4()}
    assert len(tokens) == len({str(t) for t in tokens}) == len({t.hex[:8] for t in tokens}) == 6
    assert len(str(FIRST)) == 36 and FIRST.int == int(FIRST.hex, 16)
`;
  expect((await run(text, { maxDraws: 1 })).verdict).toBe("verified");
});

test("a log line chooses nothing", async () => {
  const logging = (line) => `
import logging, random
log = logging.getLogger(__name__)
def main():
    peers, delay = {1, 2, 3}, random.randint(1, 50)
    ${line}
    -- later
    assert len(peers) == 3 and delay > 0
`;
  const silent = await run(logging("pass"));
  const logged = await run(logging("log.info(f'{peers} after {delay}'); logging.debug('%s' % str(peers))"));
  expect(logged).toMatchObject({ verdict: "verified", states: silent.states, transitions: silent.transitions });
});
