import { utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { folderWith } from "../../support/files.js";
import { F } from "../sdk.js";
import { failsWith, sorted } from "./fixtures.js";

const SCHEMA = "item STRING, at TIMESTAMP";

/** A folder of CSV files, which a stream takes one at a time in the order they were added. */
function inbox(spark) {
  const path = folderWith();
  let count = 0;
  const add = (...lines) => {
    const file = join(path, `${++count}.csv`);
    writeFileSync(file, lines.map((line) => `${line.replace(" ", ",2024-01-01T")}:00Z\n`).join(""));
    utimesSync(file, 1.7e9 + count, 1.7e9 + count);
  };
  return { path, add, stream: spark.readStream.schema(SCHEMA).option("maxFilesPerTrigger", 1).csv(path) };
}

export function streamTests(target) {
  let spark: typeof target.spark;
  beforeAll(async () => {
    spark = await target.open({ config: { "spark.sql.session.timeZone": "UTC", "spark.sql.shuffle.partitions": 1 } });
  });
  afterAll(() => spark.stop());

  test("windows are written once the watermark has passed them, and a restart goes on with the open ones", async () => {
    const [{ add, stream }, out] = [inbox(spark), folderWith()];
    const windows = stream.withWatermark("at", "10 minutes").dropDuplicatesWithinWatermark("item", "at");
    const counts = windows.groupBy(F.window("at", "1 hour"), "item").count();
    const writer = counts
      .select(F.hour("window.start").as("hour"), "count", "item")
      .writeStream.format("json")
      .partitionBy("item")
      .option("checkpointLocation", folderWith())
      .trigger({ availableNow: true });
    add("tea 12:05", "tea 12:05", "tea 13:20");
    const first = await writer.start(out);
    expect(await first.awaitTermination()).toBe(true);
    add("tea 13:25", "jam 11:00", "jam 15:00");
    const second = await writer.start(out);
    await second.awaitTermination();
    expect(await sorted(spark.read.schema("hour INT, count INT, item STRING").json(out))).toEqual([
      [12, 1, "tea"],
      [13, 2, "tea"],
    ]);
    expect([second.id === first.id, second.runId === first.runId]).toEqual([true, false]);
    expect((await second.recentProgress())[0]).toMatchObject({
      batchId: 2,
      numInputRows: 3,
      eventTime: { watermark: "2024-01-01T13:10:00.000Z", max: "2024-01-01T15:00:00.000Z" },
      stateOperators: [{ operatorName: "stateStoreSave" }, { numRowsDroppedByWatermark: 1 }],
    });
    expect([await stream.isStreaming(), await spark.range(1).isStreaming()]).toEqual([true, false]);
  });

  test("a running query can be watched, found and stopped", async () => {
    const { add, stream } = inbox(spark);
    await spark.streams.resetTerminated();
    add("tea 12:00", "tea 12:01");
    const writer = stream.groupBy("item").count().writeStream.outputMode("complete").format("memory");
    {
      await using query = await writer.queryName("counts").trigger({ processingTime: "10 milliseconds" }).start();
      await query.processAllAvailable();
      expect(await spark.table("counts").collect()).toEqual([{ item: "tea", count: 2n }]);
      expect(await query.lastProgress()).toMatchObject({ name: "counts", stateOperators: [{ numRowsTotal: 1 }] });
      expect([await query.isActive(), await query.awaitTermination({ timeoutMs: 1 })]).toEqual([true, false]);
      expect(await spark.streams.awaitAnyTermination({ timeoutMs: 1 })).toBe(false);
      const found = await spark.streams.get(query.id);
      expect([found.name, found.runId]).toEqual(["counts", query.runId]);
      await found.stop();
      expect(await query.status()).toEqual({ message: "Stopped", isDataAvailable: false, isTriggerActive: false });
      expect(await query.exception()).toBeUndefined();
    }
    expect([await spark.streams.active(), await spark.streams.awaitAnyTermination()]).toEqual([[], true]);
  });

  test("files and tables as sources, and a table as the sink", async () => {
    const [table, row] = [`sdk_stream_${spark.sessionId.slice(0, 8)}`, spark.sql`SELECT 'a' AS value`];
    const streams = [];
    for (const format of ["parquet", "json", "text"]) {
      const path = folderWith();
      await row.write.mode("append")[format](path);
      streams.push(spark.readStream.schema("value STRING")[format](path));
    }
    const all = streams.reduce((a, b) => a.union(b)).writeStream.options({ checkpointLocation: folderWith() });
    try {
      await (await all.trigger({ once: true }).toTable(table)).awaitTermination();
      const copy = spark.readStream.table(table).writeStream.format("memory").queryName("copied");
      await (await copy.trigger({ availableNow: true }).start()).awaitTermination();
      expect(await sorted(spark.table("copied"))).toEqual([["a"], ["a"], ["a"]]);
    } finally {
      await spark.sql(`DROP TABLE IF EXISTS ${table}`);
    }
  });

  test("failures, at the start and in a batch", async () => {
    const stream = spark.readStream.format("rate-micro-batch").option("rowsPerBatch", 1).load();
    await failsWith(
      stream.writeStream.format("noop").outputMode("complete").start(),
      "STREAMING_OUTPUT_MODE.UNSUPPORTED_OPERATION",
    );
    const query = await stream.selectExpr("1 / value").writeStream.format("noop").start();
    await failsWith(query.awaitTermination(), "STREAM_FAILED");
    expect(await query.exception()).toMatchObject({
      condition: "STREAM_FAILED",
      message: expect.stringContaining("DIVIDE_BY_ZERO"),
    });
    expect(() => stream.writeStream.trigger({ once: true, availableNow: true })).toThrow(TypeError);
    await expect(query.awaitTermination({ timeoutMs: -1 })).rejects.toThrow(RangeError);
  });

  test("foreachBatch runs in a local session, and nowhere else", async () => {
    const { add, stream } = inbox(spark);
    if (!target.isLocal) return expect(() => stream.writeStream.foreachBatch(() => {})).toThrow("CLIENT.LOCAL_ONLY");
    add("tea 12:00", "jam 12:00");
    add("egg 12:00");
    const [seen, cause] = [[], new Error("The disk is full.")];
    const writer = stream.writeStream.option("checkpointLocation", folderWith()).trigger({ availableNow: true });
    const note = async (batch, id) => seen.push([id, await batch.count()]);
    const failing = await writer
      .foreachBatch((batch, id) => (id === 1 ? Promise.reject(cause) : note(batch, id)))
      .start();
    await expect(failing.awaitTermination()).rejects.toMatchObject({ condition: "STREAM_FAILED", cause });
    await (await writer.foreachBatch(note).start()).awaitTermination();
    expect(seen).toEqual([
      [0, 2],
      [1, 1],
    ]);
  });
}
