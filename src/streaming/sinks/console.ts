import type { ConnectorContext } from "../../connectors/context.js";
import type { StreamWriteInfo } from "../../connectors/stream.js";
import { booleanOption, integerOption } from "../../functions/documents/options.js";
import { showRows } from "../../runtime/show.js";
import { batchRows } from "../../types/batch.js";
import type { Row } from "../../types/value.js";
import type { OpenSink } from "./sink.js";

const RULE = "-".repeat(43);

/** Prints each batch as `show` would, on the server's standard output. */
export function consoleSink(
  { fields, options }: StreamWriteInfo,
  { executor, run, settings }: ConnectorContext,
): OpenSink {
  const rowCount = integerOption(options, "numRows", 20);
  const truncates = booleanOption(options, "truncate", true);
  const types = fields.map(({ type }) => type);
  return {
    description: `ConsoleTable[numRows=${rowCount}, truncate=${truncates}]`,
    countsRows: true,
    isTransient: true,
    async addBatch(batchId, relation) {
      let first: Row[] = [];
      for await (const batch of executor.run(relation, run))
        if (first.length <= rowCount) first = first.concat(batchRows(batch, types));
      const table = showRows(fields, first, { style: "table", rowCount, truncate: truncates ? 20 : 0 }, settings);
      console.log([RULE, `Batch: ${batchId}`, RULE, table].join("\n"));
    },
  };
}
