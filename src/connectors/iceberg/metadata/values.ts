// Single values in the forms that Iceberg stores them in: bytes for bounds, Avro for partitions, and JSON for defaults.
import { unsupported } from "../../../errors/query-error.js";
import { converter } from "../../../functions/cast/converter.js";
import { type DataType, STRING } from "../../../types/data-type.js";
import { MICROS_PER_DAY } from "../../../types/datetime/micros.js";
import { signedBytes } from "../../../types/integers.js";
import { DEFAULT_SETTINGS, type Settings } from "../../../types/settings.js";
import { asBuffer, decodeUtf8, encodeUtf8 } from "../../../types/utf8.js";
import type { Present, Value } from "../../../types/value.js";
import { bigEndian, uuidText } from "../../files/parquet/leaf-values.js";
import type { Datum } from "../manifests/avro-records.js";
import { sparkType } from "./schemas.js";
import type { NestedField } from "./table-metadata.js";

/** How files are read, written and partitioned does not depend on the session. */
export const TABLE_SETTINGS: Settings = { ...DEFAULT_SETTINGS, timeZone: "UTC", caseSensitive: true, ansi: false };

/** A column that has been widened may have bounds of its earlier type, which their length tells. NULL if they are unsound. */
export function fromBytes(stored: Uint8Array, { kind }: DataType): Value {
  const bytes = asBuffer(stored);
  if (kind === "string") return decodeUtf8(bytes);
  if (kind === "binary") return bytes;
  if (kind === "decimal") return bigEndian(bytes);
  if (kind === "boolean") return bytes[0] !== 0;
  if (bytes.length !== 4 && bytes.length !== 8) return null;
  const isShort = bytes.length === 4;
  switch (kind) {
    case "integer":
    case "date":
      return bytes.readInt32LE();
    case "long":
      return isShort ? BigInt(bytes.readInt32LE()) : bytes.readBigInt64LE();
    case "timestamp":
    case "timestampNtz":
      return isShort ? BigInt(bytes.readInt32LE()) * BigInt(MICROS_PER_DAY) : bytes.readBigInt64LE();
    case "float":
    case "double":
      return isShort ? bytes.readFloatLE() : bytes.readDoubleLE();
    default:
      return null;
  }
}

export function toBytes(value: Present, { kind }: DataType): Uint8Array {
  if (value instanceof Uint8Array) return value;
  if (typeof value === "string") return encodeUtf8(value);
  if (typeof value === "boolean") return Uint8Array.of(Number(value));
  if (typeof value === "bigint")
    return kind === "decimal" ? signedBytes(value) : new Uint8Array(BigInt64Array.of(value).buffer);
  const Holder = kind === "double" ? Float64Array : kind === "float" ? Float32Array : Int32Array;
  return new Uint8Array(Holder.of(Number(value)).buffer);
}

/** A partition's value, which may have been written before its column was widened. */
export function fromDatum(datum: Datum | undefined, { kind }: DataType): Value {
  if (datum instanceof Uint8Array)
    return kind === "decimal" ? bigEndian(datum) : kind === "string" ? uuidText(datum) : datum;
  if (typeof datum === "object" || datum === undefined) return null;
  if (typeof datum === "number" && kind === "timestampNtz") return BigInt(datum) * BigInt(MICROS_PER_DAY);
  return typeof datum === "number" && kind === "long" ? BigInt(datum) : datum;
}

/** Reads what a cast to STRING gave, but for binaries, which are in hexadecimal. */
export function fromText(text: string, type: DataType): Value {
  return type.kind === "binary" ? Buffer.from(text, "hex") : converter(STRING, type, TABLE_SETTINGS, "ansi")(text);
}

/** The value of a field in the files that lack it. */
export function initialDefault({ name, type, "initial-default": json = null }: NestedField): Value {
  if (json === null) return null;
  if (typeof type !== "string") throw unsupported(`the default value of the Iceberg column ${name}, which is nested`);
  return fromText(String(json), sparkType(type));
}
