import { expect, test } from "vitest";
import { executor, fileContext } from "../../test/support/file-context.js";
import { folderWith } from "../../test/support/files.js";
import { field, STRING } from "../types/data-type.js";
import type { Connector } from "./connector.js";
import { tableScan } from "./reads.js";

// The example of docs/architecture.md.
const connector: Connector = {
  load: async ({ paths: [folder] }, { storage }) => ({
    description: "file names",
    schema: [field("name", STRING, false)],
    partitionBy: [],
    async scan() {
      const names = await storage.list(storage.resolve(folder));
      return {
        plan: async ({ columns, used }) => ({
          kind: "rows",
          columns: used.map((i) => columns[i]),
          rows: names.map((name) => used.map(() => name)),
        }),
      };
    },
  }),
};

test("a connector's scan gives the columns that a query uses", async () => {
  const context = fileContext();
  const table = await connector.load({ paths: [folderWith({ a: "", b: "" })], options: {} }, context);
  const scan = await tableScan(table, context);
  expect(await executor.collect(scan, context.run)).toEqual([["a"], ["b"]]);
  expect(await executor.collect({ ...scan, columns: [] }, context.run)).toEqual([[], []]);
});
