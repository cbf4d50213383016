import type { Relation } from "../../../plan/plan.js";
import { usedColumns } from "../../../plan/references.js";
import { field, INTEGER, LONG } from "../../../types/data-type.js";
import type { ScanRequest } from "../../connector.js";
import { tableScan } from "../../reads.js";
import type { IdentifiedRows } from "../../row-level.js";
import type { AddFile } from "../log/actions.js";
import type { DeltaLog } from "../log/delta-log.js";
import { newPositions, scanFiles } from "../read/scan.js";
import type { TableState } from "../table/table-state.js";

/** The rows of some files. A row's file is its place in `files`. Only the columns that a query uses are read. */
export async function identifiedRows(
  files: readonly AddFile[],
  table: TableState,
  log: DeltaLog,
): Promise<IdentifiedRows & Relation> {
  const scan = scanFiles(files, table, log);
  const width = table.schema.length;
  async function plan({ columns, used, filters, ...request }: ScanRequest) {
    const positions = newPositions();
    const own = {
      columns: columns.slice(0, width),
      used: used.filter((place) => place < width),
      filters: filters.filter((filter) => !columns.slice(width).some(({ id }) => usedColumns(filter).has(id))),
    };
    const input = await scan.plan({ ...request, ...own }, positions);
    const definitions = used.flatMap((place) =>
      place < width ? [] : [{ column: columns[place], expression: place === width ? positions.file : positions.row }],
    );
    return { kind: "compute", input, definitions } as const;
  }
  const schema = [...table.visibleSchema, field("file", INTEGER, false), field("position", LONG, false)];
  const rows = await tableScan(
    { description: "Delta files", schema, partitionBy: [], scan: async () => ({ bytes: scan.bytes, plan }) },
    log.context,
  );
  const [file, position] = rows.columns.slice(width);
  return { plan: rows.plan, columns: rows.columns.slice(0, width), file, position };
}
