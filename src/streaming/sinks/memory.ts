import type { TableProvider } from "../../connectors/connector.js";
import { tableScan } from "../../connectors/reads.js";
import type { StreamWriteInfo } from "../../connectors/stream.js";
import { analysisError } from "../../errors/query-error.js";
import type { RowSource } from "../../plan/plan.js";
import { viewName } from "../../protocol/command.js";
import type { Row } from "../../types/value.js";
import type { OpenSink, SinkContext } from "./sink.js";

const ROWS_PER_VECTOR = 8192;

/** Keeps the rows in a temporary view with the query's name, which outlives the query. */
export function memorySink(
  queryName: string | undefined,
  { fields, outputMode }: StreamWriteInfo,
  { session, context }: SinkContext,
): OpenSink {
  if (queryName === undefined) throw analysisError("_LEGACY_ERROR_TEMP_1194", "The memory sink needs a queryName().");
  const name = viewName(queryName);
  const held = { rows: [] as Row[] };
  return {
    description: "MemorySink",
    countsRows: true,
    isTransient: true,
    cannotResume: outputMode !== "complete",
    async onStart() {
      const query = { kind: "resolved", relation: await tableScan(memoryTable(fields, held), context) } as const;
      await session.runCommand(
        { kind: "createView", name, scope: "session", ifExists: "replace", query },
        context.run.signal,
      );
    },
    async addBatch(_batchId, relation) {
      const rows = await context.executor.collect(relation, context.run);
      if (outputMode === "complete") held.rows = rows;
      else for (const row of rows) held.rows.push(row);
    },
  };
}

/** Each query sees the batches that were whole when it began. */
function memoryTable(schema: TableProvider["schema"], held: { readonly rows: readonly Row[] }): TableProvider {
  return {
    description: "MemorySink",
    schema,
    partitionBy: [],
    scan: async () => ({
      async plan({ columns, used }) {
        const [rows, count] = [held.rows, held.rows.length];
        const source: RowSource = {
          description: "MemorySink",
          async *produce() {
            for (let start = 0; start < count; start += ROWS_PER_VECTOR) {
              const part = rows.slice(start, Math.min(start + ROWS_PER_VECTOR, count));
              yield { length: part.length, columns: used.map((place) => part.map((row) => row[place])) };
            }
          },
        };
        return { kind: "external", columns: used.map((place) => columns[place]), inputs: [], source };
      },
    }),
  };
}
