import { readdirSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { folderWith } from "../support/files.js";
import { run, serve } from "../support/server.js";
import { posixTest } from "../support/system.js";

const built = process.env.EMBERLINE_SDK ?? new URL("../../dist/index.js", import.meta.url).href;

/** Runs a program that never stops its session, and gives what it printed once it has ended by itself. */
async function program(open, body, env = {}) {
  const code = `import { Server } from "node:net";
    Server.prototype.listen = () => { throw new Error("A port was opened."); };
    const { SparkSession } = await import(${JSON.stringify(built)});
    const spark = await SparkSession.${open};
    ${body};
    console.log(process.report.getReport().sharedObjects.some((path) => path.includes("duckdb")) ? "engine" : "no engine");`;
  const { status, stdout, stderr } = await run(process.execPath, ["--input-type=module", "-e", code], { env });
  expect(status, stderr).toBe(0);
  return stdout.trim().split("\n");
}

const COUNT = `console.log(await spark.range(2e6).filter("soundex(string(id)) IS NOT NULL").count())`;

test("a local session opens no port, lets the process end, and leaves no files", async () => {
  const TMPDIR = folderWith();
  const body = `await spark.range(3).write.saveAsTable("t"); ${COUNT}`;
  expect(await program("local()", body, { TMPDIR, TEMP: TMPDIR })).toEqual(["2000000", "engine"]);
  expect(readdirSync(TMPDIR)).toEqual([]);
});

test("a result that is left half read does not keep the process alive", async () => {
  const body = "console.log((await spark.range(1e12).toLocalIterator().next()).value.id)";
  expect((await program("local()", body))[0]).toBe("0n");
});

test("a remote session loads no engine, and lets the process end", async () => {
  const server = await serve();
  onTestFinished(() => server.stop());
  expect(await program("connect()", COUNT, { SPARK_REMOTE: server.url })).toEqual(["2000000", "no engine"]);
});

posixTest.each(["text", "delta"])(
  "a stateful stream that is killed again and again writes each row once: %s",
  async (format) => {
    const [inbox, checkpoint, out] = [
      folderWith(Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`${i}.txt`, `${i}\n${i + 1}\n`]))),
      folderWith(),
      folderWith(),
    ].map((path) => JSON.stringify(path));
    const start = `const query = await spark.readStream.text(${inbox}, { maxFilesPerTrigger: 1 }).distinct()
    .writeStream.format("${format}").option("checkpointLocation", ${checkpoint}).trigger({ availableNow: true }).start(${out})`;
    for (const batchId of [1, 7, 13]) {
      const kill = `while (!((await query.lastProgress())?.batchId >= ${batchId})) await new Promise((go) => setTimeout(go, 3));
      process.kill(process.pid, "SIGKILL")`;
      await expect(program("local()", `${start}; ${kill}`)).rejects.toThrow("expected null");
    }
    const finish = `await query.awaitTermination(); const rows = spark.read.format("${format}").load(${out});
    console.log(await rows.count(), await rows.distinct().count())`;
    expect((await program("local()", `${start}; ${finish}`))[0]).toBe("31 31");
  },
);

test("a session that is stopped ends its foreachBatch, and lets the process end", async () => {
  const body = `const stream = spark.readStream.format("rate-micro-batch").option("rowsPerBatch", 1).load();
    await new Promise((called) => stream.writeStream.foreachBatch(called).start());
    await spark.stop()`;
  await program("local()", body);
});
