// The bundle that the executable, its threads and the API run.
import { reportFailure } from "../cli/failure.ts";
import { runCommandLine, wantsJson } from "../cli/main.ts";
import { processTerminal } from "../cli/terminal.ts";
import { type Recipe, taskFor } from "../program/task.ts";

export * as api from "../index.ts";

export async function main(words: readonly string[]): Promise<void> {
  const terminal = processTerminal();
  process.on("uncaughtException", async (error) => {
    process.exit(await reportFailure(error, wantsJson(words), terminal).catch(() => 2));
  });
  // If the command never settles, the process must not end as though it had verified something.
  process.exitCode = 2;
  process.exitCode = await runCommandLine(words, terminal);
}

export async function serve(recipe: Recipe): Promise<void> {
  const { serveSearch } = await import("@allways/engine/serve");
  await serveSearch(await taskFor(recipe));
}

export async function serveLanguageServer(): Promise<void> {
  (await import("../lsp/jobs.ts")).serveJobs();
}
