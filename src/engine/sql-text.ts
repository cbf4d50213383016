import { invalidUtf8 } from "../errors/execution-errors.js";
import { unsupported } from "../errors/query-error.js";
import { type Sql, sql } from "../functions/sql.js";
import type { SqlText } from "../plan/plan.js";
import { BINARY, type DataType, SPATIAL_PARTS } from "../types/data-type.js";
import { formatDecimal } from "../types/decimal.js";
import type { CalendarInterval, MapValue, Row, Value, VariantValue } from "../types/value.js";
import { engineTypeSql } from "./engine-types.js";

/** For connectors, which write their scans as strings. */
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
  type: (type) => engineTypeSql(type).render(),
};

/** Spark's strings may hold bytes that are not UTF-8, which we keep as lone surrogates. DuckDB's may not. */
export function requireUnicode(text: string): string {
  if (text.isWellFormed()) return text;
  throw invalidUtf8();
}

function stringSql(text: string): Sql {
  return sql.raw(sqlText.string(text));
}

export function castSql(value: Sql, type: DataType): Sql {
  return sql`CAST(${value} AS ${engineTypeSql(type)})`;
}

export function structSql(members: readonly Sql[]): Sql {
  return sql`struct_pack(${(members.length > 0 ? members : [sql`true`]).map((member, i) => sql`f${i} := ${member}`)})`;
}

/** DuckDB holds its infinities as the largest count of days or microseconds and its opposite, and makes them only by name. */
function rangeEndSql(value: Value, largest: number | bigint, type: DataType): Sql | undefined {
  return value === largest || value === -largest
    ? castSql(value === largest ? sql`'infinity'` : sql`'-infinity'`, type)
    : undefined;
}

export function literalSql(value: Value, type: DataType): Sql {
  if (value === null) return castSql(sql`NULL`, type);
  switch (type.kind) {
    case "null":
    case "boolean":
      return value ? sql`true` : sql`false`;
    case "byte":
    case "short":
    case "integer":
    case "long":
    case "float":
    case "double":
    case "time":
    case "yearMonthInterval":
    case "dayTimeInterval":
      return castSql(stringSql(Object.is(value, -0) ? "-0.0" : String(value)), type);
    case "decimal":
      return castSql(stringSql(formatDecimal(value as bigint, type.scale)), type);
    case "string":
      return stringSql(value as string);
    case "binary":
      return sql`from_hex(${stringSql(Buffer.from(value as Uint8Array).toString("hex"))})`;
    case "date":
      return rangeEndSql(value, 2 ** 31 - 1, type) ?? sql`(DATE '1970-01-01' + ${value as number})`;
    case "timestamp":
    case "timestampNtz":
      return rangeEndSql(value, 2n ** 63n - 1n, type) ?? sql`make_timestamp(CAST('${value as bigint}' AS BIGINT))`;
    case "calendarInterval": {
      const { months, days, micros } = value as CalendarInterval;
      return sql`(to_months(${months}) + to_days(${days}) + to_microseconds(${micros}))`;
    }
    case "array":
      return castSql(sql`[${(value as Row).map((element) => literalSql(element, type.element))}]`, type);
    case "map": {
      const { keys, values } = value as MapValue;
      const entries = keys.map((key, i) => structSql([literalSql(key, type.key), literalSql(values[i], type.value)]));
      return castSql(sql`[${entries}]`, type);
    }
    case "struct":
      return structSql(type.fields.map((member, i) => literalSql((value as Row)[i], member.type)));
    case "geometry":
    case "geography":
      return literalSql(value, SPATIAL_PARTS);
    case "variant": {
      const variant = value as VariantValue;
      return structSql([literalSql(variant.value, BINARY), literalSql(variant.metadata, BINARY)]);
    }
  }
}
