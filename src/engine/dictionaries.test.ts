import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../test/support/files.js";
import { withServer } from "../../test/support/session.js";

test("a kernel does not fail on a value of a Parquet dictionary that a filter has dropped", () =>
  withServer({}, async (sql) => {
    const path = join(folderWith(), "codes");
    const columns = "if(id % 3 = 0, 'bad', string(id % 7)) AS s, if(id % 3 = 0, 13, 1) AS month";
    await sql(`CREATE TABLE codes USING parquet LOCATION r'${path}' AS SELECT ${columns} FROM range(300000)`);
    const calls = [
      "to_number(s, '9')",
      "int(substring(s, 1) || ' ')",
      "make_timestamp(2020, month, 1, 0, 0, 0)",
      "from_json(concat('[', s, ']'), 'ARRAY<INT>', map('mode', 'FAILFAST'))",
    ];
    const counts = calls.map((call) => `int(count(${call}))`);
    expect(await sql(`SELECT ${counts} FROM codes WHERE s <> 'bad'`)).toEqual([calls.map(() => 200_000)]);
  }));
