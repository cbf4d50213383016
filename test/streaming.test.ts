import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { python } from "./support/python.js";
import { pyspark, serve } from "./support/server.js";

const folder = mkdtempSync(join(tmpdir(), "emberline-streams-"));
const server = await serve(["--python", python, "--token", "a secret;"]);
const url = `sc://127.0.0.1:${server.port}/;authorization=Bearer%20a%20secret%3B`;
afterAll(async () => {
  await server.stop();
  rmSync(folder, { recursive: true });
});

const PRELUDE = `
import json, os, tempfile, time
from pathlib import Path
tmp = Path(tempfile.mkdtemp(dir=${JSON.stringify(folder)}))
(tmp / "in").mkdir()
def arrive(name, text):
    (tmp / "draft").write_text(text)
    (tmp / "draft").rename(tmp / "in" / name)
lines = spark.readStream.text(str(tmp / "in"))
def show(*values): print(json.dumps(values))`;

async function printed(code: string): Promise<unknown[][]> {
  return (await pyspark(url, `${PRELUDE}\n${code}`)).split("\n").map((line) => JSON.parse(line));
}

test("foreachBatch runs in the query's session, and foreach opens and closes its writer", async () => {
  const output = await printed(`
spark.range(2).createOrReplaceTempView("two")
def save(batch, batch_id):
    assert batch.sparkSession.session_id == spark.session_id
    assert batch.select(F.input_file_name()).first()[0].endswith("/in/" + "abc"[batch_id])
    batch.persist().join(spark.table("two")).withColumn("batch", F.lit(batch_id)).write.mode("append").json(str(tmp / "out"))
    assert batch.first().value != "bad", "a bad line"
query = lines.writeStream.foreachBatch(save).start()
for name in "ab":
    arrive(name, name)
    query.processAllAvailable()
show(*sorted(spark.read.json(str(tmp / "out")).collect()))
arrive("c", "bad")
error = fails(query.processAllAvailable)
show(type(error).__name__, "AssertionError: a bad line" in str(error), "a bad line" in str(query.exception()), query.isActive)

class Writer:
    def open(self, partition, epoch):
        self.seen = [partition, epoch]
        return True
    def process(self, row): self.seen.append(row.value)
    def close(self, error): (tmp / "seen").write_text(json.dumps([*self.seen[:2], *sorted(self.seen[2:]), error]))
lines.writeStream.foreach(Writer()).trigger(availableNow=True).start().awaitTermination()
print((tmp / "seen").read_text())

class Unloadable:
    def __call__(self, batch, batch_id): pass
    def __reduce__(self): return int, ("no number",)
show(type(fails(lines.writeStream.foreachBatch(Unloadable()).start)).__name__, spark.streams.active)`);
  expect(output).toEqual([
    [
      [0, 0, "a"],
      [0, 1, "a"],
      [1, 0, "b"],
      [1, 1, "b"],
    ],
    ["StreamingQueryException", true, true, false],
    [0, 0, "a", "b", "bad", null],
    ["StreamingPythonRunnerInitializationException", []],
  ]);
});

test("clients watch, wait for and stop queries", async () => {
  let consoleText = "";
  server.child.stdout.on("data", (text) => {
    consoleText += text;
  });
  const output = await printed(`
import threading
from pyspark.sql.streaming import StreamingQueryListener
events, ended = [], threading.Event()
class Listener(StreamingQueryListener):
    def onQueryStarted(self, event): events.append(event.name)
    def onQueryProgress(self, event): events.append([event.progress.numInputRows, event.progress.observedMetrics["m"].last])
    def onQueryTerminated(self, event):
        events.append(event.exception)
        ended.set()
listener = Listener()
spark.streams.addListener(listener)
arrive("a", "x\\ny")
query = lines.observe("m", F.max("value").alias("last")).writeStream.format("console").queryName("watched").start()
query.processAllAvailable()
show(query.status, query.awaitTermination(0.01), spark.streams.awaitAnyTermination(0.01), spark.streams.get(query.id).name)
show("already active" in str(fails(lines.writeStream.format("noop").queryName("watched").start)))
show(query.runId in spark.interruptAll(), query.isActive, query.exception(), spark.streams.awaitAnyTermination(1), ended.wait(30), events)
spark.streams.removeListener(listener)

# A second run of a checkpoint takes the place of the first.
writer = lines.writeStream.format("noop").option("checkpointLocation", str(tmp / "checkpoint"))
first, second = writer.start(), writer.start()
show(first.id == second.id, first.isActive, second.isActive)
second.processAllAvailable()
spark.stop()
spark = SparkSession.builder.getOrCreate()
spark.conf.set("spark.sql.streaming.stopActiveRunOnRestart", "false")
lines = spark.readStream.text(str(tmp / "in"))
writer = lines.writeStream.format("noop").option("checkpointLocation", str(tmp / "checkpoint"))
show(writer.start().isActive, "already active" in str(fails(writer.start)))

rate = spark.readStream.format("rate").option("rowsPerSecond", 4).load().writeStream.format("memory").queryName("rate")
query = rate.trigger(processingTime="200 milliseconds").start()
while spark.table("rate").count() < 4: time.sleep(0.05)
show(*spark.sql("SELECT value, unix_millis(timestamp) - min(unix_millis(timestamp)) OVER () FROM rate ORDER BY 1").take(4))

totals = lines.groupBy(F.length("value").alias("size")).count().observe("m", F.max("count")).writeStream.format("noop").outputMode("update").start()
totals.processAllAvailable()
arrive("b", "z")
totals.processAllAvailable()
show(*(progress.observedMetrics["m"]["values"] for progress in totals.recentProgress if progress.numInputRows))

for refused in (
    lambda: spark.readStream.format("kafka").load().schema,
    lines.writeStream.format("kafka").start,
    lines.writeStream.format("noop").trigger(continuous="1 second").start,
    lines.groupBy().count().observe("m", F.max("count")).select(F.lit(1)).writeStream.format("noop").outputMode("update").start,
): show(fails(refused).getMessageParameters()["feature"])
spark.stop()`);
  expect(output).toEqual([
    [
      { message: "Waiting for data to arrive", isDataAvailable: false, isTriggerActive: false },
      false,
      false,
      "watched",
    ],
    [true],
    [true, false, null, true, true, ["watched", [2, "y"], null]],
    [true, false, true],
    [true, true],
    [0, 1, 2, 3].map((value) => [value, value * 250]),
    [[2], [3]],
    [expect.stringContaining("kafka")],
    [expect.stringContaining("kafka")],
    [expect.stringContaining("continuous mode")],
    [expect.stringContaining("after an operator with state")],
  ]);
  expect(consoleText).toContain(
    "Batch: 0\n-------------------------------------------\n+-----+\n|value|\n+-----+\n|    x|",
  );
});
