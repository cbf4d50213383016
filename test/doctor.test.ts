import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { python } from "./support/python.js";
import { cli, run } from "./support/server.js";

const doctor = (args, env) => run(process.execPath, [cli, "doctor", ...args], { env });

test("doctor finds nothing wrong, and prints settings without their secrets", async () => {
  const { status, stdout } = await doctor(["--python", python], {
    EMBERLINE_TOKEN: "s3cret",
    EMBERLINE_CONF: "spark.hadoop.fs.s3a.secret.key=s3cret;spark.sql.ansi.enabled=false",
    EMBERLINE_MEMORY_LIMIT: "2GB",
    SPARK_REMOTE: "sc://localhost:1/;token=s3cret",
  });
  expect(stdout).toMatch(
    /pyspark-client +4\..*EMBERLINE_MEMORY_LIMIT +2GB.*ok +a Python function\n\nNothing is wrong/s,
  );
  expect(stdout).toContain("sets spark.hadoop.fs.s3a.secret.key, spark.sql.ansi.enabled");
  expect(stdout).not.toContain("s3cret");
  expect(status).toBe(0);
});

test("doctor names each thing that is wrong", async () => {
  const folder = mkdtempSync(join(tmpdir(), "emberline-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "pyspark.py"), "raise ImportError('it is damaged')");
  const { status, stdout } = await doctor(["--python", python], { EMBERLINE_MEMORY_LIMIT: "lots", PYTHONPATH: folder });
  expect(stdout).toMatch(/FAILED +settings\n.*memory-limit/);
  expect(stdout).toContain("pyspark cannot be imported (it is damaged)");
  expect(stdout).toMatch(/skipped +a Python function\n\nSomething is wrong with: settings, PySpark\./);
  expect(status).toBe(1);
});
