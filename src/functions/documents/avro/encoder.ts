// Encodes Spark's values with an Avro schema.
import { runtimeError } from "../../../errors/query-error.js";
import { type DataType, type DecimalType, type StructType, sameType } from "../../../types/data-type.js";
import { floorDivide } from "../../../types/datetime/micros.js";
import { quoteName } from "../../../types/type-names.js";
import type { MapValue, Row, Value } from "../../../types/value.js";
import type { ByteWriter } from "../bytes/byte-writer.js";
import { writeBytes, writeItems, writeString } from "./encoding.js";
import { timestampUnit } from "./flat-decoder.js";
import { inHashOrder, stringHash } from "./map-order.js";
import { type Conversion, matchFields } from "./matching.js";
import { type AvroRecord, type AvroSchema, branchesOf, nonNullBranches, shortName } from "./schema.js";
import { decimalOf, describe, incompatible, isNullable, logicalTypeOf, mismatch, widerBranch } from "./sql-types.js";

export type Encode<T = Value> = (output: ByteWriter, value: T) => void;
type Path = readonly string[];

export function encoder(type: DataType, schema: AvroSchema, conversion: Conversion, path: Path = []): Encode {
  const encodeNull = nullEncoder(schema, path);
  const encode =
    type.kind === "null" && isNullable(schema) ? encodeNull : branchEncoder(type, schema, conversion, path);
  return (output, value) => (value === null ? encodeNull : encode)(output, value);
}

function nullEncoder(schema: AvroSchema, path: Path): Encode {
  const index = branchesOf(schema).findIndex(({ kind }) => kind === "null");
  if (index >= 0) return schema.kind === "union" ? (output) => output.zigzag(index) : () => {};
  const [name, dataType] = [quoteName(path.at(-1) ?? ""), `"${shortName(schema)}"`];
  return () => {
    const detail = `${describe(path)} is NULL, and its Avro type ${dataType} is no union with null.`;
    throw runtimeError("AVRO_CANNOT_WRITE_NULL_FIELD", detail, { name, dataType });
  };
}

/** For a value that is not NULL. A struct of `member0`, `member1` and so on goes to the branch of its first value. */
function branchEncoder(type: DataType, schema: AvroSchema, conversion: Conversion, path: Path): Encode {
  if (schema.kind !== "union") return presentEncoder(type, schema, conversion, path);
  const indexed = (branch: AvroSchema, branchType: DataType): Encode => {
    const [index, encode] = [schema.branches.indexOf(branch), presentEncoder(branchType, branch, conversion, path)];
    return (output, value) => {
      output.zigzag(index);
      encode(output, value);
    };
  };
  const branches = nonNullBranches(schema);
  const only = branches.length === 1 ? branches[0] : type.kind === "struct" ? undefined : widerBranch(branches);
  if (only) return indexed(only, type);
  const fields = type.kind === "struct" ? type.fields : [];
  const areMembers = conversion.isPositional || fields.every(({ name }, i) => name === `member${i}`);
  if (type.kind !== "struct" || fields.length !== branches.length || !areMembers) throw mismatch(schema, type, path);
  const [members, encodeNull] = [
    branches.map((branch, i) => indexed(branch, fields[i].type)),
    nullEncoder(schema, path),
  ];
  return (output, value) => {
    const at = (value as Row).findIndex((member) => member !== null);
    if (at < 0) encodeNull(output, null);
    else members[at](output, (value as Row)[at]);
  };
}

function presentEncoder(type: DataType, schema: AvroSchema, conversion: Conversion, path: Path): Encode {
  const encode = nestedEncoder(type, schema, conversion, path) ?? flatEncoder(type, schema, conversion, path);
  if (!encode) throw mismatch(schema, type, path);
  return encode as Encode;
}

function nestedEncoder(type: DataType, schema: AvroSchema, conversion: Conversion, path: Path) {
  if (type.kind === "struct" && schema.kind === "record") return recordEncoder(type, schema, conversion, path);
  if (type.kind === "array" && schema.kind === "array") {
    const encode = encoder(type.element, schema.items, conversion, path);
    return (output: ByteWriter, items: Row) => writeItems(output, items, (item) => encode(output, item));
  }
  if (type.kind !== "map" || type.key.kind !== "string" || schema.kind !== "map") return undefined;
  const encode = encoder(type.value, schema.values, conversion, path);
  return (output: ByteWriter, map: MapValue) => {
    const { keys, values } = inHashOrder(new Map(map.keys.map((key, i) => [String(key), map.values[i]])), stringHash);
    writeItems(output, [...keys.keys()], (i) => {
      writeString(output, String(keys[i]));
      encode(output, values[i]);
    });
  };
}

function recordEncoder({ fields }: StructType, record: AvroRecord, conversion: Conversion, path: Path): Encode<Row> {
  const matched = matchFields(record, fields, conversion);
  const extra = fields.find((_, i) => !matched[i]);
  if (extra) throw incompatible(`${describe([...path, extra.name])} is not in the Avro schema.`);
  const places = record.fields.map((member) => matched.indexOf(member));
  const encoders = record.fields.map(({ name, schema }, i) => {
    if (places[i] >= 0) return encoder(fields[places[i]].type, schema, conversion, [...path, name]);
    if (schema.kind === "union" && isNullable(schema)) return nullEncoder(schema, path);
    throw incompatible(`${describe([...path, name])} is required by the Avro schema, and the rows do not have it.`);
  });
  return (output, row) => {
    for (let i = 0; i < places.length; i++) encoders[i](output, places[i] < 0 ? null : row[places[i]]);
  };
}

function flatEncoder(
  type: DataType,
  schema: AvroSchema,
  { calendar }: Conversion,
  path: Path,
): Encode<never> | undefined {
  if (type.kind === "decimal") return decimalEncoder(type, schema);
  if (type.kind === "string" && schema.kind === "enum")
    return (output, symbol: string) => {
      const index = schema.symbols.indexOf(symbol);
      if (index < 0) throw incompatible(`${describe(path)} is "${symbol}", which the enum ${schema.name} lacks.`);
      output.zigzag(index);
    };
  if (type.kind === "binary" && schema.kind === "fixed")
    return (output, bytes: Uint8Array) => {
      if (bytes.length !== schema.size)
        throw incompatible(`${describe(path)} has ${bytes.length} bytes, and its Avro type has ${schema.size}.`);
      output.bytes(bytes);
    };
  switch (`${type.kind} as ${schema.kind}`) {
    case "boolean as boolean":
      return (output, value: boolean) => output.byte(Number(value));
    case "byte as int":
    case "short as int":
    case "integer as int":
    case "yearMonthInterval as int":
    case "long as long":
    case "dayTimeInterval as long":
      return (output, value: number | bigint) => output.zigzag(value);
    case "float as float":
      return (output, value: number) => output.float(value);
    case "double as double":
      return (output, value: number) => output.double(value);
    case "string as string":
      return writeString;
    case "binary as bytes":
      return writeBytes;
    case "date as int":
      return (output, days: number) => output.zigzag(calendar?.days(days) ?? days);
    case "time as long":
      return logicalTypeOf(schema) === "time-micros"
        ? (output, nanos: bigint) => output.zigzag(nanos / 1000n)
        : undefined;
    case "timestamp as long":
    case "timestampNtz as long": {
      const [unit, rebase] = [timestampUnit(schema, type), type.kind === "timestamp" ? calendar : undefined];
      if (!unit) return undefined;
      return (output, instant: bigint) => {
        const micros = rebase?.micros(instant) ?? instant;
        output.zigzag(unit === "millis" ? floorDivide(micros, 1000n) : micros);
      };
    }
    default:
      return undefined;
  }
}

/** Two's complement, with the high byte first. */
function decimalEncoder(type: DecimalType, schema: AvroSchema): Encode<bigint> | undefined {
  const stored = decimalOf(schema);
  if (!stored || schema.kind === "long" || !sameType(stored, type)) return undefined;
  return (output, unscaled) => {
    const bits = () => (unscaled < 0n ? ~unscaled : unscaled).toString(2).length;
    const size = schema.kind === "fixed" ? schema.size : (bits() >> 3) + 1;
    if (schema.kind !== "fixed") output.zigzag(size);
    for (let shift = 8 * size - 8; shift >= 0; shift -= 8) output.byte(Number((unscaled >> BigInt(shift)) & 0xffn));
  };
}
