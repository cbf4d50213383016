import { expect, test } from "vitest";
import { withServer } from "../../../../test/support/session.js";

test("a record that Spark may keep in part is refused, and one with nothing to keep is NULL", () =>
  withServer({}, async (sql) => {
    const read = (xml) => sql(`SELECT from_xml('${xml}', 'a INT, b STRING')`);
    await expect(read("<r><a>1</a><b>x & y</b></r>")).rejects.toThrow(/EMBERLINE_UNSUPPORTED.*a bare &/);
    expect(await read("<r><b>x & y</b></r>")).toEqual([[[null, null]]]);
  }));
