import { expect, test } from "vitest";
import { withServer } from "./support/session.js";

// These rows take 96 MB.
const ROWS = "(SELECT id, id * 7919 % 40000 g, concat(id, repeat('x', 234)) s FROM range(400000))";
const run = (query) => withServer({ memoryLimit: 80 << 20 }, (sql) => sql(query));

test("lists that do not fit in memory are collected in slices, in order", async () => {
  const lists = `WITH t AS ${ROWS} SELECT g, collect_list(s) l, min(id) first FROM t GROUP BY g`;
  const query = `SELECT count(*), sum(size(l)), count_if(startswith(l[9], concat(first + 360000, 'x'))) FROM (${lists})`;
  expect(await run(query)).toEqual([[40_000n, 400_000n, 40_000n]]);
});

test("one group that does not fit in memory is refused", async () => {
  const query = `SELECT collect_list(s)[0] FROM ${ROWS} GROUP BY id < 0`;
  await expect(run(query)).rejects.toThrow(/EMBERLINE_LIMIT_EXCEEDED.*memory/);
});
