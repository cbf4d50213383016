import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { python } from "./support/python.js";
import { run } from "./support/server.js";

const root = fileURLToPath(new URL("../conformance/", import.meta.url));

test.concurrent.for(readdirSync(`${root}cases`))(
  "PySpark gets Spark's recorded answers: %s",
  { timeout: 600_000 },
  async (topic, { expect }) => {
    const args = [`${root}runner/main.py`, "check", "local", `${root}cases/${topic}`];
    const { status, stdout, stderr } = await run(python, args, { timeout: 590_000 });
    expect(status, stdout + stderr).toBe(0);
  },
);

test("both executors give the same answers for generated pipelines", { timeout: 600_000 }, async () => {
  const args = [`${root}pipelines/run.py`, "--seed", "1000", "--count", "40"];
  const { status, stdout, stderr } = await run(python, args, { timeout: 590_000 });
  expect(status, stdout + stderr).toBe(0);
});
