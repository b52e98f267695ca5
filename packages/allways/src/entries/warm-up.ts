// The build runs this with some command lines, to save the code that V8 compiles for them.
import { writeFileSync } from "node:fs";
import { codeCacheFor, requireCore } from "./cached-core.ts";

async function warmUp(commands: readonly (readonly string[])[]): Promise<void> {
  const { core, script } = requireCore(commands[0]);
  process.setMaxListeners(0);
  for (const words of commands) await core.main(words);
  writeFileSync(codeCacheFor(commands[0]), script.createCachedData());
  process.exitCode = 0;
}

warmUp(JSON.parse(process.argv[2]));
