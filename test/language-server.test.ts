// Speaks the Language Server Protocol to the built executable.
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { createProtocolConnection } from "vscode-languageserver/node";
import { BIN, ENV, ensureBuilt, scratch } from "./support/cli.ts";
import { ENDLESS } from "./support/samples.ts";

const PATIENCE = { timeout: 120_000 };
const [ERROR, INFORMATION, HINT] = [1, 3, 4];

const RACE = `# allways check safe: -- 1
# allways check racy: -- 2
import sys
class P(process):
    def setup(): self.seen = 0
    def receive(msg=('hit',)):
        seen += 1
        if seen > 5:
            output('never')
        assert seen < 2
    def run(): await(False)
def main():
    config(channel='fifo')
    p = new(P, ())
    start(p)
    for _ in range(int(sys.argv[1])): send(('hit',), to=p)
`;

beforeAll(ensureBuilt);

async function editor(files = {}) {
  const at = scratch(files);
  const uri = (name) => pathToFileURL(at(name)).href;
  const child = spawn(process.execPath, [BIN, "lsp", "--stdio"], { env: ENV });
  onTestFinished(() => void child.kill());
  const connection = createProtocolConnection(child.stdout, child.stdin);
  const published = new Map();
  const shown = [];
  connection.onNotification("textDocument/publishDiagnostics", (each) => published.set(each.uri, each.diagnostics));
  connection.onRequest("window/showDocument", (request) => ({ success: shown.push(request.uri) > 0 }));
  connection.listen();
  const capabilities = { window: { showDocument: { support: true } } };
  await connection.sendRequest("initialize", { processId: null, rootUri: null, capabilities });
  let version = 0;
  const lenses = (name) => connection.sendRequest("textDocument/codeLens", { textDocument: { uri: uri(name) } });
  const titles = async (name) => (await lenses(name)).map(({ command }) => command.title);
  return {
    child,
    connection,
    shown,
    titles,
    marks: (name) => published.get(uri(name)),
    open(name, text) {
      const textDocument = { uri: uri(name), languageId: "", version, text };
      return connection.sendNotification("textDocument/didOpen", { textDocument });
    },
    type(name, text) {
      const textDocument = { uri: uri(name), version: ++version };
      return connection.sendNotification("textDocument/didChange", { textDocument, contentChanges: [{ text }] });
    },
    async press(name, title) {
      await expect.poll(() => titles(name), PATIENCE).toContainEqual(expect.stringContaining(title));
      const { command } = (await lenses(name)).find((lens) => lens.command.title.includes(title));
      return connection.sendRequest("workspace/executeCommand", command);
    },
  };
}

const onLine = (line, more) => ({ range: { start: { line: line - 1 } }, ...more });

test("runs declared checks, and shows verdicts, steps and unreached lines until the text changes", async () => {
  const { open, type, press, marks, titles, shown, connection, child } = await editor();
  await open("a.da", RACE);
  await press("a.da", "Run safe");
  expect(marks("a.da")).toMatchObject([onLine(1, { severity: INFORMATION }), onLine(9, { severity: HINT, tags: [1] })]);
  await press("a.da", "Run racy");
  expect(await titles("a.da")).toEqual([
    expect.stringMatching(/^✓ safe: verified \(\d+ states\)$/),
    expect.stringMatching(/^✗ racy: violated assertion, expected verified/),
    "Show the run",
  ]);
  const failure = marks("a.da").find(({ code }) => code === "assertion");
  expect(failure).toMatchObject(onLine(10, { severity: ERROR }));
  expect(failure.relatedInformation.at(-1)).toMatchObject({
    location: onLine(6),
    message: expect.stringMatching(/^step \d+: P#1 receives \('hit',\)/),
  });
  await press("a.da", "Show the run");
  expect(readFileSync(new URL(shown[0]), "utf8")).toContain("<title>violated: ");

  await type("a.da", `${RACE}\n`);
  expect(await titles("a.da")).toEqual(["▶ Run safe", "▶ Run racy"]);
  expect(marks("a.da")).toEqual([]);
  await connection.sendRequest("shutdown");
  await connection.sendNotification("exit");
  await expect.poll(() => child.exitCode, PATIENCE).toBe(0);
});

test("marks errors as the user types, in properties and in unsaved modules too", async () => {
  const { open, type, marks } = await editor({ "helper.py": "N = 1\n" });
  const becomes = (expected) => expect.poll(() => marks("a.da"), PATIENCE).toMatchObject(expected);
  await open("a.da", "def main():\n    x = = 1\n");
  await becomes([{ code: "syntax", range: { start: { line: 1, character: 8 }, end: { character: 9 } } }]);
  await type("a.da", "\n# allways check c: --mutex nowhere\ndef main(): pass\n");
  await becomes([onLine(2, { message: expect.stringMatching(/^--mutex: .*'nowhere'/) })]);
  await type("a.da", "import helper\ndef main(): print(helper.N)\n");
  await becomes([]);
  await open("helper.py", "N = 1\n");
  await type("helper.py", "\nN = (\n");
  await becomes([onLine(1, { message: expect.stringContaining("helper.py:2: ") })]);
});

test("outlasts huge and broken files, and stops a search that does not end", async () => {
  const { open, press, marks, titles } = await editor();
  await open("huge.da", "x = 1\n".repeat(1_000_000));
  await open("deep.sml", `val x = ${"(".repeat(50_000)}`);
  await open("binary.asml", "\0\u0001\u0002".repeat(99));
  await open("endless.cml", ENDLESS);
  const search = press("endless.cml", "Run check");
  await press("endless.cml", "Stop check");
  await search;
  expect(await titles("endless.cml")).toEqual([expect.stringMatching(/^✗ check: incomplete/)]);
  expect(["huge.da", "deep.sml", "binary.asml"].map((name) => marks(name)[0].code)).toEqual([
    "limit",
    "limit",
    "encoding",
  ]);
});
