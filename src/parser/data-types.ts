import { parseError } from "../errors/query-error.js";
import { collationNamed } from "../types/collation/names.js";
import {
  ANY_SRID,
  arrayType,
  BINARY,
  BOOLEAN,
  BYTE,
  CALENDAR_INTERVAL,
  DATE,
  DAY_TIME_UNITS,
  type DataType,
  DOUBLE,
  type Field,
  FLOAT,
  INTEGER,
  LONG,
  mapType,
  NULL,
  SHORT,
  STRING,
  type StringType,
  structType,
  TIME,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  VARIANT,
  YEAR_MONTH_UNITS,
} from "../types/data-type.js";
import { timeType } from "../types/datetime/time-of-day.js";
import { checkedDecimalType } from "../types/decimal.js";
import { spatialType } from "../types/spatial/reference-systems.js";
import type { Cursor } from "./cursor.js";
import { atName, identifier, multipartName } from "./names.js";
import { stringLiteral, unsignedInteger } from "./strings.js";

const PLAIN_TYPES: Readonly<Record<string, DataType | undefined>> = {
  BOOLEAN,
  TINYINT: BYTE,
  BYTE,
  SMALLINT: SHORT,
  SHORT,
  INT: INTEGER,
  INTEGER,
  BIGINT: LONG,
  LONG,
  FLOAT,
  REAL: FLOAT,
  DOUBLE,
  DATE,
  TIMESTAMP_LTZ: TIMESTAMP,
  TIMESTAMP_NTZ,
  BINARY,
  VOID: NULL,
  VARIANT,
};

export function dataType(cursor: Cursor): DataType {
  if (!atName(cursor) && !cursor.at("TIME")) throw cursor.unexpected("a data type");
  const first = cursor.next();
  switch (first.key) {
    case "ARRAY":
    case "MAP":
    case "STRUCT":
      return cursor.nested(() => nestedType(cursor, first.key));
    case "STRING":
      return collated(cursor, STRING);
    case "CHAR":
    case "CHARACTER":
    case "VARCHAR":
      return boundedString(cursor, first.key);
    case "DECIMAL":
    case "DEC":
    case "NUMERIC": {
      const [precision = 10, scale = 0, extra] = cursor.at("(") ? cursor.parenthesizedList(unsignedInteger) : [];
      if (extra !== undefined) break;
      return checkedDecimalType(precision, scale);
    }
    case "INTERVAL":
      return intervalType(cursor);
    case "TIMESTAMP":
      if (cursor.accept("WITH", "LOCAL", "TIME", "ZONE")) return TIMESTAMP;
      return cursor.accept("WITHOUT", "TIME", "ZONE") ? TIMESTAMP_NTZ : cursor.settings.timestampType;
    case "TIME": {
      const type = cursor.at("(") ? timeType(cursor.parenthesized(unsignedInteger)) : TIME;
      cursor.accept("WITHOUT", "TIME", "ZONE");
      return type;
    }
    case "GEOMETRY":
    case "GEOGRAPHY": {
      if (!cursor.at("(")) break;
      const srid = cursor.parenthesized(() => (cursor.accept("ANY") ? ANY_SRID : unsignedInteger(cursor)));
      return spatialType(first.key === "GEOMETRY" ? "geometry" : "geography", srid);
    }
  }
  const plain = PLAIN_TYPES[first.key];
  if (plain && !(cursor.at("(") && cursor.peek(1).kind === "number")) return plain;
  if (cursor.at("(")) cursor.parenthesizedList(unsignedInteger);
  if (cursor.options.takesAnyType) return NULL;
  const typeName = `"${cursor.textFrom(first).toUpperCase()}"`;
  throw parseError("UNSUPPORTED_DATATYPE", `There is no data type ${typeName}.`, { typeName });
}

export function collationName(cursor: Cursor): string {
  return collationNamed(multipartName(cursor).join("."));
}

function collated(cursor: Cursor, type: StringType): StringType {
  return cursor.accept("COLLATE") ? { ...type, collation: collationName(cursor) } : type;
}

function boundedString(cursor: Cursor, word: string): DataType {
  if (!cursor.at("(")) {
    throw parseError("DATATYPE_MISSING_SIZE", `${word} needs a length, as in ${word}(10).`, { type: `"${word}"` });
  }
  const length = cursor.parenthesized(unsignedInteger);
  return collated(cursor, { kind: "string", bound: { kind: word === "VARCHAR" ? "varchar" : "char", length } });
}

function intervalType(cursor: Cursor): DataType {
  const first = cursor.acceptAny("YEAR", "MONTH", "DAY", "HOUR", "MINUTE", "SECOND");
  if (!first) return CALENDAR_INTERVAL;
  if (!cursor.accept("TO")) return intervalTypeOf(first);
  const yearMonth = first === "YEAR" || first === "MONTH";
  return intervalTypeOf(first, yearMonth ? cursor.expectAny("MONTH") : cursor.expectAny("HOUR", "MINUTE", "SECOND"));
}

function intervalTypeOf(first: string, last?: string): DataType {
  const [from, to] = [first, last ?? first].map((unit) => unit.toLowerCase());
  const range = <Unit extends string>(units: readonly Unit[]) => {
    const names: readonly string[] = units;
    const [start, end] = [from, to].map((word) => names.indexOf(word));
    return start >= 0 && (start < end || !last) ? { start: units[start], end: units[end] } : undefined;
  };
  const [months, micros] = [range(YEAR_MONTH_UNITS), range(DAY_TIME_UNITS)];
  if (months) return { kind: "yearMonthInterval", ...months };
  if (micros) return { kind: "dayTimeInterval", ...micros };
  throw parseError("_LEGACY_ERROR_TEMP_0028", `No interval runs from ${from} to ${to}.`, { from, to });
}

function nestedType(cursor: Cursor, word: string): DataType {
  if (word === "STRUCT" && cursor.accept("<>")) return structType([]);
  if (!cursor.accept("<")) {
    const detail = `${word} needs its contents in angle brackets.`;
    throw parseError(`INCOMPLETE_TYPE_DEFINITION.${word}`, detail, word === "ARRAY" ? { elementType: "<INT>" } : {});
  }
  const type = nestedContents(cursor, word);
  cursor.expect(">");
  return type;
}

function nestedContents(cursor: Cursor, word: string): DataType {
  if (word === "STRUCT") return structType(cursor.at(">") ? [] : cursor.list(structField));
  const first = dataType(cursor);
  if (word === "ARRAY") return arrayType(first);
  cursor.expect(",");
  return mapType(first, dataType(cursor));
}

export function structField(cursor: Cursor): Field {
  const name = identifier(cursor);
  cursor.accept(":");
  return fieldNamed(cursor, name);
}

/** `name type [NOT NULL] [COMMENT text]` */
export function columnType(cursor: Cursor): Field {
  return fieldNamed(cursor, identifier(cursor));
}

function fieldNamed(cursor: Cursor, name: string): Field {
  const field = { name, type: dataType(cursor), nullable: !cursor.accept("NOT", "NULL") };
  return cursor.accept("COMMENT") ? { ...field, metadata: JSON.stringify({ comment: stringLiteral(cursor) }) } : field;
}
