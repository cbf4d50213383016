import { ANY_SRID, type DataType, type Field } from "./data-type.js";

/** The name in schemas and `typeof`: `array<struct<a:int>>`. */
export function typeName(type: DataType): string {
  switch (type.kind) {
    case "null":
      return "void";
    case "byte":
      return "tinyint";
    case "short":
      return "smallint";
    case "integer":
      return "int";
    case "long":
      return "bigint";
    case "boolean":
    case "float":
    case "double":
    case "binary":
    case "date":
    case "timestamp":
    case "variant":
      return type.kind;
    case "string": {
      const name = type.bound ? `${type.bound.kind}(${type.bound.length})` : "string";
      return type.collation ? `${name} collate ${type.collation}` : name;
    }
    case "decimal":
      return `decimal(${type.precision},${type.scale})`;
    case "time":
      return `time(${type.precision})`;
    case "geometry":
    case "geography":
      return `${type.kind}(${type.srid === ANY_SRID ? "any" : type.srid})`;
    case "timestampNtz":
      return "timestamp_ntz";
    case "calendarInterval":
      return "interval";
    case "yearMonthInterval":
    case "dayTimeInterval":
      return type.start === type.end ? `interval ${type.start}` : `interval ${type.start} to ${type.end}`;
    case "array":
      return `array<${typeName(type.element)}>`;
    case "map":
      return `map<${typeName(type.key)},${typeName(type.value)}>`;
    case "struct":
      return `struct<${type.fields.map((member) => `${member.name}:${typeName(member.type)}`).join(",")}>`;
  }
}

/** The name in SQL text: `ARRAY<STRUCT<a: INT>>`. */
export function typeSql(type: DataType): string {
  if (type.kind === "array") return `ARRAY<${typeSql(type.element)}>`;
  if (type.kind === "map") return `MAP<${typeSql(type.key)}, ${typeSql(type.value)}>`;
  if (type.kind === "struct") return `STRUCT<${type.fields.map(fieldSql).join(", ")}>`;
  return typeName(type).toUpperCase();
}

function fieldSql({ name, type, nullable }: Field): string {
  return `${quoteIfNeeded(name)}: ${typeSql(type)}${nullable ? "" : " NOT NULL"}`;
}

/** A type as error parameters give it: `"INT"`. */
export function quoteType(type: DataType): string {
  return `"${typeSql(type)}"`;
}

/** A name as error parameters give it: `` `t`.`a` ``. */
export function quoteName(name: string | readonly string[]): string {
  return typeof name === "string" ? `\`${name.replaceAll("`", "``")}\`` : name.map(quoteName).join(".");
}

export function quoteIfNeeded(name: string): string {
  return /^[a-zA-Z_]\w*$/.test(name) ? name : quoteName(name);
}

/** A name with dots between its parts, and back quotes only where they are needed. */
export function nameText(name: readonly string[]): string {
  return name.map(quoteIfNeeded).join(".");
}

export function searchPathText(path: readonly (readonly string[])[]): string {
  return `[${path.map(quoteName).join(", ")}]`;
}
