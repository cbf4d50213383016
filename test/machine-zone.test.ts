// These answers of Spark's follow the machine's zone, so they cannot be recorded cases, which hold anywhere.

import { execFileSync } from "node:child_process";
import { expect, onTestFinished, test } from "vitest";
import { SparkSession } from "../src/index.js";
import { cli, run, serve } from "./support/server.js";
import { posixTest } from "./support/system.js";

async function printedIn(zone, format, values) {
  const server = await serve(["-c", "spark.sql.session.timeZone=UTC"], { TZ: zone });
  onTestFinished(() => server.stop());
  await using spark = await SparkSession.connect(server.url);
  const rows = await spark
    .sql(`SELECT printf('${format}', n) FROM VALUES (${values.join("), (")}) t(n)`)
    .collectArrays();
  return rows.flat();
}

test("%t counts in the Julian calendar before 1582, on a machine that keeps UTC", async () => {
  const printed = {
    "-99999999999999L": "1200-02-26 14:13:20.001 057 Thursday FEB 02:13:20 PM -99999999999 12 26 14 02/26/00 +0000",
    "-12219292800001L": "1582-10-04 23:59:59.999 277 Thursday OCT 11:59:59 PM -12219292800 15 4 23 10/04/82 +0000",
    "-12219292800000L": "1582-10-15 00:00:00.000 278 Friday OCT 12:00:00 AM -12219292800 15 15 0 10/15/82 +0000",
    "-1L": "1969-12-31 23:59:59.999 365 Wednesday DEC 11:59:59 PM 0 19 31 23 12/31/69 +0000",
    "0L": "1970-01-01 00:00:00.000 001 Thursday JAN 12:00:00 AM 0 19 1 0 01/01/70 +0000",
    "1709210096789L": "2024-02-29 12:34:56.789 060 Thursday FEB 12:34:56 PM 1709210096 20 29 12 02/29/24 +0000",
    "9223372036854775807L":
      "292278994-08-17 07:12:55.807 229 Sunday AUG 07:12:55 AM 9223372036854775 2922789 17 7 08/17/94 +0000",
    NULL: "null null.null null null NULL null null null null null null null",
  };
  const format = "%tF %<tT.%<tL %<tj %<tA %<Tb %<tr %<ts %<tC %<te %<tk %<tD %<tz";
  expect(await printedIn("UTC", format, Object.keys(printed))).toEqual(Object.values(printed));
});

test.each([
  ["UTC", "Wed Sep 27 00:00:00 UTC 1972 +0000"],
  ["Asia/Tokyo", "Wed Sep 27 09:00:00 JST 1972 +0900"],
])("printf takes a timestamp's microseconds for milliseconds, in the machine's zone %s", async (zone, printed) => {
  expect(await printedIn(zone, "%tc %<tz", ["TIMESTAMP '1970-01-02 00:00:00'"])).toEqual([printed]);
});

posixTest.each([
  [":Asia/Tokyo", "Asia/Tokyo", 9],
  ["Asia/Kolkata", "Asia/Kolkata", 5],
  ["UTC0", "GMT", 0],
  ["CST-8", "GMT+08:00", 8],
  ["IST-5:30", "GMT+05:30", 5],
  ["UTC+3", "GMT-03:00", 21],
  ["No/Where", "GMT", 0],
])("with TZ=%s the session's zone is %s, as in Java", async (TZ, name, hour) => {
  const query = "SELECT current_timezone() name, hour(timestamp_seconds(0)) hour";
  const script = `${query}; SET TIME ZONE LOCAL; ${query}`;
  const { stdout } = await run(process.execPath, [cli, "sql", "--format=json", script], { env: { TZ } });
  const lines = stdout.split("\n").filter((line) => line.includes("hour"));
  expect(lines.map((line) => JSON.parse(line))).toEqual(Array(2).fill({ name, hour }));
});

posixTest.each(["", ":/etc/localtime"])("with TZ=%j the session has the system's offset", async (TZ) => {
  const query = "SELECT date_format(now(), 'Z') AS offset";
  const { stdout } = await run(process.execPath, [cli, "sql", "--format=json", query], { env: { TZ } });
  const system = execFileSync("/bin/date", ["+%z"], { env: {}, encoding: "utf8" });
  expect(JSON.parse(stdout)).toEqual({ offset: system.trim() });
});
