import type { Relation } from "../../../plan/plan.js";
import type { IdentifiedRows } from "../../row-level.js";
import { withPositions } from "../../table-formats/row-positions.js";
import type { AddFile } from "../log/actions.js";
import type { DeltaLog } from "../log/delta-log.js";
import { scanFiles } from "../read/scan.js";
import type { TableState } from "../table/table-state.js";

/** The rows of some files. A row's file is its place in `files`. */
export function identifiedRows(
  files: readonly AddFile[],
  table: TableState,
  log: DeltaLog,
): Promise<IdentifiedRows & Relation> {
  return withPositions("Delta files", table.visibleSchema, scanFiles(files, table, log), log.context);
}
