// The Avro schema that a Spark type is written with.
import type { DataType } from "../../../types/data-type.js";
import { typeName, typeSql } from "../../../types/type-names.js";
import type { Json } from "./schema.js";
import { decimalBytes, incompatible, SQL_TYPE_NOTE } from "./sql-types.js";

export function isAvroName(name: string): boolean {
  return /^[\p{L}_][\p{L}\p{Nd}_]*$/u.test(name);
}

/** The schema's JSON. A record inside another is named after its field. */
export function avroSchemaOf(type: DataType, nullable: boolean, name = "topLevelRecord", namespace = ""): Json {
  const schema = presentSchema(type, name, namespace);
  return nullable && type.kind !== "null" ? [schema, "null"] : schema;
}

function presentSchema(type: DataType, name: string, namespace: string): Json {
  const inner = namespace === "" ? name : `${namespace}.${name}`;
  switch (type.kind) {
    case "null":
    case "boolean":
    case "long":
    case "float":
    case "double":
    case "string":
      return type.kind;
    case "byte":
    case "short":
    case "integer":
      return "int";
    case "binary":
      return "bytes";
    case "date":
      return { type: "int", logicalType: "date" };
    case "timestamp":
      return { type: "long", logicalType: "timestamp-micros" };
    case "timestampNtz":
      return { type: "long", logicalType: "local-timestamp-micros" };
    case "time":
      return { type: "long", logicalType: "time-micros", [SQL_TYPE_NOTE]: typeName(type) };
    case "yearMonthInterval":
      return { type: "int", [SQL_TYPE_NOTE]: typeName(type) };
    case "dayTimeInterval":
      return { type: "long", [SQL_TYPE_NOTE]: typeName(type) };
    case "decimal": {
      const { precision, scale } = type;
      const size = decimalBytes(precision);
      return { type: "fixed", name: "fixed", namespace: inner, size, logicalType: "decimal", precision, scale };
    }
    case "array":
      return { type: "array", items: avroSchemaOf(type.element, type.containsNull, name, namespace) };
    case "struct": {
      const misfit = [...inner.split("."), ...type.fields.map((member) => member.name)].find((n) => !isAvroName(n));
      if (misfit !== undefined) throw incompatible(`"${misfit}" cannot be a name in Avro.`);
      const fields = type.fields.map((member) => ({
        name: member.name,
        type: avroSchemaOf(member.type, member.nullable, member.name, inner),
      }));
      return { type: "record", name, namespace: namespace || undefined, fields };
    }
    default:
      if (type.kind !== "map" || type.key.kind !== "string")
        throw incompatible(`Avro has no type for ${typeSql(type)}.`);
      return { type: "map", values: avroSchemaOf(type.value, type.valueContainsNull, name, namespace) };
  }
}
