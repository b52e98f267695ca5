// Prints the CPU time that a check takes to reach its first state, for long files and ones ten times as long.
// Usage, after a build: node test/limits/load-times.js [EXTENSION [SHAPE]]
import { check } from "../../dist/index.js";
import { LONG_PROGRAMS } from "./long-programs.js";

const LONG = 990_000;
const [onlyExtension, onlyShape] = process.argv.slice(2);

async function seconds(extension, text) {
  const before = process.cpuUsage();
  await check({ file: `long${extension}`, text }, { workers: 1, maxStates: 1 });
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

for (const [extension, shapes] of Object.entries(LONG_PROGRAMS)) {
  for (const [shape, programOf] of Object.entries(shapes)) {
    if ((onlyExtension ?? extension) !== extension || (onlyShape ?? shape) !== shape) continue;
    // The first load also pays for compiling allways itself.
    await seconds(extension, programOf(LONG / 30));
    const short = await seconds(extension, programOf(LONG / 10));
    const long = await seconds(extension, programOf(LONG));
    console.log(`${extension} ${shape}: ${short.toFixed(2)} s, ${long.toFixed(2)} s, ×${(long / short).toFixed(1)}`);
  }
}
