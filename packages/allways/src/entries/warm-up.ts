// The build runs this with a program's check, to save the code that V8 compiled for it.
import { writeFileSync } from "node:fs";
import { cacheFile, loadCore } from "./load-core.ts";

async function warmUp(commands: readonly (readonly string[])[]): Promise<void> {
  const { core, script } = loadCore([]);
  for (const words of commands) await core.main(words);
  writeFileSync(cacheFile(commands[0][1]), script.createCachedData());
}

warmUp(JSON.parse(process.argv[2]));
