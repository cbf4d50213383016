import { expect, test } from "vitest";
import { withServer } from "../../../test/support/session.js";

test.for([
  ["auto", "element_at(array(1, 2), i)"],
  ["auto", "array(1, 2)[i]"],
  ["duckdb", "element_at(array(1, 2), i)"],
  ["duckdb", "array(1, 2)[i]"],
])("with the engine %s, %s refuses a NULL index, since its result cannot be NULL", ([engine, element]) =>
  withServer({}, async (sql) => {
    await sql(`SET spark.emberline.engine = ${engine}`);
    expect(await sql(`SELECT ${element} > 0 FROM VALUES (1), (NULL) t(i) WHERE i = 1`)).toEqual([[true]]);
    await expect(sql(`SELECT ${element} FROM VALUES (1), (NULL) t(i)`)).rejects.toThrow(
      /EMBERLINE_UNSUPPORTED.*a NULL index/,
    );
  }),
);
