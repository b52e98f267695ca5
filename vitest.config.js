import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { assetModule } from "./scripts/loaders.js";

export default defineConfig({
  plugins: [{ name: "assets", enforce: "pre", load: assetModule }],
  test: {
    include: ["test/**/*.test.ts", "packages/*/test/**/*.test.ts"],
    exclude: ["test/fixtures/**"],
    maxWorkers: Math.min(availableParallelism(), 8),
    testTimeout: 300_000,
    hookTimeout: 300_000,
  },
});
