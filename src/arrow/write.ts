import * as arrow from "@uwdata/flechette";
import { internalError, unclassifiedError } from "../errors/query-error.js";
import { type Batch, fixedWidthArray, isPacked, type PackedVector, type Vector, vectorValues } from "../types/batch.js";
import { BINARY, type DataType, type Field, field, NULL, SPATIAL_PARTS, structType } from "../types/data-type.js";
import { concatenated } from "../types/memory.js";
import type { CalendarInterval, MapValue, Row, Value, VariantValue } from "../types/value.js";
import { recordBatchHeaders } from "./framing.js";
import { countNulls, joinRuns, offsetsOf, packBits, packBytes, packFixedWidth, validityOf } from "./packing.js";
import { toArrowField } from "./schema.js";
import { withScratch } from "./scratch.js";

/** One column's buffers, and those of the columns nested in it. */
interface Layout extends Partial<PackedVector> {
  readonly length: number;
  readonly children?: readonly Layout[];
}

interface Run {
  readonly vector: Vector;
  readonly length: number;
}

const NO_BYTES = new Uint8Array(0);

/** A whole IPC stream that holds all the rows as exactly one record batch. Zoned timestamps are labelled `timeZone`. */
export function writeArrow(fields: readonly Field[], batches: readonly Batch[], timeZone = "UTC"): Uint8Array {
  const length = batches.reduce((sum, batch) => sum + batch.length, 0);
  if (fields.length === 0) return writeWithoutColumns(length);
  const arrowFields = fields.map((member) => toArrowField(member, timeZone));
  const columnOf = ({ type }: Field, i: number) => {
    const runs = batches.map((batch) => ({ vector: batch.columns[i], length: batch.length }));
    return toArrowBatch(layOut(type, runs, length), arrowFields[i].type);
  };
  return withScratch(() => serialize(arrowFields, fields.map(columnOf)));
}

/** The library takes the row count from the first column, so we give it one and then strike it out. */
function writeWithoutColumns(length: number): Uint8Array {
  const bytes = serialize([], [toArrowBatch({ length }, toArrowField(field("", NULL), "").type)]);
  const [{ nodeCountAt }] = recordBatchHeaders(bytes);
  return bytes.fill(0, nodeCountAt, nodeCountAt + 4);
}

function serialize(fields: arrow.Field[], columns: readonly arrow.Batch<unknown>[]): Uint8Array {
  const table = new arrow.Table(
    { fields },
    columns.map((column) => new arrow.Column([column])),
  );
  const bytes = arrow.tableToIPC(table, { format: "stream" });
  if (!bytes) throw internalError("Writing Arrow gave no bytes.");
  return bytes;
}

function toArrowBatch(layout: Layout, type: arrow.DataType): arrow.Batch<unknown> {
  const { length, validity, data, offsets, children = [] } = layout;
  const nullCount = type.typeId === arrow.Type.Null ? length : countNulls(validity, length);
  const members: readonly arrow.Field[] = "children" in type ? type.children : [];
  return new arrow.Batch({
    type,
    length,
    nullCount,
    validity: (nullCount > 0 && validity) || NO_BYTES,
    values: data,
    offsets,
    children: children.map((child, i) => toArrowBatch(child, members[i].type)),
  });
}

function layOut(type: DataType, runs: readonly Run[], length: number): Layout {
  const ElementArray = fixedWidthArray(type);
  if (!ElementArray && type.kind !== "string" && type.kind !== "binary") {
    const parts = runs.map((run) => vectorValues(run.vector, type, run.length));
    return layOutValues(type, parts.length === 1 ? parts[0] : concatenated(parts));
  }
  const pack = (values: readonly Value[]) =>
    ElementArray ? packFixedWidth(values, ElementArray) : packBytes(values as readonly (string | Uint8Array | null)[]);
  const packed = runs.map(({ vector, length }) => ({ vector: isPacked(vector) ? vector : pack(vector), length }));
  return { length, ...joinRuns(packed, length, ElementArray?.BYTES_PER_ELEMENT) };
}

function layOutChild(type: DataType, values: readonly Value[]): Layout {
  return layOut(type, [{ vector: values, length: values.length }], values.length);
}

/** Lays out the types that have no packed form. */
function layOutValues(type: DataType, values: readonly Value[]): Layout {
  const base = { length: values.length, validity: validityOf(values) };
  const pick = <V extends Value, R>(part: (value: V) => R, absent: R) =>
    values.map((value) => (value === null ? absent : part(value as V)));
  switch (type.kind) {
    case "boolean":
      return { ...base, data: packBits(values, (value) => value === true) };
    case "decimal":
      return { ...base, data: packWide(values, writeDecimal) };
    case "calendarInterval":
      return { ...base, data: packWide(values, writeInterval) };
    case "array": {
      const lists = pick((items: Row) => items, []);
      const children = [layOutChild(type.element, concatenated(lists))];
      return { ...base, offsets: offsetsOf(lists.map((items) => items.length)), children };
    }
    case "map": {
      const keys = pick((map: MapValue) => map.keys, []);
      const items = concatenated(pick((map: MapValue) => map.values, []));
      const children = [layOutChild(type.key, concatenated(keys)), layOutChild(type.value, items)];
      const entries = { length: items.length, children };
      return { ...base, offsets: offsetsOf(keys.map((list) => list.length)), children: [entries] };
    }
    case "struct": {
      const member = (i: number) => pick<Row, Value>((row) => row[i], null);
      return { ...base, children: type.fields.map(({ type }, i) => layOutChild(type, member(i))) };
    }
    case "variant": {
      const rows = pick<VariantValue, Value>(({ value, metadata }) => [value, metadata], null);
      return layOutValues(structType([field("value", BINARY), field("metadata", BINARY)]), rows);
    }
    case "geometry":
    case "geography":
      return layOutValues(SPATIAL_PARTS, values);
    default:
      return base;
  }
}

/** Packs values of sixteen bytes each. */
function packWide<V extends Value>(values: readonly Value[], write: (view: DataView, at: number, value: V) => void) {
  const view = new DataView(new ArrayBuffer(values.length * 16));
  values.forEach((value, row) => {
    if (value !== null) write(view, row * 16, value as V);
  });
  return new Uint8Array(view.buffer);
}

function writeDecimal(view: DataView, at: number, unscaled: bigint): void {
  view.setBigUint64(at, unscaled, true);
  view.setBigInt64(at + 8, unscaled >> 64n, true);
}

function writeInterval(view: DataView, at: number, { months, days, micros }: CalendarInterval): void {
  const nanos = micros * 1000n;
  if (BigInt.asIntN(64, nanos) !== nanos) {
    const detail = "The interval is too long for Arrow, which counts nanoseconds.";
    throw unclassifiedError("ArithmeticException", detail);
  }
  view.setInt32(at, months, true);
  view.setInt32(at + 4, days, true);
  view.setBigInt64(at + 8, nanos, true);
}
