// `allways lsp`: a language server on standard input and output.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { progressLine } from "@allways/report";
import { LIMITS } from "@allways/syntax";
import {
  type ClientCapabilities,
  type CodeLens,
  CodeLensRefreshRequest,
  type Command,
  createConnection,
  type InitializeParams,
  type InitializeResult,
  TextDocumentSyncKind,
  TextDocuments,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { declaresChecks } from "../declared/find.ts";
import { Analyser } from "./analyser.ts";
import { CheckRuns } from "./check-runs.ts";
import { diagnosticsOf, rangeOf, unreachedMarks } from "./diagnostics.ts";
import type { Analysis, CheckSite, Job } from "./protocol.ts";

/** Each takes a document's URI and a check's name. */
const [RUN, STOP, TRACE] = ["allways.run", "allways.stop", "allways.trace"];

function fileOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

class Server {
  private readonly connection = createConnection(process.stdin, process.stdout);
  private readonly documents = new TextDocuments(TextDocument);
  /** The open documents, by file. */
  private readonly open = new Map<string, TextDocument>();
  private readonly analyses = new Map<string, Analysis>();
  private readonly runs = new CheckRuns();
  private readonly analyser = new Analyser(
    (file) => this.jobFor(file),
    (file, analysis) => {
      if (this.open.has(file)) this.analyses.set(file, analysis);
      this.publish();
    },
  );
  /** For each file, the diagnostics that the editor has, as JSON. */
  private readonly published = new Map<string, string>();
  private client: ClientCapabilities = {};
  /** The client shows the page that `allways.trace` returns. */
  private showsPages = false;
  private pageFolder?: string;

  constructor(version: string) {
    const { connection, documents } = this;
    connection.onInitialize((parameters) => this.initialize(parameters, version));
    connection.onCodeLens(({ textDocument: { uri } }) => this.commandsIn(uri));
    connection.onCodeAction(({ textDocument: { uri }, range }) =>
      this.commandsIn(uri).flatMap((lens) => (lens.range.start.line === range.start.line && lens.command) || []),
    );
    connection.onExecuteCommand(({ command, arguments: [uri, name] = [] }) => this.execute(command, uri, name));
    documents.onDidChangeContent(({ document }) => this.change(document.uri, document));
    documents.onDidClose(({ document }) => this.change(document.uri, undefined));
    process.on("exit", () => this.close());
    documents.listen(connection);
    connection.listen();
  }

  private initialize({ capabilities, initializationOptions }: InitializeParams, version: string): InitializeResult {
    this.client = capabilities;
    this.showsPages = initializationOptions?.showsPages === true;
    return {
      serverInfo: { name: "allways", version },
      capabilities: {
        textDocumentSync: TextDocumentSyncKind.Incremental,
        codeLensProvider: {},
        codeActionProvider: true,
        executeCommandProvider: { commands: [RUN, STOP, TRACE] },
      },
    };
  }

  private close(): void {
    this.analyser.close();
    this.runs.close();
    if (this.pageFolder) rmSync(this.pageFolder, { recursive: true, force: true });
  }

  /** Any open file may import the one that changed, so all are analysed again. */
  private change(uri: string, document: TextDocument | undefined): void {
    const file = fileOf(uri);
    if (file === undefined) return;
    const isOpening = document !== undefined && !this.open.has(file);
    if (document) this.open.set(file, document);
    else for (const table of [this.open, this.analyses]) table.delete(file);
    if (!isOpening) this.runs.invalidate(file);
    for (const each of isOpening ? [file] : [file, ...this.open.keys()]) {
      if (this.open.has(each) && declaresChecks(each)) this.analyser.request(each);
    }
    this.publish();
  }

  /** A text that is too long will be refused for that, so just enough of it is sent. */
  private jobFor(file: string, check?: string): Job {
    const documents = [...this.open].map(([file, document]) => ({
      file,
      text: document.getText().slice(0, LIMITS.fileBytes + 1),
    }));
    return { file, documents, check };
  }

  private publish(): void {
    const outcomes = this.runs.outcomes();
    const marks = [...this.analyses.values(), ...outcomes].flatMap(({ marks }) => marks);
    for (const file of new Set([...this.published.keys(), ...this.analyses.keys(), ...marks.map(({ file }) => file)])) {
      const document = this.open.get(file);
      const own = [...marks.filter((mark) => mark.file === file), ...unreachedMarks(outcomes, file)];
      const diagnostics = diagnosticsOf(own, (line) => document?.getText(rangeOf({ line })));
      const json = JSON.stringify(diagnostics);
      if (this.published.get(file) === json) continue;
      this.published.set(file, json);
      this.connection.sendDiagnostics({ uri: document?.uri ?? pathToFileURL(file).href, diagnostics });
    }
    if (this.client.workspace?.codeLens?.refreshSupport) {
      this.connection.sendRequest(CodeLensRefreshRequest.type).catch(() => undefined);
    }
  }

  private commandsFor(uri: string, file: string, { name }: CheckSite): Command[] {
    const command = (title: string, command: string): Command => ({ title, command, arguments: [uri, name] });
    const run = this.runs.find(file, name);
    if (run === undefined) return [command(`▶ Run ${name}`, RUN)];
    if (run.outcome === undefined) return [command(`■ Stop ${name}`, STOP)];
    const { passed, summary, page } = run.outcome;
    const verdict = command(`${passed ? "✓" : "✗"} ${name}: ${summary}`, RUN);
    return page === undefined ? [verdict] : [verdict, command("Show the run", TRACE)];
  }

  private commandsIn(uri: string): CodeLens[] {
    const file = fileOf(uri) ?? "";
    return (this.analyses.get(file)?.checks ?? []).flatMap((site) =>
      this.commandsFor(uri, file, site).map((command) => ({ range: rangeOf({ line: site.line, column: 1 }), command })),
    );
  }

  private async execute(command: string, uri: string, name: string): Promise<{ html: string } | undefined> {
    const file = fileOf(uri) ?? "";
    if (command === STOP) this.runs.stop(file, name);
    if (command === RUN) await this.run(file, name);
    const html = command === TRACE ? this.runs.find(file, name)?.outcome?.page : undefined;
    if (html === undefined) return undefined;
    if (this.showsPages) return { html };
    await this.openInBrowser(html);
    return undefined;
  }

  private async run(file: string, name: string): Promise<void> {
    const site = this.analyses.get(file)?.checks.find((check) => check.name === name);
    if (site === undefined) return;
    const progress = await this.connection.window.createWorkDoneProgress();
    progress.begin(`allways: ${name}`, undefined, undefined, true);
    progress.token.onCancellationRequested(() => this.runs.stop(file, name));
    const ended = this.runs.start(this.jobFor(file, name), site.line, (now) => progress.report(progressLine(now)));
    this.publish();
    await ended;
    progress.done();
    this.publish();
  }

  private async openInBrowser(html: string): Promise<void> {
    this.pageFolder ??= mkdtempSync(join(tmpdir(), "allways-"));
    const page = join(this.pageFolder, `run-${Date.now()}.html`);
    writeFileSync(page, html);
    const { window } = this.connection;
    const canShow = this.client.window?.showDocument?.support;
    const shown = canShow && (await window.showDocument({ uri: pathToFileURL(page).href, external: true })).success;
    if (!shown) window.showInformationMessage(`The run is in ${page}`);
  }
}

/** The process ends when the editor says so or goes away, or when `signal` is aborted. */
export function serveEditor(version: string, signal: AbortSignal): Promise<never> {
  new Server(version);
  return new Promise(() => signal.addEventListener("abort", () => process.exit(0)));
}
