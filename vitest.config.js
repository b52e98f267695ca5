import { defineConfig } from "vitest/config";
import { grammarModule } from "./scripts/loaders.js";

const grammars = { name: "ohm", enforce: "pre", load: (id) => (id.endsWith(".ohm") ? grammarModule(id) : null) };

export default defineConfig({
  plugins: [grammars],
  test: { include: ["test/**/*.test.ts", "packages/*/test/**/*.test.ts"], testTimeout: 120_000 },
});
