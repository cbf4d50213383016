import { expect, test } from "vitest";
import { folderWith } from "../../../test/support/files.js";
import { deltaPlan } from "../../client/delta/messages.js";
import { DataFrame, DeltaTable, SparkSession } from "../../index.js";

const whenMatchedDelete = [{ actionType: { case: "deleteAction", value: {} } }];
const always = { exprType: { case: "expressionString", value: { expression: "true" } } };
const one = { exprType: { case: "expressionString", value: { expression: "1" } } };
const id = { exprType: { case: "unresolvedAttribute", value: { unparsedIdentifier: "id" } } };

test.each([
  ["deleteFromTable", "DELETE", ({ target }) => ({ target })],
  ["updateTable", "UPDATE", ({ target }) => ({ target, assignments: [{ field: id, value: one }] })],
  [
    "mergeIntoTable",
    "MERGE",
    ({ target, source }) => ({ target, source, condition: always, matchedActions: whenMatchedDelete }),
  ],
  ["restoreTable", "RESTORE", ({ table }) => ({ table, versionOrTimestamp: { case: "version", value: 0n } })],
  ["optimizeTable", "OPTIMIZE", ({ table }) => ({ table })],
])("%s runs once when it is executed, and not when it is analysed", async (kind, operation, build) => {
  await using spark = await SparkSession.local();
  const path = folderWith();
  for (const _ of [0, 1]) await spark.range(1).write.format("delta").mode("append").save(path);
  const delta = DeltaTable.forPath(spark, path);
  const [target, source] = [delta.toDF(), spark.range(1)].map(({ plan }) => plan.relation);
  const value = build({ target, source, table: { accessType: { case: "path", value: { path } } } });
  const frame = new DataFrame(deltaPlan(spark, () => ({ case: kind, value })));
  const operations = async () => (await delta.history().collect()).map((commit) => commit.operation);

  const { fields } = await frame.schema();
  await frame.inputFiles();
  expect(await operations()).toEqual(["WRITE", "WRITE"]);
  expect(Object.keys((await frame.collect())[0])).toEqual(fields.map(({ name }) => name));
  expect(await operations()).toEqual([operation, "WRITE", "WRITE"]);
});
