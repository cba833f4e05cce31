import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/postgres-setup.ts"],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // Test files share no state but loaded modules, and loading those again for each file is most of a run.
    isolate: false,
    maxWorkers: "100%",
  },
});
