// The build runs this with some command lines, to save the code that V8 compiles for them.
import { writeFileSync } from "node:fs";
import { CoreLoader } from "./load-core.ts";

async function warmUp(commands: readonly (readonly string[])[]): Promise<void> {
  const loader = new CoreLoader();
  process.setMaxListeners(0);
  for (const words of commands) await loader.core().main(words);
  for (const [cache, script] of loader.scripts) writeFileSync(cache, script.createCachedData());
  process.exitCode = 0;
}

warmUp(JSON.parse(process.argv[2]));
