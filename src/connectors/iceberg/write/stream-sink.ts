import { unsupported } from "../../../errors/query-error.js";
import type { StreamSink, StreamWriteInfo } from "../../stream.js";
import { runWrite } from "../../writes.js";
import { ancestorsOf, headOf } from "../metadata/table-metadata.js";
import { alignedByName } from "./any-schema.js";
import { IcebergTransaction } from "./transaction.js";
import { beginWrite, type WriteTarget } from "./write-rows.js";

const QUERY_ID = "spark.sql.streaming.queryId";
const EPOCH_ID = "spark.sql.streaming.epochId";

/** Makes each batch one snapshot. Its summary holds the batch's id, so a batch that comes again is passed over. */
export function icebergSink(
  { table: opened, branch }: WriteTarget,
  { queryId, outputMode, options }: StreamWriteInfo,
): StreamSink {
  if (outputMode === "update")
    throw unsupported("the output mode update for an Iceberg table. Run a MERGE in foreachBatch");
  return {
    description: opened.name,
    countsRows: true,
    async addBatch(batchId, rows) {
      const table = await opened.refreshed();
      const last = ancestorsOf(table.metadata, headOf(table.metadata, branch)).find(
        ({ summary }) => summary?.[QUERY_ID] === queryId,
      );
      if (Number(last?.summary?.[EPOCH_ID]) >= batchId) return;
      const aligning = new IcebergTransaction(table);
      const input = alignedByName(rows, aligning, options);
      const target = {
        table: aligning.table,
        branch,
        options,
        summary: { [QUERY_ID]: queryId, [EPOCH_ID]: String(batchId) },
      };
      const begin = () => beginWrite(target, { mode: outputMode === "complete" ? "overwrite" : "append" });
      await runWrite({ kind: "write", description: table.name, input, begin });
    },
  };
}
