import { invalidUtf8 } from "../errors/execution-errors.js";
import { unsupported } from "../errors/query-error.js";
import type { SqlText } from "../plan/plan.js";
import { BINARY, type DataType } from "../types/data-type.js";
import { formatDecimal } from "../types/decimal.js";
import type { CalendarInterval, MapValue, Row, Value, VariantValue } from "../types/value.js";
import { engineTypeSql } from "./engine-types.js";

export const sqlText: SqlText = {
  string(text) {
    const quoted = `'${requireUnicode(text).replaceAll("'", "''")}'`;
    // A NUL would end the statement on its way through C.
    return text.includes("\0") ? `(${quoted.replaceAll("\0", "' || chr(0) || '")})` : quoted;
  },
  identifier(name) {
    if (name.includes("\0")) throw unsupported("a NUL character in the name of a file's column");
    return `"${requireUnicode(name).replaceAll('"', '""')}"`;
  },
  type: engineTypeSql,
};

/** Spark's strings may hold bytes that are not UTF-8, which we keep as lone surrogates. DuckDB's may not. */
export function requireUnicode(text: string): string {
  if (text.isWellFormed()) return text;
  throw invalidUtf8();
}

export function castSql(sql: string, type: DataType): string {
  return `CAST(${sql} AS ${engineTypeSql(type)})`;
}

export function structSql(members: readonly string[]): string {
  return `struct_pack(${(members.length > 0 ? members : ["true"]).map((sql, i) => `f${i} := ${sql}`).join(", ")})`;
}

/** DuckDB holds its infinities as the largest count of days or microseconds and its opposite, and makes them only by name. */
function rangeEndSql(value: Value, largest: number | bigint, type: DataType): string | undefined {
  return value === largest || value === -largest
    ? castSql(value === largest ? "'infinity'" : "'-infinity'", type)
    : undefined;
}

export function literalSql(value: Value, type: DataType): string {
  if (value === null) return castSql("NULL", type);
  switch (type.kind) {
    case "null":
    case "boolean":
      return String(value);
    case "byte":
    case "short":
    case "integer":
    case "long":
    case "float":
    case "double":
    case "yearMonthInterval":
    case "dayTimeInterval":
      return castSql(`'${Object.is(value, -0) ? "-0.0" : value}'`, type);
    case "decimal":
      return castSql(`'${formatDecimal(value as bigint, type.scale)}'`, type);
    case "string":
      return sqlText.string(value as string);
    case "binary":
      return `from_hex('${Buffer.from(value as Uint8Array).toString("hex")}')`;
    case "date":
      return rangeEndSql(value, 2 ** 31 - 1, type) ?? `(DATE '1970-01-01' + ${value})`;
    case "timestamp":
    case "timestampNtz":
      return rangeEndSql(value, 2n ** 63n - 1n, type) ?? `make_timestamp(CAST('${value}' AS BIGINT))`;
    case "calendarInterval": {
      const { months, days, micros } = value as CalendarInterval;
      return `(to_months(${months}) + to_days(${days}) + to_microseconds(${micros}))`;
    }
    case "array":
      return castSql(`[${(value as Row).map((element) => literalSql(element, type.element))}]`, type);
    case "map": {
      const { keys, values } = value as MapValue;
      const entries = keys.map((key, i) => structSql([literalSql(key, type.key), literalSql(values[i], type.value)]));
      return castSql(`[${entries}]`, type);
    }
    case "struct":
      return structSql(type.fields.map((member, i) => literalSql((value as Row)[i], member.type)));
    case "variant": {
      const variant = value as VariantValue;
      return structSql([literalSql(variant.value, BINARY), literalSql(variant.metadata, BINARY)]);
    }
  }
}
