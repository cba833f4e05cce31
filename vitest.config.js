import { defineConfig } from "vitest/config";

export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === "faults" ? "test/faults/**/*.long.ts" : "test/**/*.test.ts"],
    globalSetup: ["test/support/postgres-setup.ts"],
    testTimeout: mode === "faults" ? 900_000 : 60_000,
    hookTimeout: 60_000,
    // Test files share no state but loaded modules, and loading those again for each file is most of a run.
    isolate: false,
    maxWorkers: "100%",
  },
}));
