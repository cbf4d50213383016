import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "./support/files.js";
import { withServer } from "./support/session.js";

const run = (text) => withServer({}, (sql) => sql(text));

test("a write that falls back holds each row once", () =>
  withServer({}, async (sql) => {
    const path = join(folderWith(), "out");
    const rows = "SELECT id, nullif(id, 299999) n, if(id = 299999, 9223372036854775807, 1) big FROM range(300000)";
    await sql(`INSERT OVERWRITE DIRECTORY r'${path}' USING parquet SELECT id, n + big * big AS v FROM (${rows})`);
    expect(await sql(`SELECT count(*), count(DISTINCT id), count(v) FROM parquet.\`${path}\``)).toEqual([
      [300_000n, 300_000n, 299_999n],
    ]);
  }));

test("a query that needs to fall back after it has given rows is refused", async () => {
  const late = "SELECT var_pop(if(id = 0, 1e200, id)) FROM range(3000)";
  await expect(run(`SELECT double(id) FROM range(3000000) UNION ALL ${late}`)).rejects.toThrow(
    /EMBERLINE_UNSUPPORTED.*a variance .* already given rows/,
  );
});
