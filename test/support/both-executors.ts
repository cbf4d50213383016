import fc from "fast-check";
import { expect } from "vitest";
import { withServer } from "./session.js";

export const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: 1, numRuns });
export const text = (value) => (value === null ? "string(NULL)" : `string(X'${Buffer.from(value).toString("hex")}')`);

/** The evaluator defines the answers, and the engine takes the fast paths. */
export function expectSameOnBoth(rows, expressions, zone = "UTC") {
  return withServer({}, async (sql) => {
    await sql(`SET spark.sql.session.timeZone = ${zone}`);
    await sql(`CREATE TEMPORARY VIEW t AS SELECT * FROM VALUES ${rows.map((row, i) => `(${i}, ${row})`)}`);
    for (const expression of expressions) {
      const answers = [];
      for (const engine of ["auto", "duckdb"]) {
        await sql(`SET spark.emberline.engine = ${engine}`);
        answers.push(await sql(`SELECT col2, ${expression} FROM t ORDER BY col1`));
      }
      expect(answers[1], expression).toEqual(answers[0]);
      expect(answers[0].some(([, value]) => value !== null)).toBe(true);
    }
  });
}
