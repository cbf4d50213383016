import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { sdk } from "../sdk.js";
import { actionTests } from "./actions.js";
import { columnTests } from "./columns.js";
import { convenienceTests } from "./conveniences.js";
import { watchMethods } from "./coverage.js";
import { dataFrameTests } from "./dataframes.js";
import { deltaTests } from "./delta.js";
import { functionTests } from "./functions.js";
import { groupingTests } from "./grouping.js";
import { networkTests } from "./network.js";
import { sessionTests } from "./sessions.js";
import { sqlTests } from "./sql.js";
import { storageTests } from "./storage.js";
import { streamTests } from "./streams.js";
import { valueTests } from "./values.js";

const PARTS = {
  sessions: sessionTests,
  values: valueTests,
  conveniences: convenienceTests,
  sql: sqlTests,
  columns: columnTests,
  dataFrames: dataFrameTests,
  grouping: groupingTests,
  actions: actionTests,
  storage: storageTests,
  streams: streamTests,
  functions: functionTests,
};

/** The same tests, with the same answers, for every kind of server. With no URL the session is local. */
export function sdkSuite({ name, url = undefined, deltaUrl = url, isSpark = false }) {
  const open = (options) => (url ? sdk.SparkSession.connect(url, options) : sdk.SparkSession.local(options));
  const target = { open, url, isLocal: !url, isSpark, spark: undefined };
  describe(name, () => {
    let methods: ReturnType<typeof watchMethods>;
    beforeAll(async () => {
      target.spark = await open({
        config: { "spark.sql.session.timeZone": "UTC", "spark.sql.timeType.enabled": "true" },
      });
      methods = watchMethods(target.spark);
    });
    afterAll(async () => {
      methods?.restore();
      await target.spark?.stop();
    });

    for (const [part, define] of Object.entries(PARTS)) describe(part, () => define(target));
    describe("delta", () => deltaTests(deltaUrl));
    if (url) describe("network", () => networkTests(target));

    test("every method of every public class has been executed", () => {
      expect(methods.count).toBeGreaterThan(250);
      expect([...methods.unused]).toEqual([]);
    });
  });
}
