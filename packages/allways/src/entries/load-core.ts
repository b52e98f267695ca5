import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";

/** Runs the bundle's modules, which the build has made into scripts, from the code that V8 compiled back then. */
export class CoreLoader {
  /** Each script that has run, by the path of its code cache. */
  readonly scripts = new Map<string, Script>();

  private readonly modules = new Map<string, unknown>();
  private readonly meta = { url: pathToFileURL(__filename).href };

  core(): typeof import("./core.ts") {
    return this.load("./core.js") as typeof import("./core.ts");
  }

  private readonly load = (specifier: string): unknown => {
    if (!specifier.startsWith(".")) return require(specifier);
    if (!this.modules.has(specifier)) this.modules.set(specifier, this.run(join(__dirname, "scripts", specifier)));
    return this.modules.get(specifier);
  };

  /** V8 ignores a cache that another version made. */
  private run(filename: string): unknown {
    const cache = `${filename}.cache`;
    const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
    const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
    this.scripts.set(cache, script);
    return script.runInThisContext()(this.load, this.meta);
  }
}
