// The Spark type of each MySQL type.
import type { FieldPacket } from "mysql2";
import * as types from "../../../types/data-type.js";
import { hostZone } from "../../../types/datetime/zones.js";
import { cellReader, textOf, timeReader } from "../cells.js";
import type { Cell, CellReader, SourceColumn } from "../dialect.js";
import { boundedString, decimalOf } from "../schema.js";

export interface Reading {
  readonly prefersNtz: boolean;
  readonly timeZone: string;
  /** These three are the driver's properties of nearly the same names. */
  readonly tinyInt1IsBit: boolean;
  readonly yearIsDate: boolean;
  readonly zeroDates: string;
}

type Typed = Pick<SourceColumn, "typeName" | "type" | "read" | "notes">;

const UNSIGNED_FLAG = 32;
const BINARY_CHARSET = 63;
/** Lengths count the bytes that utf8mb4 may need. */
const BYTES_PER_CHARACTER = 4;
/** The number of decimals of a float that declares none. */
const FLOATING = 31;

/** By the protocol's number for a type: its name, and what it is when signed and when not. */
const NUMBERS = new Map<number, readonly [string, types.DataType, types.DataType]>([
  [1, ["TINYINT", types.BYTE, types.SHORT]],
  [2, ["SMALLINT", types.SHORT, types.INTEGER]],
  [9, ["MEDIUMINT", types.INTEGER, types.INTEGER]],
  [3, ["INT", types.INTEGER, types.LONG]],
  [8, ["BIGINT", types.LONG, types.decimalType(20, 0)]],
  [4, ["FLOAT", types.FLOAT, types.DOUBLE]],
  [5, ["DOUBLE", types.DOUBLE, types.DOUBLE]],
]);
const [NULL, TIMESTAMP, DATE, TIME, DATETIME, YEAR, BIT, JSON_TEXT, DECIMAL] = [6, 7, 10, 11, 12, 13, 16, 245, 246];
const [VARCHAR, CHAR, GEOMETRY] = [253, 254, 255];

export function sourceColumn(field: FieldPacket, reading: Reading): SourceColumn {
  const { name, columnType = NULL, columnLength = 0, decimals } = field;
  const isUnsigned = (Number(field.flags) & UNSIGNED_FLAG) !== 0;
  const number = NUMBERS.get(columnType);
  if (number?.[0] === "TINYINT" && columnLength === 1 && !isUnsigned && reading.tinyInt1IsBit)
    return { name, typeName: "BIT", type: types.BOOLEAN, scale: 0, isSigned: false };
  if (!number && columnType !== DECIMAL) return { name, scale: 0, isSigned: false, ...otherType(field, reading) };
  const scale = decimals === FLOATING ? 0 : decimals;
  // The length has room for a sign and a point.
  const digits = columnLength - (isUnsigned ? 0 : 1) - (scale > 0 ? 1 : 0);
  const type = number ? number[isUnsigned ? 2 : 1] : decimalOf(digits, scale);
  return {
    name,
    typeName: `${number?.[0] ?? "DECIMAL"}${isUnsigned ? " UNSIGNED" : ""}`,
    type,
    scale,
    isSigned: !isUnsigned,
  };
}

function otherType({ columnType, columnLength = 0, characterSet }: FieldPacket, reading: Reading): Typed {
  const local = reading.prefersNtz ? types.TIMESTAMP_NTZ : types.TIMESTAMP;
  const isBinary = characterSet === BINARY_CHARSET;
  const length = Math.floor(columnLength / BYTES_PER_CHARACTER);
  switch (columnType) {
    case BIT:
      if (columnLength === 1) return { typeName: "BIT", type: types.BOOLEAN, read: (cell) => bytesOf(cell)[0] !== 0 };
      return { typeName: "BIT", type: types.BINARY, notes: { binarylong: 1 }, read: binaryDigits };
    case DATE:
      return dated("DATE", types.DATE, reading);
    case DATETIME:
      return dated("DATETIME", local, reading);
    case TIMESTAMP:
      return dated("TIMESTAMP", types.TIMESTAMP, reading);
    case TIME:
      return { typeName: "TIME", type: local, notes: { logical_time_type: true }, read: timeReader(local, hostZone()) };
    case YEAR: {
      if (!reading.yearIsDate) return { typeName: "YEAR", type: types.SHORT };
      const read = dateReader(types.DATE, reading);
      return { typeName: "YEAR", type: types.DATE, read: (cell) => read(`${textOf(cell)}-01-01`) };
    }
    case JSON_TEXT:
      return { typeName: "JSON", type: types.STRING };
    case NULL:
      return { typeName: "NULL", type: types.NULL };
    case GEOMETRY:
      return { typeName: "GEOMETRY", type: types.BINARY };
    case CHAR:
    case VARCHAR: {
      const [kind, prefix] = columnType === CHAR ? (["char", ""] as const) : (["varchar", "VAR"] as const);
      if (isBinary) return { typeName: `${prefix}BINARY`, type: types.BINARY };
      return { typeName: `${prefix}CHAR`, type: boundedString(kind, length) };
    }
    default:
      return isBinary ? { typeName: "BLOB", type: types.BINARY } : { typeName: "TEXT", type: types.STRING };
  }
}

function dated(typeName: string, type: types.DataType, reading: Reading): Typed {
  return { typeName, type, read: dateReader(type, reading) };
}

/** MySQL may hold 0000-00-00 for a missing date, which by default is an error. */
function dateReader(type: types.DataType, { timeZone, zeroDates }: Reading): CellReader {
  const read = cellReader(type, timeZone);
  return (cell) => {
    const text = textOf(cell);
    if (zeroDates === "EXCEPTION" || !text.startsWith("0000-00-00")) return read(text);
    return zeroDates === "ROUND" ? read("0001-01-01") : null;
  };
}

function bytesOf(cell: Cell): Uint8Array {
  return cell instanceof Uint8Array ? cell : Buffer.from(textOf(cell));
}

/** Spark spells out each byte of a BIT(n) as a signed number in base 2, with no zeros in front. */
function binaryDigits(cell: Cell): Uint8Array {
  return Buffer.from([...Int8Array.from(bytesOf(cell))].map((byte) => (byte >>> 0).toString(2)).join(""));
}
