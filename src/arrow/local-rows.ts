import type { LocalRows } from "../plan/plan.js";
import { type Batch, batchOfRows, batchRows } from "../types/batch.js";
import type { DataType } from "../types/data-type.js";
import type { Row } from "../types/value.js";
import { readArrow } from "./read.js";

export function batchesOfLocal(rows: LocalRows, width: number): Batch[] {
  return "streams" in rows ? rows.streams.flatMap((stream) => readArrow(stream).batches) : [batchOfRows(rows, width)];
}

export function rowsOfLocal(rows: LocalRows, types: readonly DataType[]): readonly Row[] {
  return "streams" in rows ? batchesOfLocal(rows, types.length).flatMap((batch) => batchRows(batch, types)) : rows;
}
