import { afterAll, expect, test } from "vitest";
import { showText } from "../../src/functions/cast/to-text.js";
import { FAMILIES } from "../../src/functions/registry.js";
import { fieldsOf } from "../../src/runtime/schema-text.js";
import { DEFAULT_SETTINGS } from "../../src/types/settings.js";
import { Embedded } from "./embedded.js";

const embedded = new Embedded();
afterAll(() => embedded.close());

const definitions = Object.values(FAMILIES).flatMap((family) => Object.values(family));

test("every public function has an example", () => {
  expect(definitions.filter(({ visibility, example }) => !visibility && !example).map(({ name }) => name)).toEqual([]);
});

test.each(definitions.flatMap(({ example }) => (example ? [example] : [])))("%s gives %s", async (sql, expected) => {
  const query = /^select\b/i.test(sql) ? sql : `SELECT ${sql}`;
  const relation = await embedded.analyze(query, {
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.timeType.enabled": "true",
  });
  const show = showText(fieldsOf(relation)[0].type, DEFAULT_SETTINGS);
  for (const engine of ["auto", "duckdb"]) {
    const [[value]] = await embedded.collect(relation, engine);
    expect(show(value), engine).toBe(expected);
  }
});
