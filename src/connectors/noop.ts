import type { Connector } from "./connector.js";

/** Computes every row and keeps none, which is how people time a query. */
export const connector: Connector = {
  save: async (_target, { executor, run }) => ({
    async write(rows) {
      for await (const _ of executor.run(rows, run));
    },
    async commit() {},
    async abort() {},
  }),
  writeStream: async (_target, { executor, run }) => ({
    description: "NoopTable",
    countsRows: true,
    async addBatch(_batchId, rows) {
      for await (const _ of executor.run(rows, run));
    },
  }),
};
