import { type Batch, vectorValues } from "../../types/batch.js";
import type { DataType, Field } from "../../types/data-type.js";
import { madeValid } from "../../types/utf8.js";
import type * as held from "../../types/value.js";
import { clientError } from "../spark-error.js";
import type { Row } from "../typing/rows.js";
import { Decimal } from "./decimal.js";
import { CalendarInterval, DayTimeInterval, YearMonthInterval } from "./intervals.js";
import { Geography, Geometry } from "./spatial.js";
import { LocalDate, LocalDateTime, LocalTime, Timestamp } from "./temporal.js";
import { Variant } from "./variant.js";

type Decoder = (value: held.Value) => unknown;

const asIs: Decoder = (value) => value;

/** Turns a type's values into those that users get. */
export function decoder(type: DataType): Decoder {
  switch (type.kind) {
    case "null":
    case "boolean":
    case "byte":
    case "short":
    case "integer":
    case "long":
    case "float":
    case "double":
      return asIs;
    case "string":
      return unlessNull(madeValid);
    case "binary":
      return unlessNull(ownCopy);
    case "decimal":
      return unlessNull((unscaled: bigint) => new Decimal(unscaled, type.scale));
    case "date":
      return unlessNull((days: number) => new LocalDate(days));
    case "time":
      return unlessNull((nanos: bigint) => new LocalTime(nanos));
    case "timestamp":
      return unlessNull((micros: bigint) => new Timestamp(micros));
    case "timestampNtz":
      return unlessNull((micros: bigint) => new LocalDateTime(micros));
    case "yearMonthInterval":
      return unlessNull((months: number) => new YearMonthInterval(months));
    case "dayTimeInterval":
      return unlessNull((micros: bigint) => new DayTimeInterval(micros));
    case "calendarInterval":
      return unlessNull(
        ({ months, days, micros }: held.CalendarInterval) => new CalendarInterval(months, days, micros),
      );
    case "variant":
      return unlessNull(({ value, metadata }: held.VariantValue) => new Variant(ownCopy(value), ownCopy(metadata)));
    case "geometry":
      return unlessNull(([srid, wkb]: held.SpatialValue) => new Geometry(ownCopy(wkb), srid));
    case "geography":
      return unlessNull(([srid, wkb]: held.SpatialValue) => new Geography(ownCopy(wkb), srid));
    case "array": {
      const decodeElement = decoder(type.element);
      return unlessNull((elements: held.Row) => elements.map(decodeElement));
    }
    case "map": {
      const [decodeKey, decodeValue] = [decoder(type.key), decoder(type.value)];
      return unlessNull(
        ({ keys, values }: held.MapValue) => new Map(keys.map((key, i) => [decodeKey(key), decodeValue(values[i])])),
      );
    }
    case "struct": {
      const decoders = type.fields.map((member) => decoder(member.type));
      return unlessNull((values: held.Row) =>
        Object.fromEntries(type.fields.map(({ name }, i) => [name, decoders[i](values[i])])),
      );
    }
  }
}

/** The type beside a value says how it is held, which the compiler cannot know. */
function unlessNull<Held extends held.Present>(decode: (value: Held) => unknown): Decoder {
  return (value) => (value === null ? null : decode(value as Held));
}

/** A view would keep its whole batch alive, and writing to it could change rows that a local session has cached. */
function ownCopy(bytes: Uint8Array): Uint8Array {
  return new Uint8Array(bytes);
}

function decodedColumns(batch: Batch, types: readonly DataType[]): (readonly unknown[])[] {
  return types.map((type, i) => {
    const values = vectorValues(batch.columns[i], type, batch.length);
    const decode = decoder(type);
    return decode === asIs ? values : values.map(decode);
  });
}

export function rowArrays(batch: Batch, types: readonly DataType[]): unknown[][] {
  const columns = decodedColumns(batch, types);
  return Array.from({ length: batch.length }, (_, row) => columns.map((values) => values[row]));
}

export function rowObjects(batch: Batch, fields: readonly Field[]): Row[] {
  const names = fields.map(({ name }) => name);
  // Copies of one blank row share a shape, and own every key, so that assigning to `__proto__` sets a column.
  const blank: Row = Object.fromEntries(names.map((name) => [name, null]));
  if (Object.keys(blank).length < names.length) {
    const repeated = names.find((name, i) => names.indexOf(name) < i);
    const advice = "Rename or drop one of them, or use collectArrays().";
    throw clientError("DUPLICATE_COLUMN", `A row object cannot hold two columns named "${repeated}". ${advice}`);
  }
  const rows = new Array<Row>(batch.length);
  for (let row = 0; row < rows.length; row++) rows[row] = { ...blank };
  const types = fields.map(({ type }) => type);
  for (const [i, values] of decodedColumns(batch, types).entries()) {
    const name = names[i];
    for (let row = 0; row < rows.length; row++) rows[row][name] = values[row];
  }
  return rows;
}
