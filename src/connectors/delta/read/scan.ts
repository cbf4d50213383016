import type { Column, Expression } from "../../../plan/expression.js";
import { someExpression } from "../../../plan/traversal.js";
import { fileScan, matchingFiles, type ValuedFile } from "../../files/file-scan.js";
import { namedById } from "../../files/parquet/field-ids.js";
import { format } from "../../files/parquet/format.js";
import { ParquetReader } from "../../files/parquet/reader.js";
import { partitionValueReader } from "../../files/partition-values.js";
import { type FilesScan, joinedOnPositions, newPositions } from "../../table-formats/row-positions.js";
import type { AddFile } from "../log/actions.js";
import type { DeltaLog } from "../log/delta-log.js";
import { hasFeature } from "../table/features.js";
import { COLUMN_MAPPING } from "../table/properties.js";
import type { TableState } from "../table/table-state.js";
import { deletedRows } from "./deletion-vectors.js";
import { withoutSkipped } from "./skipping.js";

/** The rows of some of a table's files, less those that their deletion vectors delete. */
export function scanFiles(files: readonly AddFile[], table: TableState, log: DeltaLog): FilesScan {
  const { context } = log;
  const { physicalSchema, partitionPlaces } = table;
  const valued = valuedFiles(files, table, log);
  const scanOf = (kept: readonly ValuedFile[]) => {
    // The session's setting for letter case does not reach into a table's files.
    const reading = { ...context, settings: { ...context.settings, caseSensitive: false } };
    const set = {
      // Only then does Delta's `_metadata` have `row_index`.
      format: { ...format, numbersRows: hasFeature(table.protocol, "deletionVectors") },
      reader: new ParquetReader({}, reading, (stored) =>
        table.property(COLUMN_MAPPING) === "id" ? namedById(stored, physicalSchema) : stored,
      ),
      files: kept,
      dataFields: physicalSchema.filter((_, i) => !partitionPlaces.includes(i)),
      partitionFields: partitionPlaces.map((i) => physicalSchema[i]),
    };
    return fileScan(set, physicalSchema, reading);
  };
  return {
    ...scanOf(valued),
    async plan(request, wanted) {
      const kept = new Set(withoutSkipped(files, table, request.columns, request.filters));
      const candidates = valued.filter((_, i) => kept.has(files[i]));
      const partition = partitionPlaces.map((i) => request.columns[i]);
      const running = { ...context, run: { ...context.run, signal: request.signal } };
      const withVectors = candidates.filter(({ number = 0 }) => files[number].deletionVector);
      const masked = await matchingFiles(withVectors, partition, request.filters, running);
      if (masked.length === 0) return scanOf(candidates).plan(request, wanted);
      const positions = wanted ?? newPositions();
      const rows = await scanOf(candidates).plan(request, positions);
      return joinedOnPositions(rows, positions, "anti", context.settings, async function* () {
        for (const { number = 0 } of masked) {
          const vector = files[number].deletionVector;
          if (vector) yield [number, await deletedRows(vector, log)];
        }
      });
    },
  };
}

function valuedFiles(files: readonly AddFile[], table: TableState, log: DeltaLog): ValuedFile[] {
  const fields = table.partitionPlaces.map((i) => table.physicalSchema[i]);
  const readers = fields.map((field) => partitionValueReader(field, log.context.settings));
  return files.map((file, number) => ({
    number,
    path: log.resolve(file.path),
    size: file.size,
    modified: BigInt(file.modificationTime ?? 0) * 1000n,
    values: fields.map(({ name }, i) => readers[i](file.partitionValues[name] || null)),
  }));
}

/** The files whose partition values pass those of the filters that name no other columns. `columns` are the schema's. */
export async function inMatchingPartitions(
  files: readonly AddFile[],
  table: TableState,
  columns: readonly Column[],
  filters: readonly Expression[],
  log: DeltaLog,
): Promise<readonly AddFile[]> {
  if (filters.length === 0 || table.partitionPlaces.length === 0) return files;
  const partition = table.partitionPlaces.map((i) => columns[i]);
  const isUnsettled = (part: Expression) =>
    part.kind === "subquery" || ("deterministic" in part && !part.deterministic);
  const settled = filters.filter((filter) => !someExpression(filter, isUnsettled));
  const kept = await matchingFiles(valuedFiles(files, table, log), partition, settled, log.context);
  const numbers = new Set(kept.map(({ number }) => number));
  return files.filter((_, i) => numbers.has(i));
}

/** For each file, a text that is equal for files of one partition, however their writers spelled its values. */
export function partitionKeys(files: readonly AddFile[], table: TableState, log: DeltaLog): string[] {
  return valuedFiles(files, table, log).map(({ values }) =>
    JSON.stringify(values.map((value) => value === null || String(value))),
  );
}
