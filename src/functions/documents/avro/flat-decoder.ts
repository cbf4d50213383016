// Avro values that hold no others, as Spark's values.
import { type DataType, type DecimalType, isAnsiInterval } from "../../../types/data-type.js";
import { fitsLong, UNIT_MICROS } from "../../../types/datetime/micros.js";
import { decimalOutOfRange, fitDecimal, fitsPrecision, wholeDigits } from "../../../types/decimal.js";
import { isEnabled } from "../../../types/settings.js";
import type { Value } from "../../../types/value.js";
import type { ByteReader } from "../bytes/byte-reader.js";
import { readBytes, readChoice, readSize, readString } from "./encoding.js";
import type { Conversion } from "./matching.js";
import type { AvroSchema } from "./schema.js";
import { decimalOf, flatTypeOf, incompatible, logicalTypeOf } from "./sql-types.js";

export type Decode<T = Value> = (input: ByteReader) => T;

const MILLIS_PER_DAY = 86_400_000n;

const readInt: Decode<number> = (input) => input.zigzag();
const readLong: Decode<bigint> = (input) => input.bigint(input.zigzag());

/** `written` is `wanted`, or promotes to it. Undefined where Spark does not read `wanted` as the type. */
export function flatDecoder(
  written: AvroSchema,
  wanted: AvroSchema,
  type: DataType,
  conversion: Conversion,
): Decode | undefined {
  const { settings, calendar } = conversion;
  const isStrict = !isEnabled(settings, "spark.sql.legacy.avro.allowIncompatibleSchema");
  const isTemporal = /^(date|timestamp)/.test(type.kind);
  if (isStrict && isTemporal && isAnsiInterval(flatTypeOf(wanted, settings) ?? type)) return undefined;
  const readDays: Decode<number> = calendar ? (input) => calendar.days(input.zigzag()) : readInt;
  switch (`${wanted.kind} as ${type.kind}`) {
    case "boolean as boolean":
      return (input) => input.byte() === 1;
    case "int as integer":
    case "int as double":
    case "int as yearMonthInterval":
      return readInt;
    case "int as long":
    case "long as long":
    case "long as dayTimeInterval":
      return readLong;
    case "int as date":
      return readDays;
    case "int as timestampNtz":
      return logicalTypeOf(wanted) === "date" ? (input) => BigInt(readDays(input)) * UNIT_MICROS.day : undefined;
    case "long as time":
      return logicalTypeOf(wanted) === "time-micros"
        ? (input) => BigInt.asIntN(64, readLong(input) * 1000n)
        : undefined;
    case "long as date":
      return (input) => Number(BigInt.asIntN(32, readLong(input) / MILLIS_PER_DAY));
    case "long as timestamp":
    case "long as timestampNtz": {
      const read = microsDecoder(timestampUnit(wanted, type));
      return read && calendar && type.kind === "timestamp" ? (input) => calendar.micros(read(input)) : read;
    }
    case "float as float":
    case "float as double":
    case "double as double": {
      const read = numberDecoder(written);
      return wanted.kind === "float" && written.kind !== "float" ? (input) => Math.fround(read(input)) : read;
    }
    case "string as string":
      return readString;
    case "enum as string":
      return enumDecoder(written, wanted);
    case "bytes as binary":
    case "fixed as binary":
      return bytesDecoder(written);
    default:
      return type.kind === "decimal" ? decimalDecoder(written, wanted, type, isStrict) : undefined;
  }
}

/** A LONG with no logical type counts milliseconds. Undefined if it is the other kind of timestamp. */
export function timestampUnit(schema: AvroSchema, { kind }: DataType): "millis" | "micros" | undefined {
  const logical = logicalTypeOf(schema) ?? "";
  if (!/^(local-)?time(stamp)?-(millis|micros|nanos)$|^custom-decimal$/.test(logical)) return "millis";
  const stem = kind === "timestamp" ? "timestamp" : "local-timestamp";
  return (["millis", "micros"] as const).find((unit) => logical === `${stem}-${unit}`);
}

function microsDecoder(unit: "millis" | "micros" | undefined): Decode<bigint> | undefined {
  if (unit !== "millis") return unit && readLong;
  return (input) => {
    const micros = readLong(input) * 1000n;
    if (!fitsLong(micros)) throw input.damaged("a timestamp is out of range");
    return micros;
  };
}

function numberDecoder({ kind }: AvroSchema): Decode<number> {
  if (kind === "float") return (input) => input.bytes.readFloatLE(input.skip(4));
  return kind === "double" ? (input) => input.bytes.readDoubleLE(input.skip(8)) : readSize;
}

function bytesDecoder(written: AvroSchema): Decode<Buffer> {
  return written.kind === "fixed" ? (input) => input.take(written.size) : readBytes;
}

function enumDecoder(written: AvroSchema, wanted: AvroSchema): Decode | undefined {
  if (written.kind !== "enum" || wanted.kind !== "enum") return undefined;
  const known = new Set(wanted.symbols);
  return (input) => {
    const symbol = readChoice(input, written.symbols);
    const value = known.has(symbol) ? symbol : wanted.properties.default;
    if (typeof value === "string") return value;
    throw incompatible(`The Avro enum ${wanted.name} has no symbol ${symbol}, and no default.`);
  };
}

function decimalDecoder(written: AvroSchema, wanted: AvroSchema, type: DecimalType, isStrict: boolean) {
  const stored = decimalOf(wanted);
  if (!stored || (isStrict && wanted.kind !== "long" && wholeDigits(stored) > wholeDigits(type))) return undefined;
  const { scale } = stored;
  const sizeOf: Decode<number> = written.kind === "fixed" ? () => written.size : readSize;
  const read: Decode<bigint> = wanted.kind === "long" ? readLong : (input) => readSigned(input, sizeOf(input));
  return (input: ByteReader) => {
    const unscaled = read(input);
    if (!fitsPrecision(unscaled, stored.precision)) throw decimalOutOfRange({ unscaled, scale }, stored);
    return scale === type.scale && isStrict ? unscaled : (fitDecimal({ unscaled, scale }, type) ?? null);
  };
}

/** Two's complement, with the high byte first. */
function readSigned(input: ByteReader, size: number): bigint {
  const start = input.skip(size);
  if (size === 0) throw input.damaged("a decimal has no bytes");
  if (size <= 6) return BigInt(input.bytes.readIntBE(start, size));
  if (size === 8) return input.bytes.readBigInt64BE(start);
  return BigInt.asIntN(8 * size, BigInt(`0x${input.bytes.toString("hex", start, input.at)}`));
}
