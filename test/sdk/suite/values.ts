import { inspect } from "node:util";
import { expect, test } from "vitest";
import { F, sdk } from "../sdk.js";
import { failsWith, firsts } from "./fixtures.js";

const { CalendarInterval, DayTimeInterval, Decimal, LocalDate, LocalDateTime, Timestamp, YearMonthInterval } = sdk;

const VALUES = {
  flag: true,
  least: -(2n ** 63n),
  most: 2n ** 63n - 1n,
  tiny: Number.MIN_VALUE,
  negativeZero: -0,
  notANumber: Number.NaN,
  text: "it's \\ \0 😀",
  bytes: new Uint8Array([0, 255, 39]),
  money: Decimal.parse("-1234567890123456789012345678.0123456780"),
  day: LocalDate.parse("1582-10-04"),
  instant: Timestamp.parse("1969-12-31T23:59:59.999999Z"),
  farInstant: Timestamp.parse("9999-12-31T23:59:59.999999Z"),
  clock: LocalDateTime.parse("2024-10-06T02:30:00.000001"),
  time: sdk.LocalTime.parse("23:59:59.999999"),
  months: new YearMonthInterval(-14),
  span: new DayTimeInterval(86_400_000_001n),
  list: [[1.5, null], [], null],
  lookup: new Map([[2n ** 60n + 1n, { at: Timestamp.parse("2024-02-29T00:00:00.000001Z") }]]),
  nested: { "a.b": { prices: [Decimal.parse("0.10")] } },
};

export function valueTests(target) {
  test("every kind of value comes back as it was uploaded, and so does NULL", async () => {
    const nulls = Object.fromEntries(Object.keys(VALUES).map((name) => [name, null]));
    expect(await target.spark.createDataFrame([VALUES, {}]).collect()).toStrictEqual([VALUES, nulls]);
  });

  test("bytes of a string that are not UTF-8 come back as U+FFFD", async () => {
    expect(await target.spark.sql("SELECT string(X'61E9') AS text").collect()).toEqual([{ text: "a\ufffd" }]);
  });

  test("every kind of value comes back from a literal and from a parameter", async () => {
    const values = { ...VALUES, mixed: new CalendarInterval(1, -2, 3n) };
    const literals = Object.entries(values).map(([name, value]) => F.lit(value).as(name));
    expect(
      await target.spark
        .range(1)
        .select(...literals)
        .collect(),
    ).toStrictEqual([values]);
    // Spark cannot bind an interval that mixes months with days.
    const markers = Object.keys(VALUES).map((name) => `:${name} AS ${name}`);
    expect(await target.spark.sql(`SELECT ${markers}`, VALUES).collect()).toStrictEqual([VALUES]);
  });

  test("the days that Spark would move in a constant are refused there, and can be uploaded", async () => {
    const row = { day: LocalDate.parse("1582-10-05"), instant: Timestamp.parse("1582-10-14T23:59:59Z") };
    for (const value of Object.values(row)) expect(() => F.lit(value)).toThrow("Spark would move");
    expect(await target.spark.createDataFrame([row]).collect()).toEqual([row]);
  });

  test("the server sees the values that were meant, and they print in full", async () => {
    const { money, day, instant, clock, months, span } = VALUES;
    const values = { money, day, instant, clock, months, span };
    const texts = Object.keys(values).map((name) => F.col(name).cast("string"));
    const [row] = await target.spark
      .createDataFrame([values])
      .select(...texts)
      .collectArrays();
    expect(row).toEqual([
      "-1234567890123456789012345678.0123456780",
      "1582-10-04",
      "1969-12-31 23:59:59.999999",
      "2024-10-06 02:30:00.000001",
      "INTERVAL '-1-2' YEAR TO MONTH",
      "INTERVAL '1 00:00:00.000001' DAY TO SECOND",
    ]);
    const printed = row.with(2, "1969-12-31T23:59:59.999999Z").with(3, "2024-10-06T02:30:00.000001");
    expect(Object.values(values).map(String)).toEqual(printed);
    expect(JSON.stringify(Object.values(values))).toBe(JSON.stringify(printed));
    expect(inspect(day)).toBe("LocalDate(1582-10-04)");
    expect(String(new CalendarInterval(1, -2, 3n))).toBe("1 months -2 days 0.000003 seconds");
    expect([Decimal.parse("1.50").toNumber(), instant.toDate().getTime()]).toEqual([1.5, -1]);
  });

  test("an instant is the same in any session zone, and a Date is one", async () => {
    const session = target.spark.newSession();
    await session.conf.set("spark.sql.session.timeZone", "Asia/Kathmandu");
    const frame = session.createDataFrame([{ at: new Date("2024-02-29T20:00:00.123Z") }]);
    const [row] = await frame.select("at", F.to_date("at")).collectArrays();
    expect(row.map(String)).toEqual(["2024-02-29T20:00:00.123Z", "2024-03-01"]);
    await session.stop();
  });

  test("a variant comes back, prints as JSON and can be sent again", async () => {
    const [variant] = await firsts(target.spark.sql`SELECT parse_json('{"a": [1, 2.50]}')`);
    expect(String(variant)).toBe('{"a":[1,2.5]}');
    const frame = target.spark.createDataFrame([{ variant }]);
    expect(await firsts(frame.select(F.variant_get("variant", "$.a[0]", "int")))).toEqual([1]);
  });

  test("geometries and geographies come back, and can be uploaded", async () => {
    const wkb = new Uint8Array(Buffer.from("0101000000000000000000F03F0000000000000040", "hex"));
    const row = { plane: new sdk.Geometry(wkb, 3857), globe: [new sdk.Geography(wkb)] };
    const point = `X'${Buffer.from(wkb).toString("hex")}'`;
    const made = target.spark.sql(
      `SELECT st_geomfromwkb(${point}, 3857) AS plane, array(st_geogfromwkb(${point})) AS globe`,
    );
    expect(await made.collect()).toStrictEqual([row]);
    expect(await target.spark.createDataFrame([row]).collect()).toStrictEqual([row]);
    expect((await made.schema()).fields[0].type).toBe("geometry(EPSG:3857)");
    expect(String(row.plane)).toBe("SRID=3857;0101000000000000000000F03F0000000000000040");
  });

  test("collated strings come back as strings, and a schema keeps their collation", async () => {
    const names = target.spark.sql(
      "SELECT col1 COLLATE UNICODE_CI AS name, TIME '8:30'::TIME(0) AS at FROM VALUES ('a'), ('A')",
    );
    const [schema, rows] = [await names.schema(), await names.collect()];
    expect(rows.map(({ name, at }) => `${name} ${at}`)).toEqual(["a 08:30:00", "A 08:30:00"]);
    expect(schema.fields).toMatchObject([
      { metadata: { __COLLATIONS: { name: "icu.UNICODE_CI" } } },
      { type: "time(0)" },
    ]);
    expect(await target.spark.createDataFrame(rows, schema).distinct().count()).toBe(1);
  });

  test("rows are plain objects, and __proto__ is a column like any other", async () => {
    const row = JSON.parse('{"__proto__": {"__proto__": 1, "polluted": true}, "constructor": "c"}');
    const frame = target.spark.createDataFrame([row]).withColumn("__proto__", F.col("__proto__"));
    const [back] = await frame.collect();
    expect(JSON.stringify(back)).toBe(JSON.stringify(row));
    expect(Object.getPrototypeOf(back)).toBe(Object.prototype);
    expect(back.polluted).toBeUndefined();
  });

  test("columns that share a name are refused as objects, and fit in arrays", async () => {
    const frame = target.spark.sql`SELECT 1 AS a, 2 AS a`;
    await failsWith(frame.collect(), "CLIENT.DUPLICATE_COLUMN");
    expect(await frame.collectArrays()).toEqual([[1, 2]]);
  });

  test("a schema types the columns, and refuses what they cannot hold", async () => {
    const { spark } = target;
    const frame = spark.createDataFrame([[1, 0.1, { k: 2 }]], "a TINYINT, b DECIMAL(3, 2), c MAP<STRING, BIGINT>");
    expect(await frame.collect()).toEqual([{ a: 1, b: Decimal.parse("0.10"), c: new Map([["k", 2n]]) }]);
    expect(await spark.createDataFrame([], await frame.schema()).columns()).toEqual(["a", "b", "c"]);
    for (const [value, type] of [
      [128, "TINYINT"],
      [1.5, "INT"],
      [2 ** 53, "BIGINT"],
      [0.125, "DECIMAL(3, 2)"],
      [null, "INT NOT NULL"],
      ["\ud800", "STRING"],
      [new Date(), "DATE"],
    ]) {
      expect(() => spark.createDataFrame([[value]], `v ${type}`), type).toThrow(TypeError);
    }
    expect(() => spark.createDataFrame([{ v: 1 }, { v: "1" }])).toThrow("mixes");
    expect(() => spark.createDataFrame([{ a: 1, typo: 2 }], "a INT")).toThrow("typo");
  });

  test("rows too large for one chunk are uploaded, and can be used twice", async () => {
    const rows = Array.from({ length: 20_000 }, (_, i) => ({ id: BigInt(i), text: String(i).padEnd(1000, "x") }));
    const frame = target.spark.createDataFrame(rows);
    const totals = frame.agg(F.sum("id"), F.sum(F.length("text")));
    expect(await totals.collectArrays()).toEqual([[199_990_000n, 20_000_000n]]);
    expect(await frame.filter(F.col("id").equalTo(19_999)).collect()).toEqual([rows.at(-1)]);
  });
}
