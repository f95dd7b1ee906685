import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path: string) => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^tauten$/, replacement: source("entry/index.ts") },
      { find: /^tauten\/testing$/, replacement: source("entry/testing.ts") },
      { find: /^tauten\/(\w+)$/, replacement: source("core/api/$1.ts") },
    ],
  },
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/scratch.ts"],
    setupFiles: ["test/support/setup.ts"],
    testTimeout: 180_000,
    maxWorkers: "100%",
    // No test changes anything global, so files can share their compiled and warmed-up modules.
    isolate: false,
  },
});
