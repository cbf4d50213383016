import { createBinder } from "../../../evaluator/binder.js";
import { type Column, type Expression, newColumn } from "../../../plan/expression.js";
import type { Plan, RowSource } from "../../../plan/plan.js";
import { someExpression } from "../../../plan/traversal.js";
import { INTEGER, LONG } from "../../../types/data-type.js";
import type { Scan, ScanRequest } from "../../connector.js";
import { fileScan, matchingFiles, type RowPositions, type ValuedFile } from "../../files/file-scan.js";
import { format } from "../../files/parquet/format.js";
import { ParquetReader } from "../../files/parquet/reader.js";
import { partitionValueReader } from "../../files/partition-values.js";
import type { AddFile } from "../log/actions.js";
import type { DeltaLog } from "../log/delta-log.js";
import { hasFeature } from "../table/features.js";
import { COLUMN_MAPPING } from "../table/properties.js";
import type { TableState } from "../table/table-state.js";
import { deletedRows } from "./deletion-vectors.js";
import { withoutSkipped } from "./skipping.js";

export interface FilesScan extends Scan {
  /** With `positions`, the plan also defines each row's file, as its place in the list, and its position there. */
  plan(request: ScanRequest, positions?: RowPositions): Promise<Plan>;
}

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
      reader: new ParquetReader({}, reading, { usesFieldIds: table.property(COLUMN_MAPPING) === "id" }),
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
      return joinedOnPositions(rows, positions, "anti", log, async function* () {
        for (const { number = 0 } of masked) {
          const vector = files[number].deletionVector;
          if (vector) yield [number, await deletedRows(vector, log)];
        }
      });
    },
  };
}

export function newPositions(): RowPositions {
  return { file: newColumn("file", INTEGER, false), row: newColumn("position", LONG, false) };
}

const POSITIONS_AT_ONCE = 1 << 16;

/** The rows that are listed, or with `anti` all others. `list` gives files' numbers, each with positions in it. */
export function joinedOnPositions(
  rows: Plan,
  positions: RowPositions,
  type: "semi" | "anti",
  log: DeltaLog,
  list: () => AsyncIterable<readonly [file: number, rows: readonly number[]]>,
): Plan {
  const source: RowSource = {
    description: "deletion vectors",
    async *produce() {
      for await (const [file, listed] of list()) {
        for (let at = 0; at < listed.length; at += POSITIONS_AT_ONCE) {
          const part = listed.slice(at, at + POSITIONS_AT_ONCE);
          yield { length: part.length, columns: [part.map(() => file), part.map(BigInt)] };
        }
      }
    },
  };
  const { file, row } = newPositions();
  const { call } = createBinder(log.context.settings);
  const condition = call("and", call("=", positions.file, file), call("=", positions.row, row));
  const right: Plan = { kind: "external", columns: [file, row], inputs: [], source };
  return { kind: "join", type, left: rows, right, condition, lateral: false, buildSide: "right" };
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
