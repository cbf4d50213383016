import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { definitionOf } from "./definitions.js";
import { SessionConfig } from "./session-config.js";

test("a value reads back as written, and reaches plans in one spelling", () => {
  const config = new SessionConfig();
  const before = config.settings;
  config.set("spark.sql.ansi.enabled", " FALSE");
  config.set("spark.sql.mapKeyDedupPolicy", "last_win");
  expect(config.get("spark.sql.ansi.enabled")).toBe(" FALSE");
  expect([before.ansi, config.settings.ansi]).toEqual([true, false]);
  expect(config.settings.overrides["spark.sql.mapKeyDedupPolicy"]).toBe("LAST_WIN");
});

test("a caller's default wins over Spark's, but not over one of our own", () => {
  const [config, key] = [new SessionConfig(), "spark.python.sql.dataFrameDebugging.enabled"];
  expect([config.getOr("spark.sql.caseSensitive", "true"), config.getOr(key, "true")]).toEqual(["true", "false"]);
  config.set(key, "true");
  expect(config.getOr(key, "false")).toBe("true");
});

test("the time zone defaults to the host's", () => {
  expect(new SessionConfig().settings.timeZone).toBe("Australia/Adelaide");
});

test("unsetting returns to the server's value", () => {
  const config = new SessionConfig(new Map([["spark.sql.caseSensitive", "true"]]));
  config.set("spark.sql.caseSensitive", "false");
  config.unset("spark.sql.caseSensitive");
  expect(config.settings.caseSensitive).toBe(true);
});

test.each([
  ["spark.sql.ansi.enabled", "yes", "INVALID_CONF_VALUE.TYPE_MISMATCH"],
  ["spark.sql.shuffle.partitions", "many", "INVALID_CONF_VALUE.TYPE_MISMATCH"],
  ["spark.sql.timestampType", "DATE", "INVALID_CONF_VALUE.OUT_OF_RANGE_OF_OPTIONS"],
  ["spark.sql.session.timeZone", "Mars/Olympus", "INVALID_CONF_VALUE.TIME_ZONE"],
  ["spark.sql.warehouse.dir", "x", "CANNOT_MODIFY_STATIC_CONFIG"],
  ["spark.executor.memory", "1g", "CANNOT_MODIFY_CONFIG"],
  ["spark.sql.parquet.int64AsTimestampMillis", "true", "_LEGACY_ERROR_TEMP_1226"],
])("%s cannot be set to %s", (key, value, condition) => {
  expect(() => new SessionConfig().set(key, value)).toThrow(condition);
});

test("every setting that the code reads is listed as honoured, or is set when the server starts", () => {
  const root = fileURLToPath(new URL("../..", import.meta.url));
  const files = readdirSync(root, { recursive: true }).filter(
    (name) => /(?<!\.test)\.ts$/.test(name) && !name.startsWith("runtime/settings"),
  );
  const reads = /(?:isEnabled\([\w.\s]+,\s*|overrides\[)"(spark\.[\w.]+)"/g;
  const keys = files.flatMap((name) => [...readFileSync(root + name, "utf8").matchAll(reads)].map(([, key]) => key));
  expect(keys).toContain("spark.emberline.engine");
  expect([...new Set(keys)].filter((key) => !/honoured|static/.test(definitionOf(key)?.support ?? ""))).toEqual([]);
});
