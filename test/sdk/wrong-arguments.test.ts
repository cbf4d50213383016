import { expect, onTestFinished, test, vi } from "vitest";
import { folderWith } from "../support/files.js";
import { F, sdk } from "./sdk.js";

const WRONG = [undefined, null, 1.5, true, {}, [{}], () => {}];
/** These end the session, or would take one of the values for a good one and start something. */
const LEFT_OUT = new Set(["constructor", "stop", "then", "step", "followedBy"]);

function methodsOf(object) {
  const names = new Set();
  for (let owner = Object.getPrototypeOf(object); owner !== Object.prototype; owner = Object.getPrototypeOf(owner)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(owner)))
      if (typeof value === "function" && !LEFT_OUT.has(name)) names.add(name);
  }
  return names;
}

/** Makes a result do its work, which for most is when it first reaches the server. */
async function use(frame, result) {
  const value = await result;
  if (value instanceof sdk.Column) await frame.select(value).columns();
  else if (value instanceof sdk.DataFrame) await value.columns();
}

test("a wrong argument is the caller's error or Spark's, never an internal one", { timeout: 120_000 }, async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  await using spark = await sdk.SparkSession.local({ allowedPaths: [folderWith()] });
  const frame = spark.range(1);
  const subjects = [
    spark,
    spark.conf,
    spark.catalog,
    spark.read,
    frame,
    frame.na,
    frame.stat,
    frame.write,
    frame.writeTo("t"),
  ];
  const faults = [];
  for (const subject of [...subjects, frame.groupBy(), F.col("id"), sdk.Window]) {
    for (const name of methodsOf(subject)) {
      for (const args of WRONG.flatMap((value) => [[value], ["id", value]])) {
        const error = await (async () => use(frame, subject[name](...args)))().catch((thrown) => thrown);
        const isSparks = error instanceof sdk.SparkError && error.condition !== "INTERNAL_ERROR";
        if (error && !isSparks && !(error instanceof TypeError || error instanceof RangeError))
          faults.push(
            `${subject.constructor.name}.${name}(${args.map((arg) => JSON.stringify(arg))}): ${error.message}`,
          );
      }
    }
  }
  expect(faults).toEqual([]);
  expect(() => frame.withColumnRenamed("id", 1)).toThrow("newColName must be a string, not a value of type number");
  expect(() => spark.read.csv(5)).toThrow("A path is a string or a URL");
});
