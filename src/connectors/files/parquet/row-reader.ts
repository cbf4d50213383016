import { converter } from "../../../functions/cast/converter.js";
import type { Storage } from "../../../storage/storage.js";
import { DATE, type DataType, type Field, isSpatial } from "../../../types/data-type.js";
import type { Settings } from "../../../types/settings.js";
import { checkedWkb } from "../../../types/spatial/wkb.js";
import { decodeUtf8 } from "../../../types/utf8.js";
import type { Row, Value } from "../../../types/value.js";
import type { DataFile } from "../listing.js";
import { type Calendars, dateReader, timestampReader } from "./calendars.js";
import { conversionOf, findMember, wrongKind } from "./conversions.js";
import { leafReader, microsReader, uuidText } from "./leaf-values.js";
import { bytesOf, elementsOf, memberOf, type Raw, rawRows } from "./raw-rows.js";
import type { RowRange } from "./remote-ranges.js";
import { type Stored, type StoredLeaf, type StoredStruct, unreadable } from "./stored-type.js";
import { variantReader } from "./variants.js";

interface Reading {
  readonly file: DataFile;
  readonly storage: Storage;
  readonly settings: Settings;
  readonly calendars: Calendars;
  /** Whole row groups. By default all. */
  readonly rows?: RowRange;
}

type Read = (raw: Raw) => Value;

/** The rows of a file that DuckDB cannot read as Spark does. With `numbers`, each ends with its place in the file. */
export async function* fileRows(
  stored: StoredStruct,
  fields: readonly Field[],
  numbers: boolean,
  reading: Reading,
): AsyncIterable<readonly Row[]> {
  const read = structReader(stored, fields, [], reading);
  const places = fields.map(({ name }) => findMember(stored, name, reading.settings)).filter((at) => at >= 0);
  let index = BigInt(reading.rows?.start ?? 0);
  for await (const rows of rawRows(reading.file, places, reading.storage, reading.rows))
    yield rows.map((row) => (numbers ? [...read(row), index++] : read(row)));
}

function structReader(stored: StoredStruct, fields: readonly Field[], path: readonly string[], reading: Reading) {
  const places = fields.map(({ name }) => findMember(stored, name, reading.settings));
  const readers = fields.map(({ name, type }, i) =>
    valueReader(stored.fields[places[i]]?.stored, type, [...path, name], reading),
  );
  return (raw: Raw): Row => readers.map((read, i) => read(memberOf(raw, places[i])));
}

function valueReader(stored: Stored | undefined, type: DataType, path: readonly string[], reading: Reading): Read {
  if (!stored || type.kind === "null") return () => null;
  const read = presentReader(stored, type, path, reading);
  return (raw) => (raw === null || raw === undefined ? null : read(raw));
}

function presentReader(stored: Stored, type: DataType, path: readonly string[], reading: Reading): Read {
  if (stored.kind === "unreadable") throw unreadable(stored.annotation);
  if (stored.kind === "leaf") return convertedLeaf(stored, type, path, reading);
  if (stored.kind === "array" && type.kind === "array") {
    const read = valueReader(stored.element, type.element, [...path, "element"], reading);
    return (raw) => elementsOf(raw, stored.levels).map(read);
  }
  if (stored.kind === "map" && type.kind === "map") {
    const key = valueReader(stored.key, type.key, [...path, "key"], reading);
    const value = valueReader(stored.value, type.value, [...path, "value"], reading);
    return (raw) => {
      const entries = elementsOf(raw, 2);
      return {
        keys: entries.map((entry) => key(memberOf(entry, 0))),
        values: entries.map((entry) => value(memberOf(entry, 1))),
      };
    };
  }
  if (stored.kind === "variant" && type.kind === "variant") return variantReader(stored.parts);
  if (stored.kind === "struct" && type.kind === "variant") return variantReader(stored);
  if (stored.kind === "struct" && type.kind === "struct") return structReader(stored, type.fields, path, reading);
  throw wrongKind(stored, type, path, reading.file.path);
}

function convertedLeaf(stored: StoredLeaf, type: DataType, path: readonly string[], reading: Reading): Read {
  const { file, settings, calendars } = reading;
  const read = leafReader(stored);
  switch (conversionOf(stored, type, path, file.path)) {
    case "nanos":
    case "dateToDays":
      return read;
    case "time":
      return (raw) => microsReader(stored)(raw) * 1000n;
    case "shape":
      return (raw) => (isSpatial(type) ? [type.srid, checkedWkb(bytesOf(raw), type.kind)] : null);
    case "daysToDate":
      return (raw) => Number(raw);
    case "timestamp": {
      const [micros, rebased] = [microsReader(stored), timestampReader(stored, calendars)];
      return type.kind === "timestampNtz" ? read : (raw) => rebased(micros(raw));
    }
    case "date": {
      const [rebased, convert] = [dateReader(calendars), converter(DATE, type, settings)];
      return (raw) => convert(rebased(Number(raw)));
    }
    case "string":
      return (raw) => (stored.form === "uuid" ? uuidText : decodeUtf8)(bytesOf(raw));
    case "binary":
      return bytesOf;
    case "widen":
    case "narrow": {
      if (type.kind === "yearMonthInterval" || type.kind === "dayTimeInterval") return read;
      const convert = converter(stored.type, type, settings, "legacy");
      return (raw) => convert(read(raw));
    }
  }
}
