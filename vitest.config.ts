import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

/** `--mode` picks a suite. The default one needs neither Java nor a package registry. */
const SUITES = {
  test: { include: ["{src,test,conformance}/**/*.test.ts"], exclude: ["test/{spark,iceberg,package,stores}/**"] },
  spark: {
    include: ["test/spark/*.test.ts", "test/sdk/local.test.ts"],
    globalSetup: "test/spark/setup.ts",
    testTimeout: 240_000,
    // Most of the time goes on waiting for Spark.
    maxWorkers: 2,
  },
  iceberg: { include: ["test/iceberg/*.test.ts"], globalSetup: "test/iceberg/setup.ts", testTimeout: 240_000 },
  stores: { include: ["test/stores/*.test.ts"], globalSetup: "test/stores/setup.ts" },
  package: { include: ["test/package/*.test.ts"], testTimeout: 600_000, hookTimeout: 600_000 },
};

export default defineConfig(({ mode }) => ({
  test: {
    // A zone with daylight saving and a half-hour offset exposes code that assumes UTC.
    env: { TZ: "Australia/Adelaide" },
    testTimeout: 60_000,
    hookTimeout: 120_000,
    // Loading the function registry once per worker, not once per file, keeps the suite quick.
    isolate: false,
    // Many tests wait for other processes, so two at a time pay even on two cores.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    maxConcurrency: 2,
    ...SUITES[mode],
  },
}));
