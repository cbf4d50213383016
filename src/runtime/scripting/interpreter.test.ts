import { expect, onTestFinished, test } from "vitest";
import { withServer } from "../../../test/support/session.js";
import { describeFailure } from "../failure.js";
import { Runtime } from "../runtime.js";
import { Session } from "../session.js";

const CURSORS = "SET spark.sql.scripting.cursorEnabled = true";

test.each(["l: LOOP ITERATE l; END LOOP", "WHILE true DO SELECT 1; END WHILE"])(
  "%s lets other clients in, and no handler catches its interrupt",
  async (loop) => {
    const runtime = new Runtime({});
    onTestFinished(() => runtime.close());
    const interrupt = new AbortController();
    const script = `BEGIN DECLARE EXIT HANDLER FOR SQLEXCEPTION BEGIN END; CREATE GLOBAL TEMP VIEW began AS SELECT 1; ${loop}; END`;
    const endless = new Session(runtime, "a").sql(script, interrupt.signal);
    const other = new Session(runtime, "b");
    await expect.poll(() => other.sql("TABLE global_temp.began", interrupt.signal), { timeout: 20_000 }).toBeDefined();
    interrupt.abort();
    await expect(endless).rejects.toThrow(/OPERATION_CANCELED/);
  },
);

test("no handler catches a refusal", async () => {
  const script = "BEGIN DECLARE EXIT HANDLER FOR SQLEXCEPTION SELECT 1; SELECT reflect('a', 'b'); END";
  await expect(withServer({}, (sql) => sql(script))).rejects.toThrow(/EMBERLINE_UNSUPPORTED/);
});

test("an error gives its line in the script", async () => {
  const failure = await withServer({}, (sql) => sql("BEGIN\n  SELECT 1;\n  SELECT nope;\nEND")).catch(describeFailure);
  expect(failure).toMatch(/line 3, position 10/);
});

test.each([
  ["EXECUTE IMMEDIATE 'SELECT ? + 1' INTO x USING x"],
  ["OPEN byPlace USING x, 1; FETCH byPlace INTO x"],
  ["OPEN byName USING (x AS p); FETCH byName INTO x"],
])("%s passes a variable to a marker", async (statements) => {
  const cursors = "DECLARE byPlace CURSOR FOR SELECT ? + ?; DECLARE byName CURSOR FOR SELECT :p + 1 FOR READ ONLY";
  const script = `BEGIN DECLARE x = 4; ${cursors}; ${statements}; SELECT x; END`;
  expect(await withServer({}, (sql) => sql(CURSORS).then(() => sql(script)))).toEqual([[5]]);
});
