import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const checkedBinary = fileURLToPath(new URL("bindings/generated/binary-checked.ts", import.meta.url));
const ON_RANKS = "test/system/cluster.test.js";
const common = { testTimeout: 120_000, hookTimeout: 300_000, setupFiles: ["test/support/setup.js"] };

export default defineConfig({
  test: {
    // By default one core is left idle, which doubles the time on two.
    maxWorkers: "100%",
    projects: [
      {
        test: {
          ...common,
          name: "release",
          include: ["test/**/*.test.js"],
          exclude: ["test/system/**"],
          isolate: false,
        },
      },
      {
        // The routines again, compiled with assertions.
        resolve: { alias: { "./generated/binary": checkedBinary } },
        test: {
          ...common,
          name: "checked",
          include: ["test/{assembly,kernel,data}/**/*.test.js", "test/methods/kernel.test.js"],
        },
      },
      { test: { ...common, name: "system", include: ["test/system/**/*.test.js"], exclude: [ON_RANKS] } },
      // Ranks spin while they wait, so they get the cores to themselves.
      { test: { ...common, name: "ranks", include: [ON_RANKS], sequence: { groupOrder: 1 } } },
    ],
  },
});
