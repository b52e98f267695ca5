// Starts `allways lsp`, and shows its trace pages beside the source.
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const FILES = "**/*.{da,dap,py,sml,sig,fun,cml,cm,mlb,asml,pgoth,checks}";

let client;

async function executeCommand(command, args, next) {
  const answer = await next(command, args);
  if (answer?.html === undefined) return;
  const options = { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [] };
  const panel = vscode.window.createWebviewPanel("allways.trace", `Run: ${args[1]}`, vscode.ViewColumn.Beside, options);
  panel.webview.html = answer.html;
}

exports.activate = async () => {
  const [command, ...args] = vscode.workspace.getConfiguration("allways").get("command");
  // On Windows, what npm installs is a batch file.
  const server = { command, args: [...args, "lsp"], options: { shell: process.platform === "win32" } };
  client = new LanguageClient("allways", "allways", server, {
    documentSelector: [{ scheme: "file", pattern: FILES }],
    initializationOptions: { showsPages: true },
    middleware: { executeCommand },
  });
  await client.start().catch(() => {
    vscode.window.showErrorMessage(`Can't run '${command}'. Install allways, or set allways.command.`);
  });
};

exports.deactivate = () => (client?.isRunning() ? client.stop() : undefined);
