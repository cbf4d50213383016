import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { tableFromArrays, tableToIPC } from "@uwdata/flechette";
import { expect, test } from "vitest";
import { folderWith } from "../../support/files.js";
import { F, sdk } from "../sdk.js";
import { failsWith, firsts, SALES, sales } from "./fixtures.js";

const {
  CalendarInterval,
  DayTimeInterval,
  Decimal,
  LocalDate,
  LocalDateTime,
  LocalTime,
  Timestamp,
  YearMonthInterval,
  sql,
} = sdk;

export function convenienceTests(target) {
  test("rows for JSON, whole and streamed", async () => {
    const frame = target.spark
      .sql`SELECT 3L AS n, 1.50 AS price, DATE '2024-02-29' AS day, X'6869' AS bytes, NULL AS none,
      map(1L, array(named_struct('at', TIMESTAMP '2024-01-01 00:00:00Z'))) AS visits, map(array(1), 2L) AS nested, parse_json('{"a":[1]}') AS doc`;
    const row = {
      n: 3,
      price: "1.50",
      day: "2024-02-29",
      bytes: "aGk=",
      none: null,
      visits: { 1: [{ at: "2024-01-01T00:00:00Z" }] },
      nested: { "[1]": 2 },
      doc: { a: [1] },
    };
    expect(await frame.collectJson()).toEqual([row]);
    const large = target.spark.range(2n ** 53n + 1n, 2n ** 53n + 2n);
    await expect(large.collectJson()).rejects.toThrow('{ bigints: "string" }');
    const streamed = [];
    for await (const each of large.toJsonIterator({ bigints: "string" })) streamed.push(each);
    expect(streamed).toEqual([{ id: "9007199254740993" }]);
  });

  test("decimals have exact arithmetic", () => {
    const price = Decimal.parse("19.90");
    const results = [
      price.plus(0.1),
      price.minus("20"),
      price.multiply(3n),
      price.divide(-3, 3),
      price.round(0),
      price.negate().abs(),
    ];
    expect(results.map(String)).toEqual(["20.00", "-0.10", "59.70", "-6.633", "20", "19.90"]);
    expect(["0.125", "-0.125"].map((text) => String(Decimal.parse(text).round(2)))).toEqual(["0.13", "-0.13"]);
    expect([
      Decimal.parse("9.00").compare(10),
      price.compare("19.9"),
      price.equals(Decimal.parse("19.9")),
      price.equals("19.90"),
    ]).toEqual([-1, 0, true, false]);
    expect(() => price.divide(0, 2)).toThrow(RangeError);
    expect(() => price.plus(null)).toThrow(TypeError);
  });

  test("values compare by what they stand for", () => {
    const makers = [LocalDate, YearMonthInterval].map((kind) => (n) => new kind(n));
    makers.push(...[LocalTime, Timestamp, LocalDateTime, DayTimeInterval].map((kind) => (n) => new kind(BigInt(n))));
    for (const make of makers) {
      expect([make(9).compare(make(10)), make(9).compare(make(9)), make(10).compare(make(9))]).toEqual([-1, 0, 1]);
      expect([make(9).equals(make(9)), make(9).equals(make(10)), make(9).equals(null)]).toEqual([true, false, false]);
    }
    expect(new CalendarInterval(1, 2, 3n).equals(new CalendarInterval(1, 2, 3n))).toBe(true);
    expect(new sdk.Geometry(Buffer.of(1), 0).equals(new sdk.Geometry(Uint8Array.of(1), 3857))).toBe(false);
    expect(() => new Timestamp(0n).compare(new LocalDateTime(0n))).toThrow(TypeError);
  });

  test("paths may be URLs", async () => {
    const url = pathToFileURL(join(folderWith(), "100% é #1"));
    await target.spark.range(2).write.parquet(url);
    expect(await target.spark.read.parquet([url]).count()).toBe(2);
    expect(await target.spark.read.option("path", url).load().count()).toBe(2);
  });

  test("createDataFrame takes iterables, Arrow data, and dates as text", async () => {
    const { spark } = target;
    function* days() {
      yield { day: "2024-02-29" };
    }
    expect(await firsts(spark.createDataFrame(days()))).toEqual(["2024-02-29"]);
    expect(await firsts(spark.createDataFrame(days(), "day DATE"))).toEqual([LocalDate.parse("2024-02-29")]);
    for (const day of ["2023-02-29", "2024-02-29T10:00"])
      expect(() => spark.createDataFrame([[day]], "day DATE")).toThrow(TypeError);
    expect(await spark.createDataFrame(await sales(spark).toArrow()).collect()).toEqual(SALES);
    const file = tableToIPC(tableFromArrays({ name: ["a", "b", "a"] }), { format: "file" });
    expect(await firsts(spark.createDataFrame(file))).toEqual(["a", "b", "a"]);
    expect(() => spark.createDataFrame(new Uint8Array([1, 2, 3]))).toThrow(TypeError);
  });

  test("templates take lists and fragments", async () => {
    const tests = [sql`shop IN (${sql.join(new Set(["a", "it's"]))})`, sql`year = ${2024}`];
    const names = sql.join([F.col("id"), sql`amount * ${2}`]);
    const frame = target.spark.sql`SELECT ${names} FROM ${sales(target.spark)} WHERE ${sql.join(tests, sql` AND `)}`;
    expect(await frame.collectArrays()).toEqual([[2, 60]]);
    expect(() => target.spark.sql`SELECT '${sql`${1}`}'`).toThrow("inside quotes");
    expect(() => sql("DROP TABLE t")).toThrow(TypeError);
    expect(() => sql.join(["a"], " OR ")).toThrow(TypeError);
    expect(() => sql.join([])).toThrow(RangeError);
  });

  test("expectSchema can check some of the columns", async () => {
    const frame = sales(target.spark);
    expect(await (await frame.expectSchema("shop STRING", { subset: true })).first()).toEqual(SALES[0]);
    await failsWith(frame.expectSchema("shop INT", { subset: true }), "CLIENT.SCHEMA_MISMATCH");
    await failsWith(frame.expectSchema("town STRING", { subset: true }), "CLIENT.SCHEMA_MISMATCH");
  });

  test("console.log shows how a DataFrame or a Column was built", () => {
    const dear = F.col("amount").gt(10);
    const frame = target.spark.read.csv("sales.csv").filter(dear).groupBy("shop").agg(F.count().as("n"));
    expect(inspect(frame)).toBe("DataFrame(read(csv, sales.csv) → filter((amount > 10)) → agg(shop, n))");
    expect(inspect(F.upper("shop").cast("int").as("x"))).toBe("Column(CAST(upper(shop) AS int) AS x)");
    expect(inspect(target.spark)).toMatch(/^SparkSession\([\w.:]+\)$/);
  });

  test.runIf(target.isSpark).each(["zstd", "lz4"])("results that are compressed with %s", async (codec) => {
    await using spark = await target.open({ config: { "spark.sql.execution.arrow.compression.codec": codec } });
    const rows = await spark.range(0, 5000, 1, 1).selectExpr("id", "repeat('ab', id % 7) AS text").collect();
    expect([rows.length, rows[4999]]).toEqual([5000, { id: 4999n, text: "ab" }]);
  });
}
