// `to_json` and `to_csv` in the engine, for the usual options. The writers of those files use them too.
import type { Call } from "../../plan/expression.js";
import { type DataType, isIntegral, STRING } from "../../types/data-type.js";
import { parserPolicy } from "../../types/datetime/patterns.js";
import { isEnabled, type Settings } from "../../types/settings.js";
import type { ScalarLowering } from "../definition.js";
import { nativeWhen } from "../native-when.js";
import { type Sql, sql } from "../sql.js";
import { optionsOf } from "./arguments.js";
import { quoteJson } from "./json/text.js";

/** The text of a value that needs no escapes, where `holds` is true or is not given. */
interface PlainText {
  readonly text: Sql;
  readonly holds?: Sql;
}

function plainText(value: Sql, type: DataType, settings: Settings): PlainText | undefined {
  const text = sql`CAST(${value} AS VARCHAR)`;
  if (isIntegral(type) || type.kind === "boolean") return { text };
  if (type.kind === "decimal") return type.scale <= 6 && type.scale < type.precision ? { text } : undefined;
  if (type.kind === "double") return { text, holds: sql`(abs(${value}) BETWEEN 1e-3 AND 9999999e0 OR ${value} = 0)` };
  if (parserPolicy(settings) === "LEGACY") return undefined;
  const holds = sql`${value} BETWEEN DATE '1000-01-01' AND DATE '9999-12-31'`;
  if (type.kind === "date") return { text, holds };
  if (type.kind === "timestampNtz") return { text: sql`strftime(${value}, '%Y-%m-%dT%H:%M:%S.%g')`, holds };
  const isUtc = type.kind === "timestamp" && settings.timeZone === "UTC";
  return isUtc ? { text: sql`strftime(${value}, '%Y-%m-%dT%H:%M:%S.%gZ')`, holds } : undefined;
}

const member = (struct: Sql, index: number) => sql`struct_extract_at(${struct}, ${index + 1})`;

export function lowerToJson([whole]: readonly Sql[], call: Call, native: ScalarLowering): Sql | undefined {
  const { settings } = call;
  const { type: wholeType } = call.args[0];
  const omitsNulls = isEnabled(settings, "spark.sql.jsonGenerator.ignoreNullFields", true);
  if (Object.keys(optionsOf(call)).length > 0 || !omitsNulls || !["struct", "array"].includes(wholeType.kind))
    return undefined;

  /** NULL for NULL. */
  function json(value: Sql, type: DataType, depth: number): Sql {
    const slowly = () => native.evaluate("json_text", [{ sql: value, type }], STRING);
    if (type.kind === "string" || (type.kind === "array" && isIntegral(type.element)))
      return sql`CAST(to_json(${value}) AS VARCHAR)`;
    if (type.kind === "struct" && type.fields.length > 0) {
      const members = type.fields.map(
        (field, i) =>
          sql`${native.literal(`${quoteJson(field.name)}:`, STRING)} || ${json(member(value, i), field.type, depth)}`,
      );
      return sql`(CASE WHEN ${value} IS NOT NULL THEN concat('{', concat_ws(',', ${members}), '}') END)`;
    }
    if (type.kind === "array") {
      const item = sql`j${depth}`;
      const items = sql`list_transform(${value}, lambda ${item}: coalesce(${json(item, type.element, depth + 1)}, 'null'))`;
      return sql`(CASE WHEN ${value} IS NOT NULL THEN concat('[', array_to_string(${items}, ','), ']') END)`;
    }
    const { text, holds } = plainText(value, type, settings) ?? {};
    if (!text) return slowly();
    const quoted = /^(date|timestamp)/.test(type.kind) ? sql`('"' || ${text} || '"')` : text;
    return holds ? sql`(CASE WHEN NOT (${holds}) THEN ${slowly()} ELSE ${quoted} END)` : quoted;
  }
  return json(whole, wholeType, 0);
}

export function lowerToCsv([row]: readonly Sql[], call: Call, native: ScalarLowering): Sql | undefined {
  const { type } = call.args[0];
  const { sep = ",", ...others } = optionsOf(call);
  if (type.kind !== "struct" || type.fields.length === 0 || Object.keys(others).length > 0 || !/^[,;|\t]$/.test(sep))
    return undefined;
  const text = (value: string) => native.literal(value, STRING);
  const stringCell = (value: Sql, isFirst: boolean): PlainText => {
    const needsQuotes = sql`regexp_matches(${value}, ${text(`${isFirst ? "^#|" : ""}["\r\n${sep}]`)})`;
    const escaped = sql`replace(replace(${value}, ${text("\\")}, ${text("\\\\")}), '"', ${text('\\"')})`;
    return {
      text: sql`CASE WHEN ${value} = '' OR ${needsQuotes} THEN '"' || ${escaped} || '"' ELSE ${value} END`,
      // Spark trims spaces and control characters.
      holds: sql`(${value} = '' OR (${value} >= '!' AND right(${value}, 1) >= '!'))`,
    };
  };
  const cells = type.fields.flatMap(
    (field, i) =>
      (field.type.kind === "string"
        ? stringCell(member(row, i), i === 0)
        : plainText(member(row, i), field.type, call.settings)) ?? [],
  );
  if (cells.length < type.fields.length) return undefined;
  const line = sql`concat(${sql.join(
    cells.map((cell) => cell.text),
    sql`, ${text(sep)}, `,
  )})`;
  const present = sql`CASE WHEN ${row} IS NOT NULL THEN nullif(${line}, '') END`;
  return nativeWhen(
    sql.and(cells.flatMap(({ holds }) => holds ?? [])),
    cells.length > 1 ? sql`CASE WHEN ${row} IS NOT NULL THEN ${line} END` : present,
    native,
  );
}
