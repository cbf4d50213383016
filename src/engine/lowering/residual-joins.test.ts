import { expect, test } from "vitest";
import { withServer } from "../../../test/support/session.js";

const CONDITIONS = [
  "a.k = b.k AND a.x > 3",
  "b.k <=> a.k AND b.x IS NULL AND a.x < 9",
  "a.k = b.k AND (a.x <> b.x OR a.x IS NULL)",
  "a.k = b.k AND a.x + b.x > 9 AND b.id > 3",
];
const joins = ["LEFT", "RIGHT", "FULL", "SEMI", "ANTI"].flatMap((type) =>
  CONDITIONS.map((on) => `a ${type} JOIN b ON ${on}`),
);

async function makeViews(sql, rows) {
  const view = (name, step) =>
    sql(
      `CREATE TEMPORARY VIEW ${name} AS SELECT id, nullif(id DIV ${step}, 7) k, nullif(id % 11, ${step}) x FROM range(${rows})`,
    );
  await view("a", 2);
  await view("b", 3);
}

test("a join with a key and other terms gives the evaluator's rows", () =>
  withServer({}, async (sql) => {
    await makeViews(sql, 330);
    for (const join of joins) {
      const answers = [];
      for (const engine of ["auto", "duckdb"]) {
        await sql(`SET spark.emberline.engine = ${engine}`);
        answers.push((await sql(`SELECT * FROM ${join}`)).map(String).sort());
      }
      expect(answers[1], join).toEqual(answers[0]);
    }
  }));

test("and it ends on sides with far too many pairs to try", () =>
  withServer({}, async (sql) => {
    await makeViews(sql, 200_000);
    for (const join of joins) expect((await sql(`SELECT count(*) FROM ${join}`))[0][0], join).toBeGreaterThan(0n);
  }));
