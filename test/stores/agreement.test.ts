// The files in recorded/ are real Spark's. To record them again, give its URL as EMBERLINE_RECORD_FROM, and the jars of
// the MySQL and SQLite drivers, separated by spaces, as EMBERLINE_DRIVERS.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { python } from "../support/python.js";
import { run, serve } from "../support/server.js";
import { DATABASES } from "./databases.js";

/** A type and a value on each line. */
const TYPES = {
  postgresql: String.raw`
    smallint = -32768
    integer = 2147483647
    serial = 7
    bigint = -9223372036854775808
    real = 1.1
    double precision = 0.1::float8 + 0.2
    double precision = 'NaN'
    numeric = 1.1234567890123456789
    numeric(5,2) = -0.5
    numeric(50,20) = 12345.678
    money = 1234.5
    oid = 4294967295
    boolean = true
    text = E'é😀\\\n'
    varchar(5) = 'a '
    char(3) = 'a'
    bytea = '\x00ff'
    bit = '1'
    bit(3) = '101'
    date = '2024-02-29'
    date = '0044-03-15 BC'
    date = 'infinity'
    timestamp = '2024-01-02 03:04:05.678912'
    timestamptz = '1969-12-31 23:59:59.5+05:30'
    timestamptz = '-infinity'
    time = '03:04:05.678912'
    timetz = '03:04:05+02'
    interval = '1 year 2 days 3 hours'
    uuid = 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'
    json = '{"a":  1}'
    jsonb = '{"a":  [1]}'
    xml = '<a/>'
    inet = '10.0.0.1/8'
    point = '(1,2)'
    int4range = '[1,3]'
    mood = 'ok'
    integer[] = '{1,NULL}'
    integer[] = '[0:1]={5,6}'
    bigint[][] = '{{1,2},{3,4}}'
    text[] = array['a b', '"', 'NULL', '', '\', '{,}']
    text[] = '{}'
    numeric(4,2)[] = '{1.5}'
    boolean[] = '{t,f}'
    bytea[] = array['a'::bytea]
    date[] = '{2024-02-29}'
    timestamp[] = '{2024-01-02 03:04:05}'
    uuid[] = '{a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11}'`,
  mysql: `
    tinyint = -128
    tinyint(1) = 2
    tinyint unsigned = 255
    smallint = -1
    smallint unsigned = 65535
    mediumint unsigned = 16777215
    int = -2147483648
    int unsigned = 4294967295
    bigint = 9223372036854775807
    bigint unsigned = 18446744073709551615
    float = 1.1
    double = 0.1e0 + 0.2e0
    decimal(5,2) = -0.5
    decimal(65,30) = 1.23456
    bit(1) = 1
    bit(10) = 641
    char(3) = 'a'
    varchar(5) = 'é😀'
    varchar(5) character set latin1 = 'é'
    text = 'a'
    binary(2) = 'a'
    blob = x'00ff'
    enum('a','bcd') = 'a'
    json = '{"a":  1}'
    date = '2024-02-29'
    datetime(6) = '2024-01-02 03:04:05.678912'
    timestamp(3) = '2024-01-02 03:04:05.678'
    time(6) = '03:04:05.678912'
    year = 2024`,
  sqlite: `
    integer = 1
    integer = '12abc'
    int = 5000000000
    bigint = 9223372036854775807
    smallint = 1
    boolean = 1
    real = 0.1 + 0.2
    float = 1.1
    numeric = 1.5
    decimal(5,2) = 1.555
    text = 'é😀'
    text = 1.0
    varchar(5) = 'a'
    char(3) = 'a'
    blob = x'00ff'
    date = 1709164800000
    datetime = '2024-01-02 03:04:05'
    timestamp = '2024-01-02 03:04:05.678'
    timestamp = 2460000.5
    /* none */ = 1`,
};

/** Spark cannot make a table in SQLite unless it replaces one. */
const SET_UP = `
  CREATE TABLE written (n INTEGER);
  CREATE TABLE people (id INTEGER, name VARCHAR(20), code CHAR(3), price DECIMAL(5,2), born DATE);
  INSERT INTO people (id, name, code, price) VALUES
    (1, 'ann', 'a', 1.5), (2, 'Ann', 'ba', 2), (3, 'bob', 'A', NULL), (4, '50%_', NULL, 3), (5, NULL, 'c', 1), (6, 'Cy', 'a', 9);`;

test.each(Object.keys(TYPES))("%s is read and written as by Spark", { timeout: 600_000 }, async (name) => {
  const database = await DATABASES[name]();
  const columns = TYPES[name]
    .trim()
    .split("\n")
    .map((line) => line.trim().split(" = "));
  const names = columns.map(([type], i) => `${type.replace(/\W+/g, "_")}_${i} ${type}`);
  await database.run(`${SET_UP}
    ${name === "sqlite" ? "" : "UPDATE people SET born = DATE '2000-01-01' + INTERVAL '4' DAY WHERE id > 3;"}
    ${name === "postgresql" ? "CREATE TYPE mood AS ENUM ('ok');" : ""}
    CREATE TABLE every_type (${names});
    INSERT INTO every_type VALUES (${columns.map(([, value]) => value)}),
      (${columns.map(([type]) => (type === "serial" ? 0 : "NULL"))})`);

  const script = fileURLToPath(new URL("agreement.py", import.meta.url));
  async function answers(url, jars = []) {
    const { status, stdout, stderr } = await run(python, [script, url, database.url, ...jars], { timeout: 500_000 });
    expect(status, stderr).toBe(0);
    return stdout;
  }
  const recorded = new URL(`recorded/${name}.txt`, import.meta.url);
  const { EMBERLINE_RECORD_FROM: spark, EMBERLINE_DRIVERS: jars } = process.env;
  if (spark) writeFileSync(recorded, await answers(spark, jars?.split(" ")));
  const server = await serve([], { TZ: "UTC" });
  onTestFinished(() => server.stop());
  expect(await answers(server.url)).toBe(readFileSync(recorded, "utf8"));
});
